#include "sources/delimited/row_layout.hpp"

#include <fmt/format.h>

#include "sources/delimited/column_doubts.hpp"
#include "sources/delimited/familiar_rows.hpp"
#include "sources/delimited/operations.hpp"
#include "sources/toolkit/object_sizes.hpp"
#include "sources/toolkit/probe.hpp"

namespace poolbench {
namespace {

Vocabulary vocabulary_of(const RowLayout& layout) {
  const auto operation = layout.column_of(Role::kOperation);
  if (operation && hint_of(layout.names[*operation]) == NameHint::kWriteFlag) {
    return Vocabulary::kWriteFlag;
  }
  if (layout.column_of(Role::kAddress)) return Vocabulary::kMemory;
  return layout.column_of(Role::kPage) ? Vocabulary::kGeneral : Vocabulary::kBlockDevice;
}

struct UnevenRow : InputError {
  UnevenRow(std::size_t width, std::size_t used)
      : InputError(fmt::format("expected {} columns, not {}", width, used)),
        widest(std::max(width, used)) {}
  std::size_t widest;
};

class RowReader {
 public:
  RowReader(const RowLayout& layout, Input& input, TraceBuilder& trace, const std::string& writes)
      : layout_(layout),
        input_(input),
        trace_(trace),
        operations_(writes, vocabulary_of(layout), input.report()),
        object_sizes_(input, trace),
        address_(layout.column_of(is_address).value()),
        extent_(layout.column_of(is_extent)),
        repeat_(layout.column_of(Role::kRepeat)) {
    for (std::size_t at = 0; at < layout.names.size(); ++at) units_.push_back(layout.unit_of(at));
    for (const std::size_t column : layout.constant_columns) {
      constants_.emplace_back(column, input.report().columns[column].first_value);
    }
    start_fast_path();
  }

  void add_familiar_rows() { familiar_->read(); }

  void add(const Fields& fields) {
    check_width(fields);
    if (layout_.roles.size() == 1) check_one_value(fields[0]);
    if (!constants_.empty()) watch_constants(fields);
    if (fields[address_].empty() && is_unused_slot(fields)) return input_.skip("pageless row");
    if (layout_.roles[0] == Role::kIgnored && is_total(fields[0])) return input_.skip("total row");
    EventWords words;
    volume_.clear();
    for (std::size_t column = 0; column < layout_.roles.size(); ++column) {
      const Role role = layout_.roles[column];
      const std::string_view field = fields[column];
      if (role == Role::kIgnored || (may_be_empty(role) && field.empty())) continue;
      if (field.empty() && role != Role::kOperation)
        throw InputError(in_quotes(layout_.names[column]) + " has no value");
      if (role == Role::kOperation && !operations_.add(field, words)) {
        return input_.skip("flush or discard line");
      }
      if (role == Role::kHint) words.add(field);
      if (role == Role::kEngineWords) words.add_engine_words(field);
      if (role == Role::kVolume) add_to_volume(field);
    }
    if (layout_.object_size) {
      object_sizes_.note(try_whole_number(fields[*layout_.object_size]).value_or(0));
    }
    for (std::uint64_t left = repeat_ ? repeats_of(fields) : 1; left != 0; --left) {
      trace_.in_ring(words.ring(), [&] { add_once(fields, words.kind()); });
    }
    if (!repeat_ && words.ring().id == 0) familiar_->learn(words.kind(), volume_);
  }

 private:
  void start_fast_path() {
    std::vector<std::size_t> watched;
    watched.reserve(constants_.size());
    for (const auto& [column, value] : constants_) watched.push_back(column);
    familiar_.emplace(layout_, watched, input_, trace_);
  }

  void add_once(const Fields& fields, EventKind kind) {
    if (layout_.roles[address_] != Role::kPage) {
      trace_.add_bytes(bytes_in(fields, address_), size_of(fields), kind, volume_);
    } else if (extent_) {
      trace_.add_pages(whole_number(fields[address_], "page"),
                       whole_number(fields[*extent_], "count"), kind, volume_);
    } else {
      trace_.add_page(fields[address_], kind, volume_);
    }
  }

