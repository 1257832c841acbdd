#include "sources/delimited/fields.hpp"
#include "sources/toolkit/format.hpp"

namespace poolbench {
namespace {

constexpr std::string_view kFioMark = "fio version ";

// A line is "[timestamp] file action [offset length]". Only version 3 has the timestamp.
void add_fio_line(const Fields& words, std::size_t file, Input& input, TraceBuilder& trace) {
  if (file == 1) whole_number(words[0], "timestamp");
  // A file's name may hold spaces, so the action is the last word that could be one.
  const auto is_action = [](std::string_view word) {
    return is_among(word, "read write add open close wait sync datasync trim sync_file_range");
  };
  std::size_t at = std::max(words.size(), file + 1);
  while (at > file + 1 && !is_action(words[at])) --at;
  const std::string_view action = words[at];
  if (action == "read" || action == "write") {
    if (words.size() > at + 3) throw InputError("unknown word " + in_quotes(words[at + 3]));
    const std::string name = join({words.begin() + file, words.begin() + at}, " ");
    if (name.empty()) throw InputError("the file's name is missing");
    input.report().note_operation(action, action == "write");
    const std::uint64_t offset = whole_number(words[at + 1], "offset");
    trace.add_bytes(offset, whole_number(words[at + 2], "length"),
                    {Action::kReference, action == "write"}, name);
  } else if (is_action(action)) {
    input.skip(std::string(action) + " line");
  } else {
    throw InputError("unknown action " + in_quotes(action));
  }
}

void read_fio(Input& input, TraceBuilder& trace, const ReadOptions& /*options*/) {
  Fields words;
  std::size_t version = 0;
  while (const auto line = input.next_line()) {
    if (skip_if_empty(input, *line, trace)) continue;
    if (!words.split(*line, ' ')) throw InputError("a quote is never closed");
    // fio appends to a log, so the header may come again.
    if (version == 0 || trim(*line).starts_with(kFioMark)) {
      if (!trim(*line).starts_with(kFioMark) || (words[2] != "2" && words[2] != "3")) {
        throw InputError("expected 'fio version 2 iolog' or version 3, not " + in_quotes(*line));
      }
      version = whole_number(words[2], "version");
      input.report().layout = "version " + std::to_string(version);
    } else {
      add_fio_line(words, version - 2, input, trace);
    }
  }
}

Fit fio_fit(const Probe& probe) {
  const bool is_marked = !probe.lines.empty() && trim(probe.lines[0]).starts_with(kFioMark);
  return is_marked ? Fit::kDeclared : Fit::kNo;
}

[[maybe_unused]] const bool kFioAdded = Formats::add({
    .description = {.name = "fio", .summary = "What fio --write_iolog writes, versions 2 and 3"},
    .extensions = {".iolog"},
    .fit = fio_fit,
    .read = read_fio,
});

}  // namespace
}  // namespace poolbench
