#include "cli/picture_options.hpp"

#include <algorithm>
#include <filesystem>

#include "answers/summary/render.hpp"
#include "cli/plotting.hpp"
#include "os/output_file.hpp"
#include "results/cell_json.hpp"
#include "sources/bytes/input.hpp"

namespace poolbench {
namespace {

// A cell that is left out becomes null, so that the others keep their places. A difference needs
// the baseline, whether or not it was chosen.
Json files_json(const Study& study, const std::string& baseline) {
  Json files = Json::array();
  for (std::size_t file = 0; file < study.files.size(); ++file) {
    Json results = json_of(*study.files[file]);
    for (Json& cell : results.at("runs")) cell = nullptr;
    files.push_back({{"path", study.paths[file]}, {"results", std::move(results)}});
  }
  for (const StudyCell& cell : study.cells) {
    if (!cell.is_chosen && cell.result->policy != baseline) continue;
    files[cell.file]["results"]["runs"][cell.run] = json_of(*cell.result);
  }
  return files;
}

bool is_inspection(const std::string& text) {
  return text.find(R"("top_tenth_share":)") != std::string::npos;
}

}  // namespace

Options PictureOptions::options(const char* output_help, const Options& own) {
  Options all{{"-o,--output", &output_, "FILE", output_help, {}, true},
              {"--title", &title_, "TEXT", "A heading"}};
  all.insert(all.begin() + 1, own.begin(), own.end());
  return study_.options(all);
}

bool PictureOptions::has_inspection() const {
  constexpr std::uintmax_t kLargestInspection = 1U << 16U;
  return std::ranges::any_of(study_.paths(), [](const std::string& path) {
    std::error_code error;  // as for a pipe, which cannot be read twice
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    return !error && size <= kLargestInspection && is_inspection(read_text_file(path));
  });
}

void PictureOptions::draw(const Wishes& wishes) {
  check_outputs({output_}, study_.paths());
  const Study study = study_.read();
  const Json summary = summary_json(summarize(study, study_.summary_options()));
  const bool is_difference = wishes.contains("y") && wishes.at("y") == "difference";
  const std::string against = summary.at("against");
  send({{"sizes_chosen", study_.has_sizes()},
        {"filtered", study_.has_filter()},
        {"command", words_json(command_line())},
        {"titles", study.titles},
        {"summary", summary},
        {"files", files_json(study, is_difference ? split(against, ' ').front() : "")}},
       wishes);
}

void PictureOptions::draw_inspections(const Wishes& wishes) const {
  check_outputs({output_}, study_.paths());
  if (study_.has_filter()) {
    throw InputError("--trace, --policy and --frames choose among results, not files of inspect");
  }
  Json files = Json::array();
  std::vector<TraceSummary> traces;
  for (const std::string& path : study_.paths()) {
    const std::string text = read_text_file(path);
    const Json file = parse_json(text, path);
    if (!is_inspection(text)) {
      throw InputError(path + " is not from 'poolbench inspect --json', as each file of a " +
                       "profile must be");
    }
    traces.push_back(named_trace(file, path + ": "));
    files.push_back({{"path", to_utf8(path)}, {"inspection", file}});
  }
  send({{"titles", titles_of(traces, study_.namings())}, {"inspections", files}}, wishes);
}

void PictureOptions::send(Json request, const Wishes& wishes) const {
  request["title"] = to_utf8(title_);
  for (const auto& [name, value] : wishes) request[name] = to_utf8(value);
  write_file(output_, draw_with_python(request));
}

}  // namespace poolbench
