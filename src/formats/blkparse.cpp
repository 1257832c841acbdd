#include "tables/table_layout.hpp"

namespace poolbench {
namespace {

// maj,min cpu seq time pid action RWBS sector + count [command]
bool is_block_event(const Cells& words) {
  const Words device = split(words[0], ',');
  return device.size() == 2 && try_whole_number(device[0]) && try_whole_number(device[1]) &&
         has_numbers_at(words, {1, 2, 3, 4}) && !words[5].empty() && !looks_numeric(words[5]);
}

// A command's name is free text, and may hold quotes.
bool split_block_line(std::string_view line, Cells& words) {
  return words.split(line.substr(0, line.find('[')), ' ');
}

void add_queued(const Cells& words, bool has_command, Input& input, TraceBuilder& trace) {
  const auto has_flag = [&](char flag) { return words[6].find(flag) != std::string_view::npos; };
  if (words.size() < (has_command ? 7 : 9)) throw InputError("the event is cut short");
  // A flush has no range, and a command passed through to the device has bytes and no sector.
  const bool has_range = words.size() > 8 && !words[8].starts_with('(');
  if (!has_range || has_flag('D') || !(has_flag('R') || has_flag('W'))) {
    input.skip("flush or discard line");
    return;
  }
  if (words[8] != "+") throw InputError("expected 'sector + count', not " + in_quotes(words[8]));
  trace.add_bytes(__uint128_t{whole_number(words[7], "sector")} * kSectorBytes,
                  __uint128_t{whole_number(words[9], "sector count")} * kSectorBytes,
                  {Action::kReference, has_flag('W')}, words[0]);
}

void read_blkparse(Input& input, TraceBuilder& trace, const ReadOptions& /*options*/) {
  input.report().layout = "queued (Q) reads and writes";
  Cells words;
  bool in_summary = false;
  while (const auto line = input.next_line()) {
    if (skip_if_empty(input, *line, trace)) continue;
    if (split_block_line(*line, words) && is_block_event(words)) {
      in_summary = false;
      if (words[5] == "Q") {
        add_queued(words, line->find('[') != std::string_view::npos, input, trace);
      } else {
        input.skip("non-Q line");
      }
      continue;
    }
    in_summary = in_summary || words[0].starts_with("CPU") || words[0] == "Total" ||
                 words[0] == "Throughput" || words[0] == "Events";
    if (!in_summary && words[0] != "Input") {
      throw InputError("expected 'maj,min cpu seq time pid action ...', not " + in_quotes(*line));
    }
    input.skip("summary line");
  }
}

Fit blkparse_fit(const Probe& probe) {
  Cells words;
  const auto is_event = [&](const std::string& line) {
    return split_block_line(line, words) && is_block_event(words);
  };
  return std::any_of(probe.lines.begin(), probe.lines.end(), is_event) ? Fit::kDeclared : Fit::kNo;
}

[[maybe_unused]] const bool kBlkparseAdded = Formats::add({
    .description = {.name = "blkparse",
                    .summary = "blkparse's default output; queued (Q) reads and writes count"},
    .fit = blkparse_fit,
    .read = read_blkparse,
});

}  // namespace
}  // namespace poolbench
