#include "trace/facts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "base/numbers.hpp"
#include "poolbench/error.hpp"
#include "poolbench/file_storage.hpp"

namespace poolbench {
namespace {

constexpr std::string_view kFactMark = "# poolbench.";

// As in a URL. Separators are spelled out too, so that a spreadsheet leaves the line in one cell.
std::string as_fact_word(std::string_view text) {
  std::string word;
  for (const char letter : text) {
    const bool is_special = static_cast<unsigned char>(letter) <= ' ' ||
                            std::string_view("%,;|\"\x7f").find(letter) != std::string_view::npos;
    word += is_special ? fmt::format("%{:02x}", static_cast<int>(letter)) : std::string(1, letter);
  }
  return word;
}

std::string from_fact_word(std::string_view word) {
  std::string text;
  for (std::size_t at = 0; at < word.size(); ++at) {
    auto letter = static_cast<unsigned char>(word[at]);
    if (letter == '%') {
      const std::string_view code = word.substr(at + 1, 2);
      const char* end = std::from_chars(code.data(), code.data() + code.size(), letter, 16).ptr;
      if (end - code.data() != 2) throw InputError(in_quotes(word) + " has a stray %");
      at += 2;
    }
    text += static_cast<char>(letter);
  }
  return text;
}

TableFact parse_table_fact(std::string_view value) {
  Words words = split(value, ' ');
  std::erase(words, "");
  if (words.empty()) throw InputError("the table's name is missing");
  TableFact table{from_fact_word(words[0])};
  for (auto word = words.begin() + 1; word != words.end(); ++word) {
    if (word->ends_with(':')) {
      table.volumes.push_back(from_fact_word(word->substr(0, word->size() - 1)));
      continue;
    }
    const Words ends = split(*word, '-');
    const PageRange range{whole_number(ends.front(), "page"), whole_number(ends.back(), "page")};
    if (ends.size() > 2 || range.first > range.last) {
      throw InputError(in_quotes(*word) + " is no range of pages");
    }
    table.pages.push_back(range);
  }
  return table;
}

std::string table_fact_text(const TableFact& table) {
  std::string text = as_fact_word(table.name);
  for (const auto& [first, last] : table.pages) {
    text += first == last ? fmt::format(" {}", first) : fmt::format(" {}-{}", first, last);
  }
  for (const std::string& volume : table.volumes) text += " " + as_fact_word(volume) + ":";
  return text;
}

Estimate parse_estimate(std::string_view value) {
  const Words words = split(value, ' ');
  if (words.size() < 4)
    throw InputError("an estimate has a step, references, and two numbers of frames");
  Estimate estimate{whole_number(words[0], "step"), whole_number(words[1], "count"),
                    whole_number(words[2], "number of frames"),
                    whole_number(words[3], "number of frames"),
                    from_fact_word(words.size() > 4 ? words[4] : "")};
  if (estimate.step == 0 || estimate.step > 32'768)
    throw InputError(in_quotes(words[0]) + " is no step");
  return estimate;
}

// Of two recordings that were joined.
Estimate joined(const Estimate& one, Estimate other) {
  other.engine_references += one.engine_references;
  other.most_frames = std::max(one.most_frames, other.most_frames);
  if (one.least_frames > other.least_frames) other.why_no_less = one.why_no_less;
  other.least_frames = std::max(one.least_frames, other.least_frames);
  return other;
}

template <class Number>
void add_to_total(std::optional<Number>& total, Number more) {
  total = total.value_or(0) + more;
}

}  // namespace

bool Facts::try_add(std::string_view line) {
  // A spreadsheet pads the line to the table's width.
  line = trim(line.substr(0, line.find_last_not_of(" \t,;|") + 1));
  const std::size_t equals = line.find(" = ");
  if (!line.starts_with(kFactMark) || equals == std::string_view::npos) return false;
  const std::string_view key = line.substr(kFactMark.size(), equals - kFactMark.size());
  const std::string_view value = trim(line.substr(equals + 3));

  const auto settle = [&](auto& fact, const auto& found) {
    if (fact != std::remove_reference_t<decltype(fact)>() && fact != found) {
      throw InputError(
          fmt::format("the {} {} contradicts an earlier line; keep such traces in separate files",
                      key, in_quotes(value)));
    }
    fact = found;
  };
  if (key == "page-size") {
    settle(page_size, whole_number(value, "page size"));
    check_page_size(*page_size);
  } else if (key == "pages" && value == "names") {
    has_named_pages = true;
  } else if (key == "stream" && value == "open") {
    ++open_streams;
  } else if (key == "stream" && value == "closed") {
    open_streams -= open_streams != 0 ? 1 : 0;
  } else if (key == "table") {
    tables.push_back(parse_table_fact(value));
  } else if (key == "engine") {
    settle(engine, from_fact_word(value));
  } else if (key == "engine-version") {
    settle(engine_version, from_fact_word(value));
  } else if (key == "frames") {
    settle(frames, whole_number(value, "number of frames"));
  } else if (key == "data-bytes") {
    data_bytes = whole_number(value, "size");
  } else if (key == "estimate") {
    estimate = joined(estimate.value_or(Estimate{}), parse_estimate(value));
  } else if (key == "lost-events") {
    add_lost_events(whole_number(value, "count"));
  } else if (key == "engine-misses") {
    add_to_total(engine_misses, whole_number(value, "count"));
  } else if (key == "new-pages") {
    add_to_total(new_pages, whole_number(value, "count"));
  } else if (key == "bypass-reads") {
    add_to_total(bypass_reads, whole_number(value, "count"));
  } else if (key == "doubt") {
    if (std::ranges::count(doubts, from_fact_word(value)) == 0)
      doubts.push_back(from_fact_word(value));
  } else if (key == "duration") {
    const double seconds = parse_quantity(value).value_or(-1);
    if (seconds < 0 || seconds > 1e12) throw InputError(in_quotes(value) + " is no duration");
    add_to_total(duration, seconds);
  } else {
    unknown.push_back(printable(line));
  }
  return true;
}

void Facts::add_lost_events(std::uint64_t count) { add_to_total(lost_events, count); }

void Facts::forget_totals() {
  engine_misses.reset();
  new_pages.reset();
  bypass_reads.reset();
  duration.reset();
}

std::string Facts::text() const {
  std::string lines;
  const auto add = [&](const char* key, const auto& value) {
    lines += fmt::format("{}{} = {}\n", kFactMark, key, value);
  };
  if (open_streams != 0) add("stream", "open");
  if (page_size) add("page-size", *page_size);
  if (has_named_pages) add("pages", "names");
  if (!engine.empty()) add("engine", as_fact_word(engine));
  if (!engine_version.empty()) add("engine-version", as_fact_word(engine_version));
  if (frames) add("frames", *frames);
  if (data_bytes) add("data-bytes", *data_bytes);
  if (estimate) {
    add("estimate", trim(fmt::format("{} {} {} {} {}", estimate->step, estimate->engine_references,
                                     estimate->least_frames, estimate->most_frames,
                                     as_fact_word(estimate->why_no_less))));
  }
  if (lost_events) add("lost-events", *lost_events);
  if (engine_misses) add("engine-misses", *engine_misses);
  if (new_pages) add("new-pages", *new_pages);
  if (bypass_reads) add("bypass-reads", *bypass_reads);
  for (const std::string& doubt : doubts) add("doubt", as_fact_word(doubt));
  if (duration) add("duration", number_text(*duration));
  for (const TableFact& table : tables) add("table", table_fact_text(table));
  for (const std::string& line : unknown) lines += line + "\n";
  return lines;
}

}  // namespace poolbench
