#include "sources/delimited/fields.hpp"

#include <algorithm>

#include "base/text_grid.hpp"
#include "sources/bytes/byte_source.hpp"

namespace poolbench {
namespace {

constexpr std::string_view kNoBreakSpace = "\xc2\xa0";

// Spreadsheets pad with no-break spaces, and some programs quote with apostrophes.
std::string_view stripped(std::string_view field) {
  for (;;) {
    field = trim(field);
    if (field.starts_with(kNoBreakSpace)) {
      field.remove_prefix(kNoBreakSpace.size());
    } else if (field.ends_with(kNoBreakSpace)) {
      field.remove_suffix(kNoBreakSpace.size());
    } else if (field.size() > 1 && field.front() == '\'' && field.back() == '\'') {
      field = field.substr(1, field.size() - 2);
    } else {
      return field;
    }
  }
}

}  // namespace

void Fields::start() {
  constexpr std::size_t kUsualFields = 16;
  fields_.clear();
  fields_.reserve(kUsualFields);
  has_text_after_quote_ = false;
  unescaped_.clear();
}

template <class IsEnd>
bool Fields::take_field(std::string_view& rest, IsEnd is_end) {
  drop_while(rest, [&](char letter) { return is_blank(letter) && !is_end(letter); });
  const std::size_t first = unescaped_.size();
  const bool is_quoted = rest.starts_with('"');
  if (is_quoted) unescaped_.reserve(first + rest.size());  // so that views into it stay put
  while (is_quoted && rest.starts_with('"')) {
    const std::size_t closing = rest.find('"', 1);
    if (closing == std::string_view::npos) return false;
    unescaped_ += rest.substr(1, closing - 1);
    rest.remove_prefix(closing + 1);
    if (rest.starts_with('"')) unescaped_ += '"';
  }
  const std::string_view bare(rest.begin(), std::find_if(rest.begin(), rest.end(), is_end));
  rest.remove_prefix(bare.size());
  if (is_quoted) unescaped_ += bare;
  if (is_quoted && !trim(bare).empty()) has_text_after_quote_ = true;
  fields_.push_back(stripped(is_quoted ? std::string_view(unescaped_).substr(first) : bare));
  return true;
}

bool Fields::split(std::string_view line, char separator) {
  start();
  if (separator == ' ') {
    for (drop_while(line, is_blank); !line.empty(); drop_while(line, is_blank)) {
      if (!take_field(line, is_blank)) return false;
    }
    return true;
  }
  for (;; line.remove_prefix(1)) {
    if (!take_field(line, [separator](char letter) { return letter == separator; })) return false;
    if (line.empty()) return true;
  }
}

bool Fields::split_words(std::string_view line) {
  start();
  const auto separates = [](char letter) {
    return is_blank(letter) || letter == ',' || letter == ';' || letter == '|';
  };
  for (drop_while(line, separates); !line.empty() && line[0] != '#'; drop_while(line, separates)) {
    if (!take_field(line, [&](char letter) { return separates(letter) || letter == '#'; })) {
      return false;
    }
    if (fields_.back().empty()) fields_.pop_back();
  }
  return true;
}

void Fields::drop(std::size_t first, std::size_t count) {
  fields_.erase(fields_.begin() + first, fields_.begin() + first + count);
}

std::size_t Fields::used() const {
  std::size_t count = size();
  while (count != 0 && fields_[count - 1].empty()) --count;
  return count;
}

bool Fields::has_number() const { return std::any_of(begin(), end(), looks_numeric); }

std::string as_field(std::string name) {
  // The reader takes these apostrophes off, and a spreadsheet sees no formula.
  if (name.find_first_of("=+-@") == 0) name = "'" + name + "'";
  const bool is_plain =
      name.find_first_of(" \t,;#\"|*") == std::string::npos && !name.starts_with(kByteOrderMark);
  return is_plain ? name : in_double_quotes(name);
}

}  // namespace poolbench
