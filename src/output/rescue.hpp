#pragma once

#include <string>
#include <string_view>

namespace poolbench {

/// Writes text that took long to make. If that fails it says why, puts the text in a new file
/// elsewhere, or failing that on standard error, and returns false.
bool write_or_rescue(const std::string& path, std::string_view text);

}  // namespace poolbench
