#include "experiment/journal.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>

#include "os/console.hpp"
#include "os/output_file.hpp"
#include "poolbench/error.hpp"
#include "results/cell_json.hpp"

namespace poolbench {
namespace {

constexpr const char* kJournalKey = "unfinished_run";

std::string journal_path(const std::string& result_file) {
  if (result_file.empty()) return "";
  const OutputPlace place = output_place(result_file);
  return place.descriptor >= 0 || place.is_stream ? "" : place.path + ".partial";
}

// Null unless the file is a journal.
Json head_of(const std::string& path) {
  std::error_code ignored;
  std::string line;
  if (std::filesystem::is_regular_file(path, ignored)) std::getline(std::ifstream(path), line);
  if (!line.starts_with(std::string("{\"") + kJournalKey)) return {};
  const Json head = Json::parse(line, nullptr, false);
  return head.contains("tool") && head.contains("resumes") ? head : Json();
}

}  // namespace

CellJournal::CellJournal(const std::string& result_file, const Json& tool, bool resumes)
    : path_(journal_path(result_file)),
      head_{{kJournalKey, 1}, {"tool", tool}, {"resumes", resumes}} {}

void CellJournal::open() {
  const bool exists = !head_of(path_).is_null();
  const bool goes_on = exists && head_.at("resumes") == true;
  if (exists && !goes_on) unlink(path_.c_str());
  const int descriptor =
      ::open(path_.c_str(),
             O_WRONLY | O_APPEND | O_NOFOLLOW | O_CLOEXEC | (goes_on ? 0 : O_CREAT | O_EXCL), 0600);
  if (descriptor < 0) throw IoError(with_cause("cannot write " + path_, errno));
  // A run that was killed may have left its last line unfinished.
  file_.emplace(descriptor, path_).write((goes_on ? "" : head_.dump()) + "\n");
}

void CellJournal::add(const CellResult& cell) try {
  if (path_.empty()) return;
  if (!file_) open();
  file_->write(json_of(cell).dump() + "\n");
} catch (const IoError& error) {
  print_note(error.what() + std::string("; if the run is killed, its later cells are lost"));
  if (file_ && file_->size() == 0) unlink(path_.c_str());
  path_.clear();
}

bool CellJournal::read_beside(const std::string& result_file,
                              const std::function<void(const Json&, const CellResult&)>& visit) {
  const std::string path = journal_path(result_file);
  const Json head = head_of(path);
  if (head.is_null()) return true;
  std::ifstream lines(path);
  std::string line;
  std::getline(lines, line);
  for (std::uint64_t number = 2; std::getline(lines, line); ++number) {
    if (!Json::accept(line)) continue;  // it was cut short, and so its cell runs again
    const std::string place = path + ", line " + std::to_string(number);
    CellResult cell = cell_from_json(parse_json(line, place), place);
    cell.stored = {};
    if (contradiction_in(cell).empty()) visit(head.at("tool"), cell);
  }
  return head.at("resumes") == true;
}

void CellJournal::remove_beside(const std::string& result_file) {
  const std::string path = journal_path(result_file);
  if (!head_of(path).is_null()) unlink(path.c_str());
}

}  // namespace poolbench
