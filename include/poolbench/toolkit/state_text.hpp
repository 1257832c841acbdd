// Pieces for a policy's explain_state().
#pragma once

#include <cmath>
#include <string>
#include <vector>

#include "poolbench/types.hpp"

namespace poolbench {

/// Stands for the page, whose name the program puts in its place.
inline std::string page_text(PageId page) { return "{" + std::to_string(index(page)) + "}"; }

/// "2" or "1.33".
inline std::string real_text(double number) {
  std::string text = std::to_string(std::round(number * 100) / 100);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text;
}

/// "[a b c]", with what text_of(at) gives for the first 32 at most.
template <class TextOf>
std::string list_text(std::size_t count, TextOf text_of) {
  constexpr std::size_t kMostShown = 32;
  std::string text = "[";
  for (std::size_t at = 0; at < count && at <= kMostShown; ++at) {
    if (at != 0) text += ' ';
    text += at == kMostShown ? "..." : text_of(at);
  }
  return text + "]";
}

inline std::string list_text(const std::vector<PageId>& pages) {
  return list_text(pages.size(), [&](std::size_t at) { return page_text(pages[at]); });
}

}  // namespace poolbench
