// Grids of text. In every rendering a entry stays text, whatever a user put in it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/words.hpp"

namespace poolbench {

class TextGrid {
 public:
  enum class Align : std::uint8_t { kLeft, kRight };
  struct Heading {
    std::string text;
    Align align = Align::kRight;
  };

  explicit TextGrid(std::vector<Heading> headings) : headings_(std::move(headings)) {}

  /// A row that is short has its last entry run on over the missing ones.
  void add(Words row) { rows_.push_back(std::move(row)); }

  // These two leave out a column whose entries are all empty.
  [[nodiscard]] std::string plain() const;
  [[nodiscard]] std::string markdown() const;

 private:
  [[nodiscard]] std::vector<std::size_t> used_columns() const;

  std::vector<Heading> headings_;
  std::vector<Words> rows_;
};

std::string markdown_text(std::string_view text);
/// With each quote inside doubled.
std::string in_double_quotes(std::string_view text);
/// Quoted if need be, and with an apostrophe before what a spreadsheet would run as a formula.
std::string csv_text(std::string_view text);

}  // namespace poolbench