  std::uint64_t repeats_of(const Fields& fields) {
    const std::uint64_t repeats = whole_number(fields[*repeat_], "repeat count");
    const std::uint64_t unit = layout_.roles[address_] == Role::kPage ? 1 : trace_.page_size();
    const __uint128_t pages = size_of(fields) / unit;
    if (repeats > kLongestRequest || repeats * pages > kLongestRequest) {
      throw InputError("the row repeats to over 2^24 references");
    }
    if (repeats == 0) input_.skip("zero-count row");
    return repeats;
  }

  // pg_buffercache lists an unused buffer as a row whose page and volume columns are all empty.
  [[nodiscard]] bool is_unused_slot(const Fields& fields) const {
    for (std::size_t column = 0; column < layout_.roles.size(); ++column) {
      if (layout_.roles[column] == Role::kVolume && !fields[column].empty()) return false;
    }
    return layout_.column_of(Role::kVolume).has_value();
  }

  // A stray separator, as in an unquoted 1,234, moves values into the wrong columns.
  void check_width(const Fields& fields) const {
    const std::size_t width = layout_.roles.size();
    const std::size_t used = std::max(fields.used(), std::min(fields.size(), width));
    bool fits = used <= width || layout_.allows_more_columns || layout_.is_ragged;
    for (std::size_t missing = used; missing < width; ++missing) {
      fits = fits && (may_be_empty(layout_.roles[missing]) || layout_.names[missing].empty() ||
                      (layout_.is_ragged && layout_.roles[missing] == Role::kIgnored));
    }
    if (!fits) throw UnevenRow(width, used);
  }

  // Under a header of just "page", the line "42 w" would otherwise be read as a page's name.
  void check_one_value(std::string_view field) {
    if (looks_numeric(field) || !words_.split_words(field) || words_.size() < 2) return;
    if (looks_numeric(words_[0]) || is_text_event(words_)) {
      throw InputError("the header names 1 column, but " + in_quotes(field) + " holds several");
    }
  }

  // A column that was constant in the sample may still be a volume, if the file is sorted by it.
  void watch_constants(const Fields& fields) {
    const std::size_t changed = std::erase_if(constants_, [&](const auto& constant) {
      if (fields[constant.first] == constant.second) return false;
      input_.report().warnings.push_back(fmt::format(
          "the ignored column {0} first changes on line {1}; if it tells volumes apart, "
          "give --columns volume={2}, and otherwise ignore={2}",
          in_quotes(layout_.names[constant.first]), input_.line_number(), constant.first + 1));
      return true;
    });
    if (changed != 0) start_fast_path();
  }

  // An end is taken as exclusive. If it was meant as inclusive, a range of whole sectors still
  // touches the same pages.
  [[nodiscard]] __uint128_t size_of(const Fields& fields) const {
    if (!extent_) return 1;
    const __uint128_t extent = bytes_in(fields, *extent_);
    if (layout_.roles[*extent_] != Role::kEnd) return extent;
    const __uint128_t start = bytes_in(fields, address_);
    if (extent < start) throw InputError("the range ends before it starts");
    return std::max<__uint128_t>(extent - start, 1);
  }

  [[nodiscard]] __uint128_t bytes_in(const Fields& fields, std::size_t column) const {
    const Role role = layout_.number_role(column);
    const __uint128_t value = role == Role::kAddress ? hex_number(fields[column], name_of(role))
                                                     : whole_number(fields[column], name_of(role));
    return value * units_[column];
  }

  // Joins volume columns with +, escaped so that "a+b" and "c" differ from "a" and "b+c".
  void add_to_volume(std::string_view field) {
    if (!volume_.empty()) volume_ += '+';
    if (const auto number = try_whole_number(field)) {
      volume_ += std::to_string(*number);
      return;
    }
    refuse_formula_error(field);
    if (looks_rounded(field)) whole_number(field, "volume");  // throws: volumes may have merged
    for (const char letter : field) {
      if (letter == '+' || letter == '\\') volume_ += '\\';
      volume_ += letter;
    }
  }

