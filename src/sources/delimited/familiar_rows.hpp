#pragma once

#include <array>
#include <optional>
#include <vector>

#include "sources/delimited/label_memory.hpp"
#include "sources/delimited/quick_rows.hpp"
#include "sources/delimited/row_layout.hpp"
#include "sources/toolkit/object_sizes.hpp"

namespace poolbench {

/// The fast path for delimited text. It takes a row whose numbers are plain, and whose other fields
/// are spelled as in a row that the careful path has read. So it interprets no word and gives no
/// message: any other row, good or bad, is left to that path.
class FamiliarRows {
 public:
  /// A change in one of the `watched` columns makes a row unfamiliar too.
  FamiliarRows(const RowLayout& layout, const std::vector<std::size_t>& watched, Input& input,
               TraceBuilder& trace);

  /// Takes buffered rows, up to the first that needs the careful path. Call it after each line.
  void read();
  /// Remembers what the careful path made of the row at which read() stopped.
  void learn(EventKind kind, std::string_view volume);

 private:
  struct NumberColumn {
    std::size_t column = 0;
    std::uint64_t unit = 1;
    bool is_hex = false;
  };
  struct Stretch {
    std::size_t first;
    std::size_t last;
  };
  struct NewLabel {
    LabelMemory::Prefix label;
    std::uint64_t high_half;
  };

  using Numbers = std::array<std::uint64_t, QuickRows::kMostRows>;

  // Each is given a number of rows from the start of rows_, and returns how many it got through.
  std::size_t take_rows(std::size_t rows);
  std::size_t take_named_pages(std::size_t rows);
  std::size_t take_numbered_pages(std::size_t rows);
  std::size_t read_numbers(NumberColumn column, std::size_t rows, Numbers& numbers) const;

  void begin_row(std::size_t at);
  bool may_be_no_row(QuickRow row);
  [[nodiscard]] bool may_be_header(QuickRow row) const;
  [[nodiscard]] std::optional<std::uint64_t> number_in(QuickRow row,
                                                       const NumberColumn& column) const;
  const LabelMemory::Meaning* recall(QuickRow row, std::uint64_t high_half);

  const RowLayout& layout_;
  Input& input_;
  TraceBuilder& trace_;
  ObjectSizes object_sizes_;
  NumberColumn address_;
  std::optional<NumberColumn> extent_;
  bool has_end_;
  bool has_volume_;
  bool has_repeats_;
  bool has_object_size_;
  bool counts_pages_;  // the address column counts pages, not bytes
  std::vector<Stretch> label_columns_;

  std::uint64_t lines_before_ = 0;
  QuickRows rows_;
  Numbers starts_{};
  Numbers sizes_{};
  Numbers object_bytes_{};
  Fields first_field_;
  std::optional<NewLabel> new_label_;  // of the row that was handed back
  LabelMemory memory_;
};

}  // namespace poolbench
