// Splits lines into fields, and quotes a field for writing.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/numbers.hpp"
#include "base/words.hpp"

namespace poolbench {

/// The values on one line, without quotes or the spaces around them. Views last until the next
/// split, and no longer than the line.
class Fields {
 public:
  /// Splits as CSV does. A space as the separator means any run of spaces and tabs. False if a
  /// quote is left open.
  bool split(std::string_view line, char separator);
  /// Splits at runs of spaces, tabs, commas, semicolons and bars, up to a '#', for the text format.
  bool split_words(std::string_view line);

  void drop(std::size_t first, std::size_t count);

  [[nodiscard]] std::size_t size() const { return fields_.size(); }
  /// A field past the end reads as empty.
  std::string_view operator[](std::size_t at) const { return at < size() ? fields_[at] : ""; }
  [[nodiscard]] auto begin() const { return fields_.begin(); }
  [[nodiscard]] auto end() const { return fields_.end(); }
  /// The size, less the empty fields at the end.
  [[nodiscard]] std::size_t used() const;
  [[nodiscard]] bool has_number() const;
  /// Whether a field went on after its closing quote, as in "a"b, which suggests a stray quote.
  [[nodiscard]] bool has_text_after_quote() const { return has_text_after_quote_; }

 private:
  void start();
  template <class IsEnd>
  bool take_field(std::string_view& rest, IsEnd is_end);

  std::vector<std::string_view> fields_;
  std::string unescaped_;
  bool has_text_after_quote_ = false;
};

/// A page's name, quoted if need be so that either way of splitting gives it back.
std::string as_field(std::string name);

}  // namespace poolbench
