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
      counts_pages_(layout.column_of(Role::kPage)),
      rows_(layout.separator, layout.roles.size(),
            (layout.allows_more_columns || layout.is_ragged) && !layout.loose_column) {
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

[[gnu::always_inline]] inline bool FamiliarRows::read_number(QuickRow row,
                                                             const NumberColumn& column,
                                                             std::uint64_t& value) const {
  const std::string_view field = row[column.column];
  if (column.is_hex) [[unlikely]] {
    const auto number = try_hex_number(field);
    if (!number || (!field.starts_with("0x") && may_be_header(row))) return false;
    value = *number;
  } else if (!read_short_decimal(field, value)) [[unlikely]] {
    // A field's quotes come in pairs, so if the digits leave two bytes over, both are quotes.
    const unsigned quotes = *field.data() == '"' ? 1 : 0;
    const Decimal number = leading_decimal(field.data() + quotes);
    if (number.digits == 0 || number.digits + 2 * quotes != field.size()) return false;
    value = number.value;
  }
  return !__builtin_mul_overflow(value, column.unit, &value);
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

// This changes the report, so it must come after every other check that can reject the row.
[[gnu::always_inline]] inline bool FamiliarRows::note_object_size(QuickRow row) {
  if (!layout_.object_size) return true;
  std::uint64_t size = 0;
  if (!read_number(row, {*layout_.object_size}, size)) return false;
  object_sizes_.note(size);
  return true;
}

bool FamiliarRows::take_named_page(QuickRow row) {
  const auto is_kept = [](unsigned char letter) { return letter > '\'' && letter < 0x80; };
  const std::string_view name = row[address_.column];
  if (has_volume_ || layout_.roles.size() == 1 || may_be_header(row) || name.empty() ||
      !is_kept(name.front()) || !is_kept(name.back())) {
    return false;
  }
  const LabelMemory::Meaning* known = recall(row, 0);
  if (known == nullptr || !note_object_size(row)) return false;
  trace_.add_page(name, known->kind);
  return true;
}

[[gnu::always_inline]] inline bool FamiliarRows::take_pages(QuickRow row) {
  std::uint64_t start = 0;
  std::uint64_t size = 1;
  if (!read_number(row, address_, start) || (extent_ && !read_number(row, *extent_, size)))
    return false;
  if (has_end_ && !counts_pages_) size = size > start ? size - start : 0;
  if (size == 0 || start + (size - 1) < start) return false;
  std::uint64_t first = start >> page_bits_;
  const std::uint64_t last = (start + (size - 1)) >> page_bits_;
  const std::uint64_t more = last - first;
  if (more >= kLongestRequest || (has_volume_ && (first ^ last) >> 32U != 0)) return false;

  const LabelMemory::Meaning* known = recall(row, has_volume_ ? first >> 32U : 0);
  if (known == nullptr || !note_object_size(row)) return false;
  if (has_volume_) first = known->first_key | (first & UINT32_MAX);
  // Most rows are a single page, so the first is added before any loop is set up.
  trace_.add(first, known->kind);
  if (more != 0) trace_.add_run(first + 1, more, known->kind);
  return true;
}

[[gnu::always_inline]] inline bool FamiliarRows::take_row(QuickRow row) {
  if (may_be_no_row(row)) return false;
  const bool may_be_name = counts_pages_ && !extent_ && !trace_.has_numbers();
  return may_be_name ? take_named_page(row) : take_pages(row);
}

void FamiliarRows::read() {
  new_label_.reset();
  // Among CR line ends, the whole buffer would be searched at every line.
  if (has_repeats_ || !input_.ended_in_newline()) return;
  page_bits_ = counts_pages_ ? 0 : std::countr_zero(trace_.page_size());
  std::string_view text = input_.bytes().peek(0);
  text = text.substr(0, text.rfind('\n') + 1);
  // Split few rows at first, since the rows after an unfamiliar one have to be split again.
  for (std::size_t most = 1;; most = std::min(2 * most, QuickRows::kMostRows)) {
    const std::size_t count = rows_.split(text, most);
    const std::uint64_t lines_before = input_.line_number();
    std::size_t taken = 0;
    for (; taken < count; ++taken) {
      input_.set_line_number(lines_before + taken + 1);  // for the builder's errors
      if (!take_row(rows_[taken])) break;
    }
    input_.set_line_number(lines_before + taken);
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
