#include "sources/delimited/familiar_rows.hpp"

#include "sources/bytes/decimal.hpp"

namespace poolbench {

FamiliarRows::FamiliarRows(const RowLayout& layout, const std::vector<std::size_t>& watched,
                           Input& input, TraceBuilder& trace)
    : layout_(layout),
      input_(input),
      trace_(trace),
      object_sizes_(input, trace),
      has_end_(layout.column_of(Role::kEnd)),
      has_volume_(layout.column_of(Role::kVolume)),
      has_repeats_(layout.column_of(Role::kRepeat)),
      has_object_size_(layout.object_size),
      counts_pages_(layout.column_of(Role::kPage)),
      rows_(layout.separator, layout.roles.size(),
            (layout.allows_more_columns || layout.is_ragged) && !layout.loose_column) {
  sizes_.fill(1);  // for good, if no column gives them
  for (std::size_t column = 0; column < layout.roles.size(); ++column) {
    const Role role = layout.roles[column];
    const NumberColumn number{column, counts_pages_ ? 1 : layout.unit_of(column),
                              layout.is_hex(column)};
    if (is_address(role)) address_ = number;
    if (is_extent(role) && !extent_) extent_ = number;
    if (role < Role::kOperation && std::ranges::count(watched, column) == 0) continue;
    if (label_columns_.empty() || label_columns_.back().last + 1 != column) {
      label_columns_.push_back({column, column});
    }
    label_columns_.back().last = column;
  }
}

[[gnu::always_inline]] inline std::optional<std::uint64_t> FamiliarRows::number_in(
    QuickRow row, const NumberColumn& column) const {
  const std::string_view field = row[column.column];
  if (column.is_hex) {
    return field.starts_with("0x") || !may_be_header(row) ? try_hex_number(field) : std::nullopt;
  }
  // A field's quotes come in pairs, so if the digits leave two bytes over, both are quotes.
  const unsigned quotes = *field.data() == '"' ? 1 : 0;
  const Decimal number = leading_decimal(field.data() + quotes);
  if (number.digits == 0 || number.digits + 2 * quotes != field.size()) return std::nullopt;
  return number.value;
}

// A repeated header holds no numbers, so a row whose first field is a number cannot be one.
bool FamiliarRows::may_be_header(QuickRow row) const {
  const Decimal first = leading_decimal(row[0].data());
  return layout_.header_line && (first.digits == 0 || first.digits != row[0].size());
}

// Whether the line may be a comment, a border or a total, or has a mark that Input would strip.
[[gnu::always_inline]] inline bool FamiliarRows::may_be_no_row(QuickRow row) {
  const std::string_view line = row.line();
  if (line.empty() || line.back() == '\x1a') return true;
  if (line[0] >= '0' && line[0] <= '9' && line.back() != ')' && line.back() != '.') [[likely]] {
    return false;
  }
  if (line.starts_with(kByteOrderMark) || is_empty_line(line)) return true;
  return layout_.roles[0] == Role::kIgnored &&
         (!first_field_.split(row[0], layout_.separator) || is_total(first_field_[0]));
}

// The block's high 32 bits are part of the label, since PageNames groups a volume's keys by them.
[[gnu::always_inline]] inline const LabelMemory::Meaning* FamiliarRows::recall(
    QuickRow row, std::uint64_t high_half) {
  auto label = LabelMemory::Prefix::kEmpty;
  for (const auto& [first, last] : label_columns_) {
    label = memory_.extended(label, row.fields(first, last), high_half);
  }
  const LabelMemory::Meaning& meaning = memory_.meaning(label);
  if (meaning.is_known) return &meaning;
  new_label_ = {label, high_half};
  return nullptr;
}

std::size_t FamiliarRows::read_numbers(const NumberColumn column, std::size_t rows,
                                       Numbers& numbers) const {
  const QuickRows::View view = rows_.view();
  std::size_t read = 0;
  while (!column.is_hex && read + 2 <= rows &&
         read_short_decimals(view[read][column.column], view[read + 1][column.column],
                             &numbers[read])) {
    read += 2;
  }
  for (; read < rows; ++read) {
    const auto number = number_in(view[read], column);
    if (!number) break;
    numbers[read] = *number;
  }
  for (std::size_t at = 0; column.unit != 1 && at < read; ++at) {
    if (__builtin_mul_overflow(numbers[at], column.unit, &numbers[at])) return at;
  }
  return read;
}

// What must be done for a row once it is sure to be taken, before its pages are added.
[[gnu::always_inline]] inline void FamiliarRows::begin_row(std::size_t at) {
  input_.set_line_number(lines_before_ + at + 1);  // for the builder's errors
  if (has_object_size_) object_sizes_.note(object_bytes_[at]);
}

std::size_t FamiliarRows::take_named_pages(std::size_t rows) {
  const auto is_kept = [](unsigned char letter) { return letter > '\'' && letter < 0x80; };
  if (has_volume_ || layout_.roles.size() == 1) return 0;
  for (std::size_t at = 0; at < rows; ++at) {
    const QuickRow row = rows_[at];
    const std::string_view name = row[address_.column];
    if (may_be_header(row) || name.empty() || !is_kept(name.front()) || !is_kept(name.back())) {
      return at;
    }
    const LabelMemory::Meaning* known = recall(row, 0);
    if (known == nullptr) return at;
    begin_row(at);
    trace_.add_page(name, known->kind);
  }
  return rows;
}

std::size_t FamiliarRows::take_numbered_pages(std::size_t rows) {
  rows = read_numbers(address_, rows, starts_);
  if (extent_) rows = read_numbers(*extent_, rows, sizes_);
  for (std::size_t at = 0; has_end_ && !counts_pages_ && at < rows; ++at) {
    sizes_[at] -= std::min(sizes_[at], starts_[at]);
  }
  const QuickRows::View view = rows_.view();
  TraceBuilder& trace = trace_;
  const unsigned page_bits = counts_pages_ ? 0 : std::countr_zero(trace.page_size());
  // Without labels, all rows mean the same.
  const bool has_labels = !label_columns_.empty();
  const LabelMemory::Meaning* known = has_labels || rows == 0 ? nullptr : recall(view[0], 0);
  for (std::size_t at = 0; at < rows; ++at) {
    const std::uint64_t start = starts_[at];
    const std::uint64_t size = sizes_[at];
    if (size == 0 || start + (size - 1) < start) return at;
    std::uint64_t first = start >> page_bits;
    const std::uint64_t last = (start + (size - 1)) >> page_bits;
    const std::uint64_t more = last - first;
    if (more >= kLongestRequest) return at;
    if (has_labels) {
      if (has_volume_ && (first ^ last) >> 32U != 0) return at;
      known = recall(view[at], has_volume_ ? first >> 32U : 0);
      if (known != nullptr && has_volume_) first = known->first_key | (first & UINT32_MAX);
    }
    if (known == nullptr) return at;
    begin_row(at);
    // Most rows are a single page, so the first is added before any loop is set up.
    trace.add(first, known->kind);
    if (more != 0) trace.add_run(first + 1, more, known->kind);
  }
  return rows;
}

// A column at a time, in short loops whose rounds overlap. Each stops at the first row that it
// cannot vouch for, and only the last changes the trace or the report.
std::size_t FamiliarRows::take_rows(std::size_t rows) {
  const QuickRows::View view = rows_.view();
  std::size_t sure = 0;
  while (sure < rows && !may_be_no_row(view[sure])) ++sure;
  if (layout_.object_size) sure = read_numbers({*layout_.object_size}, sure, object_bytes_);
  const bool may_be_names = counts_pages_ && !extent_ && !trace_.has_numbers();
  return may_be_names ? take_named_pages(sure) : take_numbered_pages(sure);
}

void FamiliarRows::read() {
  new_label_.reset();
  // Among CR line ends, the whole buffer would be searched at every line.
  if (has_repeats_ || !input_.ended_in_newline()) return;
  std::string_view text = input_.bytes().peek(0);
  text = text.substr(0, text.rfind('\n') + 1);
  // Split few rows at first, since the rows after an unfamiliar one have to be split again.
  for (std::size_t most = 1;; most = std::min(2 * most, QuickRows::kMostRows)) {
    lines_before_ = input_.line_number();
    const std::size_t taken = take_rows(rows_.split(text, most));
    input_.set_line_number(lines_before_ + taken);
    input_.bytes().consume(rows_.bytes_in(taken));
    text.remove_prefix(rows_.bytes_in(taken));
    if (taken != most) return;
  }
}

void FamiliarRows::learn(EventKind kind, std::string_view volume) {
  if (!new_label_) return;
  const auto [label, high_half] = *std::exchange(new_label_, std::nullopt);
  memory_.learn(label, has_volume_ ? trace_.names().key_of_block(volume, high_half << 32U) : 0,
                kind);
}

}  // namespace poolbench
