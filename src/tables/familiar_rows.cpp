#include "tables/familiar_rows.hpp"

namespace poolbench {

static_assert(ByteBuffer::kSlack >= ByteMarks::kBytes);

FamiliarRows::FamiliarRows(const TableLayout& layout, const std::vector<std::size_t>& watched,
                           Input& input, TraceBuilder& trace)
    : layout_(layout),
      input_(input),
      trace_(trace),
      object_sizes_(input, trace),
      fewest_cells_(layout.roles.size()),
      most_cells_((layout.allows_more_columns || layout.is_ragged) && !layout.loose_column
                      ? SIZE_MAX
                      : fewest_cells_),
      has_end_(layout.column_of(Role::kEnd)),
      has_volume_(layout.column_of(Role::kVolume)),
      has_repeats_(layout.column_of(Role::kRepeat)),
      counts_pages_(layout.column_of(Role::kPage)),
      row_(layout.separator) {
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

[[gnu::always_inline]] inline bool FamiliarRows::read_number(const NumberColumn& column,
                                                             std::uint64_t& value) const {
  const std::string_view cell = row_[column.column];
  if (column.is_hex) [[unlikely]] {
    const auto number = try_hex_number(cell);
    if (!number || (!cell.starts_with("0x") && may_be_header())) return false;
    value = *number;
  } else {
    // A cell has no odd quote, so digits that leave room for just two are in quotes.
    const unsigned quotes = *cell.data() == '"' ? 1 : 0;
    const Decimal number = leading_decimal(cell.data() + quotes);
    if (number.digits == 0 || number.digits + 2 * quotes != cell.size()) return false;
    value = number.value;
  }
  return !__builtin_mul_overflow(value, column.unit, &value);
}

// A row that has a number is no header.
bool FamiliarRows::may_be_header() const {
  const Decimal first = leading_decimal(row_[0].data());
  return layout_.header_line && (first.digits == 0 || first.digits != row_[0].size());
}

// Whether it may be a comment, a border or a total, or have a mark that Input takes off.
[[gnu::always_inline]] inline bool FamiliarRows::may_be_no_row() {
  const std::string_view line = row_.line();
  if (line.empty() || line.back() == '\x1a') return true;
  if (line[0] >= '0' && line[0] <= '9' && line.back() != ')' && line.back() != '.') [[likely]] {
    return false;
  }
  if (line.starts_with(kByteOrderMark) || is_empty_line(line)) return true;
  return layout_.roles[0] == Role::kIgnored &&
         (!first_cell_.split(row_[0], layout_.separator) || is_total(first_cell_[0]));
}

[[gnu::always_inline]] inline const LabelMemory::Entry* FamiliarRows::recall(
    std::uint64_t high_half) {
  label_.start(high_half);
  for (const auto& [first, last] : label_columns_) {
    if (!label_.add(row_.cells(first, last))) return nullptr;
  }
  const LabelMemory::Entry* known = memory_.find(label_);
  is_label_new_ = known == nullptr;
  return known;
}

bool FamiliarRows::take_named_page(std::uint64_t object_size) {
  const auto is_kept = [](unsigned char letter) { return letter > '\'' && letter < 0x80; };
  const std::string_view name = row_[address_.column];
  if (has_volume_ || fewest_cells_ == 1 || may_be_header() || name.empty() ||
      !is_kept(name.front()) || !is_kept(name.back())) {
    return false;
  }
  const LabelMemory::Entry* known = recall(0);
  if (known == nullptr) return false;
  object_sizes_.note(object_size);
  trace_.add_page(name, known->kind);
  return true;
}

[[gnu::always_inline]] inline bool FamiliarRows::take_pages(std::uint64_t object_size) {
  std::uint64_t start = 0;
  std::uint64_t size = 1;
  if (!read_number(address_, start) || (extent_ && !read_number(*extent_, size))) return false;
  if (has_end_ && !counts_pages_) size = size > start ? size - start : 0;
  if (size == 0 || start + (size - 1) < start) return false;
  std::uint64_t first = start >> page_bits_;
  const std::uint64_t last = (start + (size - 1)) >> page_bits_;
  const std::uint64_t more = last - first;
  if (more >= kLongestRequest || (has_volume_ && (first ^ last) >> 32U != 0)) return false;

  const LabelMemory::Entry* known = recall(has_volume_ ? first >> 32U : 0);
  if (known == nullptr) return false;
  if (has_volume_) first = known->first_key | (first & UINT32_MAX);
  object_sizes_.note(object_size);
  for (std::uint64_t step = 0; step <= more; ++step) trace_.add(first + step, known->kind);
  return true;
}

[[gnu::always_inline]] inline bool FamiliarRows::take_row() {
  if (row_.size() < fewest_cells_ || row_.size() > most_cells_ || may_be_no_row()) return false;
  std::uint64_t object_size = 0;
  if (layout_.object_size && !read_number({*layout_.object_size}, object_size)) return false;
  const bool may_be_name = counts_pages_ && !extent_ && !trace_.has_numbers();
  return may_be_name ? take_named_page(object_size) : take_pages(object_size);
}

void FamiliarRows::read() {
  is_label_new_ = false;
  // Among CR line ends, the whole buffer would be searched at every line.
  if (has_repeats_ || !input_.ended_in_newline()) return;
  page_bits_ = counts_pages_ ? 0 : std::countr_zero(trace_.page_size());
  const std::string_view text = input_.bytes().peek(0);
  const char* const end = text.data() + (text.rfind('\n') + 1);
  const char* line = text.data();
  std::uint64_t number = input_.line_number();
  for (; line != end && row_.split(line); line = row_.next_line(), ++number) {
    input_.set_line_number(number + 1);  // for the builder's errors
    if (!take_row()) break;
  }
  input_.set_line_number(number);
  input_.bytes().consume(static_cast<std::size_t>(line - text.data()));
}

void FamiliarRows::learn(EventKind kind, std::string_view volume) {
  if (!std::exchange(is_label_new_, false)) return;
  const std::uint64_t block = label_.high_half() << 32U;
  memory_.add({has_volume_ ? trace_.names().key_of_block(volume, block) : 0, kind, label_});
}

}  // namespace poolbench
