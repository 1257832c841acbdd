#include "base/words.hpp"

#include <algorithm>

namespace poolbench {
namespace {

bool is_capital(char letter) { return letter >= 'A' && letter <= 'Z'; }
bool is_small_letter(char letter) { return letter >= 'a' && letter <= 'z'; }

}  // namespace

bool is_among(std::string_view word, std::string_view list) {
  while (!list.empty()) {
    const std::size_t end = std::min(list.find(' '), list.size());
    if (list.substr(0, end) == word) return true;
    list.remove_prefix(std::min(end + 1, list.size()));
  }
  return false;
}

Words words_in_name(std::string_view name) {
  Words words;
  char before = ' ';
  for (const char letter : name) {
    const bool goes_on = is_capital(before) || (is_small_letter(before) && !is_capital(letter));
    before = letter;
    if (!is_capital(letter) && !is_small_letter(letter)) continue;
    if (!goes_on) words.emplace_back();
    words.back() += lower({&letter, 1});
  }
  return words;
}

}  // namespace poolbench
