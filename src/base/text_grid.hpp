// Text in columns. Each rendering escapes its entries, so a user's text cannot act as markup.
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

  /// In a row with too few entries, the last one runs on across the missing columns.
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
/// The text in double quotes, with each quote inside it doubled.
std::string in_double_quotes(std::string_view text);
/// The text as a CSV value. An apostrophe goes before what a spreadsheet would run as a formula.
std::string csv_text(std::string_view text);

}  // namespace poolbench
