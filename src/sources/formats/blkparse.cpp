#include <map>
#include <set>

#include "sources/delimited/operations.hpp"
#include "sources/delimited/row_layout.hpp"

namespace poolbench {
namespace {

// maj,min cpu seq time pid action RWBS sector + count [command]
bool is_block_event(const Fields& words) {
  const Words device = split(words[0], ',');
  return device.size() == 2 && try_whole_number(device[0]) && try_whole_number(device[1]) &&
         has_numbers_at(words, {1, 2, 3, 4}) && !words[5].empty() && !looks_numeric(words[5]);
}

// blkparse prints its "Input file" lines through a separate buffer, which may be cut anywhere in a
// line. The first event then follows on that line, with its major number three characters wide.
std::string_view without_banner(std::string_view line) {
  constexpr std::string_view kBanner = "Input file ";
  constexpr std::size_t kMajorWidth = 3;
  const std::size_t comma = line.substr(0, line.find('[')).rfind(',');
  if (!line.starts_with('I') || comma == std::string_view::npos || comma <= kMajorWidth)
    return line;
  const std::string_view banner = line.substr(0, comma - kMajorWidth);
  return banner.starts_with(kBanner) || kBanner.starts_with(banner) ? line.substr(banner.size())
                                                                    : line;
}

// A command's name is free text, and may hold quotes.
bool split_block_event(std::string_view line, Fields& words) {
  line = without_banner(line);
  return words.split(line.substr(0, line.find('[')), ' ') && is_block_event(words);
}

bool is_banner(std::string_view line) {
  return line.starts_with("Input file ") || line.ends_with(" added") ||
         std::string_view("added").ends_with(line);
}

// Whether the line begins the summary of a processor, a device or, with -s, a process.
bool starts_summary(std::string_view line) {
  const std::size_t bracket = line.rfind(" (");
  const bool is_process =
      line.ends_with(')') && bracket != std::string_view::npos &&
      line.find_first_not_of("0123456789, .)", bracket + 2) == std::string_view::npos;
  return is_process || line.starts_with("CPU") || line.starts_with("Total") ||
         line.starts_with("Throughput") || line.starts_with("Events");
}

// "Skips: 1 forward (1,500 -  9.2%)": the events that the kernel numbered and blktrace never got.
void count_lost_events(std::string_view line, Facts& facts) {
  if (!line.starts_with("Skips:")) return;
  line.remove_prefix(line.find('(') + 1);
  std::string digits(line.substr(0, line.find('-')));
  std::erase_if(digits, [](char letter) { return letter < '0' || letter > '9'; });
  const std::uint64_t lost = whole_number(digits, "count of skipped events");
  if (lost != 0) facts.add_lost_events(lost);
}

// A request passes several stages, and only one may count: the first that the log has.
std::string stage_to_count(const Probe& probe) {
  std::set<std::string> stages;
  Fields words;
  for (const std::string& line : probe.lines) {
    if (split_block_event(line, words)) stages.emplace(words[5]);
  }
  for (const char* stage : {"Q", "D", "C", "I"}) {
    if (stages.contains(stage)) return stage;
  }
  return "Q";
}

class BlkparseReader {
 public:
  BlkparseReader(Input& input, TraceBuilder& trace)
      : input_(input), trace_(trace), stage_(stage_to_count(probe_text(input))) {
    const std::map<std::string, std::string> names{
        {"Q", "queued"}, {"D", "issued"}, {"C", "completed"}, {"I", "inserted"}};
    input.report().layout = names.at(stage_) + " (" + stage_ + ") reads and writes";
    if (stage_ == "Q") return;
    input.report().warnings.push_back("it starts without Q lines, so its " + stage_ +
                                      " lines are counted, in the scheduler's order");
  }

  void add_event(const Fields& words, bool has_command) {
    // A request that the driver hands back is issued again.
    const auto request = [&] { return std::string(words[0]).append(" ").append(words[7]); };
    if (stage_ == "D" && words[5] == "R") requeued_.insert(request());
    if (words[5] == stage_ || words[5] == "D")
      has_counted_[std::string(words[0])] |= words[5] == stage_;
    if (words[5] != stage_) return input_.skip("non-" + stage_ + " line");
    if (!requeued_.empty() && requeued_.erase(request()) != 0)
      return input_.skip("reissued request");

    if (words.size() < (has_command ? 7 : 9)) throw InputError("the event is cut short");
    // A flush has no range, and a command passed through to the device has bytes and no sector.
    const bool has_range = words.size() > 8 && !words[8].starts_with('(');
    const auto meaning = meaning_of(words[6], Vocabulary::kBlockDevice);
    if (!has_range || meaning.value_or(Meaning::kNoData) > Meaning::kWrite) {
      return input_.skip("flush or discard line");
    }
    if (words[8] != "+") throw InputError("expected 'sector + count', not " + in_quotes(words[8]));
    const bool is_write = meaning == Meaning::kWrite;
    input_.report().note_operation(words[6], is_write);
    trace_.add_bytes(__uint128_t{whole_number(words[7], "sector")} * kSectorBytes,
                     __uint128_t{whole_number(words[9], "sector count")} * kSectorBytes,
                     {Action::kReference, is_write}, words[0]);
  }

  void warn_of_uncounted_devices() const {
    for (const auto& [device, has_counted] : has_counted_) {
      if (has_counted) continue;
      input_.report().warnings.push_back(
          "the device " + device + " has no " + stage_ +
          " lines, and is left out; give its lines in a file of their own");
    }
  }

 private:
  Input& input_;
  TraceBuilder& trace_;
  std::string stage_;
  std::set<std::string> requeued_;
  std::map<std::string, bool> has_counted_;  // by device
};

void read_blkparse(Input& input, TraceBuilder& trace, const ReadOptions& /*options*/) {
  BlkparseReader reader(input, trace);
  Fields words;
  bool in_summary = false;
  while (const auto line = input.next_line()) {
    if (skip_if_empty(input, *line, trace)) continue;
    if (split_block_event(*line, words)) {
      in_summary = false;
      reader.add_event(words, line->find('[') != std::string_view::npos);
      continue;
    }
    const std::string_view text = trim(*line);
    in_summary = in_summary || starts_summary(text);
    if (!in_summary && !is_banner(text)) {
      throw InputError("expected 'maj,min cpu seq time pid action ...', not " + in_quotes(*line));
    }
    count_lost_events(text, trace.facts());
    input.skip("summary line");
  }
  reader.warn_of_uncounted_devices();
}

Fit blkparse_fit(const Probe& probe) {
  Fields words;
  const auto is_own = [&](const std::string& line) {
    return split_block_event(line, words) ||
           (line.starts_with("Input file ") && line.find(".blktrace.") != std::string::npos);
  };
  return std::ranges::any_of(probe.lines, is_own) ? Fit::kDeclared : Fit::kNo;
}

[[maybe_unused]] const bool kBlkparseAdded = Formats::add({
    .description = {.name = "blkparse",
                    .summary = "blkparse's default output; queued (Q) reads and writes count"},
    .fit = blkparse_fit,
    .read = read_blkparse,
});

}  // namespace
}  // namespace poolbench
