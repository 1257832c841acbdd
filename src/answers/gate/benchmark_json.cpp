#include "answers/gate/side.hpp"

#include <set>

namespace poolbench {
namespace {

// A string with its quotes, a word that JSON lacks, or else one character.
std::string_view next_json_piece(std::string_view text) {
  for (const std::string_view word : {"NaN", "-NaN", "Infinity", "-Infinity"}) {
    if (text.starts_with(word)) return word;
  }
  if (!text.starts_with('"')) return text.substr(0, 1);
  std::size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  return text.substr(0, end + 1);
}

}  // namespace

std::string mended_benchmark_json(std::string_view text) {
  std::string result;
  int depth = 0;  // of objects
  std::string_view section;
  std::set<std::string_view> row_keys;
  while (!text.empty()) {
    const std::string_view piece = next_json_piece(text);
    text.remove_prefix(piece.size());
    if (piece == "{" && ++depth == 2) row_keys.clear();
    if (piece == "}") --depth;
    const bool is_string = piece.starts_with('"');
    const bool is_key = is_string && text.starts_with(':');
    if (is_key && depth == 1) section = piece;
    if (is_key && depth == 2 && section == "\"benchmarks\"" && !row_keys.insert(piece).second) {
      result.append("\"counter ").append(piece.substr(1));
    } else {
      result += is_string || piece.size() == 1 ? piece : "null";
    }
  }
  return result;
}

}  // namespace poolbench
