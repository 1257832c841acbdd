// Matching what a file calls things against lists of known words.
#pragma once

#include <string_view>

#include "base/words.hpp"

namespace poolbench {

/// `list` is words with a space between each two.
bool is_among(std::string_view word, std::string_view list);

/// In lower case, without digits and punctuation: "io", "size" and "kb" for "ioSize_KB2".
Words words_in_name(std::string_view name);

}  // namespace poolbench