  const RowLayout& layout_;
  Input& input_;
  TraceBuilder& trace_;
  Operations operations_;
  ObjectSizes object_sizes_;
  std::size_t address_;
  std::optional<std::size_t> extent_;
  std::optional<std::size_t> repeat_;
  std::vector<std::pair<std::size_t, std::string>> constants_;
  std::vector<std::uint64_t> units_;
  std::string volume_;
  Fields words_;
  std::optional<FamiliarRows> familiar_;
};

// A quoted value may hold line ends, so a row may take several lines.
void split_row(Input& input, std::string_view line, const RowLayout& layout, Fields& fields,
               std::string& joined) {
  if (layout.split(line, fields)) return;
  const std::uint64_t first_line = input.line_number();
  joined = line;
  for (bool is_open = true; is_open;) {
    const auto more = input.next_line();
    if (!more || joined.size() > Input::kLongestLine) break;
    joined += '\n';
    joined += *more;
    is_open = std::count(more->begin(), more->end(), '"') % 2 == 0;
  }
  // Two stray quotes must not swallow the rows between them.
  if (!layout.split(joined, fields) || fields.has_text_after_quote()) {
    throw InputError(fmt::format("the quote opened on line {} is never closed", first_line));
  }
}

// A sorted file may have its header in the middle, and the rows above it are no title.
void skip_title(Input& input, std::string_view line, const RowLayout& layout) {
  Fields fields;
  if (layout.split(line, fields) && fields.used() == layout.roles.size() &&
      try_whole_number(fields[layout.column_of(is_address).value()])) {
    throw InputError("this row is above the header; move it, or make it a comment with #");
  }
  input.skip("title line");
}

void read_rows(Input& input, TraceBuilder& trace, const RowLayout& layout,
               const ReadOptions& options) {
  RowReader rows(layout, input, trace, options.writes);
  Fields fields;
  std::string joined;
  std::size_t lines_seen = 0;
  for (;;) {
    if (lines_seen >= layout.first_row() && options.takes_fast_paths) rows.add_familiar_rows();
    const auto line = input.next_line();
    if (!line) return;
    if (skip_if_empty(input, *line, trace)) continue;
    const std::size_t at = lines_seen++;
    if (at == layout.header_line) continue;
    if (at < layout.first_row()) {
      skip_title(input, *line, layout);
      continue;
    }
    split_row(input, *line, layout, fields, joined);
    if (fields.used() == 0) {
      input.skip("blank line");
    } else if (layout.header_line && (layout.names.size() > 1 || trace.has_numbers()) &&
               layout.is_header(fields)) {
      input.skip("repeated header");
    } else {
      rows.add(fields);
    }
  }
}

// Suggests --writes, which gives every value a meaning. It is left blank unless each meaning is
// plain.
ReadOptions remedy_for(const UnknownOperation& unknown, const RowLayout& layout,
                       const RowSample& sample, const ReadReport& report, ReadOptions options) {
  Words values(report.write_values.begin(), report.write_values.end());
  values.push_back(unknown.value);
  for (std::size_t at = 0; at < sample.size(); ++at) {
    if (layout.roles[at] != Role::kOperation) continue;
    values.insert(values.end(), sample[at].fields.begin(), sample[at].fields.end());
  }
  options.writes = likely_writes(values);
  if (!explains_all(options.writes, values, vocabulary_of(layout))) options.writes = kBlankWrites;
  return options;
}

}  // namespace

void read_rows(Input& input, TraceBuilder& trace, const RowLayout& layout, const Words& lines,
               const ReadOptions& options) {
  const RowSample sample = sample_of(layout, lines);
  ReadReport& report = input.report();
  layout.describe(lines, report);
  std::ranges::copy(warnings_on_roles(layout, sample), std::back_inserter(report.warnings));
  if (const auto page = layout.column_of(Role::kPage)) {
    if (are_hashes(sample[*page].fields) || are_mostly_names(sample[*page].fields)) {
      trace.facts().has_named_pages = true;
    }
  }
  try {
    read_rows(input, trace, layout, options);
  } catch (const UnknownOperation& unknown) {
    throw UnclearInput(unknown.what(), remedy_for(unknown, layout, sample, report, options));
  } catch (const UnevenRow& uneven) {
    // With commas as separators, an extra field more likely comes from a comma inside a value.
    if (options.columns.empty() || layout.has_names || layout.is_ragged || layout.separator == ',')
      throw;
    ReadOptions remedy = options;
    remedy.columns += ",ignore=" + std::to_string(uneven.widest);
    throw UnclearInput(uneven.what(), remedy);
  }
}

}  // namespace poolbench
