// When a file is refused, this looks for options that would read it. They are tried on the start of
// the file first, so that following the remedy does not lead to another refusal.
#include "sources/loading/read_trace.hpp"

#include <fmt/format.h>

#include <map>
#include <tuple>

#include "sources/delimited/fixed_columns.hpp"
#include "sources/loading/reading.hpp"
#include "trace/event_text.hpp"

namespace poolbench {
namespace {

using Suggestions = std::vector<ReadOptions>;

Words words_on(std::string line) {
  for (const char separator : kSeparators) std::ranges::replace(line, separator, ' ');
  Words words = split(line, ' ');
  std::erase(words, "");
  return words;
}

// The lines that stand above the data and have another shape, as a count or a title does.
std::uint64_t preamble_lines(const Probe& start) {
  constexpr std::size_t kLongestPreamble = 8;
  const auto shape_of = [](const std::string& line) {
    const Words words = words_on(line);
    const auto is_number = [](const std::string& word) {
      return word.find_first_of("0123456789") == 0;
    };
    return std::tuple(words.size(), std::ranges::any_of(words, is_number),
                      std::ranges::any_of(words, is_read_or_write));
  };
  std::map<std::tuple<std::size_t, bool, bool>, std::size_t> words_by_shape;
  for (const std::string& line : start.lines)
    words_by_shape[shape_of(line)] += words_on(line).size();
  if (words_by_shape.size() < 2) return 0;
  const auto usual = std::ranges::max_element(words_by_shape, {}, [](const auto& each) {
                       return each.second;
                     })->first;
  const auto is_usual = [&](const std::string& line) { return shape_of(line) == usual; };
  const auto first = std::ranges::find_if(start.lines, is_usual);
  auto above = static_cast<std::size_t>(first - start.lines.begin());
  if (above == 0 || above > kLongestPreamble || !std::all_of(first, start.lines.end(), is_usual)) {
    return 0;
  }
  Input copy = Input::from_bytes("", start.bytes);
  while (above != 0) above -= is_empty_line(copy.next_line().value()) ? 0 : 1;
  return copy.line_number();
}

// The options worth trying, likeliest first. A mere typo in a file of a known format gets none.
Suggestions suggestions_after(const Reading& reading, const InputError& error,
                              const ReadOptions& options) {
  if (const auto* unclear = dynamic_cast<const UnclearInput*>(&error)) return {unclear->remedy};
  Suggestions all;
  const auto add_formats = [&](Offered when) {
    for (const auto& [format, fit] : reading.fits()) {
      if (format->offered != when || fit < Fit::kPossible || format == reading.format()) continue;
      if (when == Offered::kWhenUnsure && !reading.is_unsure()) continue;
      all.emplace_back(options).format = format->description.name;
    }
  };
  add_formats(Offered::kFirst);
  const bool has_begun = reading.is_unsure() || reading.line_number() != 0;
  if (reading.is_text() && has_begun && options.skipped_lines == 0 && options.format.empty()) {
    const std::uint64_t lines = preamble_lines(reading.start());
    if (lines != 0 && reading.line_number() <= lines + 1) {
      all.emplace_back(options).skipped_lines = lines;
    }
  }
  add_formats(Offered::kWhenPossible);
  add_formats(Offered::kWhenUnsure);
  return all;
}

// A format's reader accepts much that is not of that format.
bool looks_like_a_trace(const Trace& trace, const ReadOptions& tried) {
  if (tried.format.empty() || tried.format == "csv") return true;
  // A column of 0, 1 and 2 may as well number processes as operations.
  return Formats::find(tried.format).is_binary ? trace.distinct_pages() > 1
                                               : !trace.report.has_guessed_writes;
}

// `seen` is from the attempt that led to the suggestions.
std::optional<Remedy> first_that_works(const Probe& start, const Suggestions& suggestions,
                                       const ReadReport& seen, unsigned rounds_left) {
  const std::uint64_t most_references = 5000 + start.bytes.size();
  for (ReadOptions options : rounds_left != 0 ? suggestions : Suggestions()) {
    if (!options.columns.empty()) options.format = "csv";
    if (!conflict_in(options).empty()) continue;
    if (options.has_blanks()) return Remedy{options, seen, options.format, {}};
    ReadOptions trial = options;
    trial.selection.skip = 0;
    trial.selection.limit = std::min(trial.selection.limit, most_references);
    Input input = Input::from_bytes(start.name, start.bytes);
    Reading reading(input, trial);
    try {
      const Trace trace = reading.read();
      if (!looks_like_a_trace(trace, options)) continue;
      return Remedy{options, trace.report, trace.format, first_events(trace)};
    } catch (const InputError& error) {
      Suggestions next = suggestions_after(reading, error, trial);
      for (ReadOptions& each : next) each.selection = options.selection;
      if (auto remedy = first_that_works(start, next, input.report(), rounds_left - 1))
        return remedy;
    }
  }
  return std::nullopt;
}

// The bytes as a file for a trial, cut at the end of a line or a record.
Probe trial_file(const Reading& reading, std::string_view bytes, bool is_whole_file) {
  constexpr std::size_t kWholeRecords = 24;  // a multiple of each headerless record's size
  if (!is_whole_file) {
    bytes = bytes.substr(0, reading.is_text() ? bytes.find_last_of("\r\n")
                                              : bytes.size() / kWholeRecords * kWholeRecords);
  }
  return {reading.start().name, std::string(bytes)};
}

// A rare operation may come late, so a remedy that works on the probe is tried on a longer part. If
// that fails, perhaps at one bad line, the first remedy still stands.
std::optional<Remedy> remedy_for(Input& input, const Reading& reading,
                                 const Suggestions& suggestions) {
  constexpr unsigned kMostRounds = 5;
  constexpr std::size_t kLongTrial = std::size_t{8} << 20U;
  const Probe& start = reading.start();
  std::optional<Remedy> remedy =
      first_that_works(trial_file(reading, start.bytes, start.is_whole_file || reading.is_text()),
                       suggestions, input.report(), kMostRounds);
  if (!remedy || start.is_whole_file || input.bytes().offset() != 0) return remedy;
  try {
    const std::string_view more = input.bytes().peek(kLongTrial);
    auto better = first_that_works(trial_file(reading, more, more.size() < kLongTrial),
                                   {remedy->options}, remedy->report, kMostRounds);
    return better ? better : remedy;
  } catch (const InputError&) {
    return remedy;
  }
}

RefusedTrace refusal_of(Input& input, const Reading& reading, const InputError& error,
                        const ReadOptions& options) {
  RefusedTrace refusal(input.place() + ": " + error.what());
  refusal.file = input.name();
  refusal.asked = options;
  const Probe& start = reading.start();
  const Suggestions suggestions = suggestions_after(reading, error, options);
  refusal.remedy = remedy_for(input, reading, suggestions);
  // --columns implies --format csv, so the remedy need not say it.
  if (refusal.remedy && options.format.empty() && !refusal.remedy->options.columns.empty()) {
    refusal.remedy->options.format.clear();
  }
  if (!refusal.remedy && !reading.is_unsure() && suggestions.empty()) return refusal;

  refusal.first_row = (refusal.remedy ? refusal.remedy->report : input.report()).columns;
  if (refusal.first_row.empty() && !start.lines.empty()) {
    for (const std::string& word : words_on(start.lines[0])) {
      refusal.first_row.push_back({.first_value = word});
    }
  }
  for (const auto& [format, fit] : reading.fits()) {
    const std::string& name = format->description.name;
    const bool is_offered = refusal.remedy && refusal.remedy->format == name;
    if (fit >= Fit::kPossible && reading.is_unsure() && !is_offered && name != "csv") {
      refusal.other_formats.push_back(name);
    }
  }
  return refusal;
}

}  // namespace

Trace read_trace(Input& input, const ReadOptions& options) {
  Reading reading(input, options);
  try {
    return reading.read();
  } catch (const InputError& error) {
    throw refusal_of(input, reading, error, options);
  }
}

std::string shell_word(const std::string& word) {
  const auto is_plain = [](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
           std::string_view("_-+=.,:/%@").find(letter) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
  // What a terminal would act on, or change, is spelled as bytes.
  const bool needs_bytes = printable(word) != word;
  std::string quoted = needs_bytes ? "$'" : "'";
  for (const char letter : word) {
    if (needs_bytes && !is_plain(letter)) {
      quoted += fmt::format("\\x{:02x}", static_cast<unsigned char>(letter));
    } else {
      quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
    }
  }
  return quoted + "'";
}

Words reading_flags(const ReadOptions& options) {
  Words flags;
  const auto add = [&](const char* flag, const std::string& value) {
    if (!value.empty()) flags.insert(flags.end(), {flag, value});
  };
  add("--skip-lines", options.skipped_lines == 0 ? "" : std::to_string(options.skipped_lines));
  add("--format", options.format);
  add("--columns", options.columns);
  add("--writes", options.writes);
  return flags;
}

}  // namespace poolbench
