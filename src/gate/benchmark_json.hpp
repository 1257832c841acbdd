#pragma once

#include <string>
#include <string_view>

namespace poolbench {

/// Mends what Google Benchmark writes and a JSON parser cannot take. NaN and Infinity become null.
/// A counter with the name of one of its row's fields, which it would replace, is renamed.
std::string mended_benchmark_json(std::string_view text);

}  // namespace poolbench
