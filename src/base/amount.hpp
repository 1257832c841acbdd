#pragma once

#include <algorithm>
#include <cstdint>
#include <string>

#include "poolbench/description.hpp"

namespace poolbench {

/// A count, or a share of a total that is known only later, such as a trace's distinct pages.
struct Amount {
  double value = 0;
  bool is_share = false;
  std::uint64_t at_least = 0;
  bool is_bytes = false;    ///< only for a pool's size; see frames_of()
  std::string text{};       ///< a pool's size as the user wrote it
  double binary_bytes = 0;  ///< for a size in kB, MB or so: what it is if those are powers of 1,024
  bool is_negative = false;  ///< written as -KiB, as SQLite's cache_size is

  /// The count itself, or the share of `whole` rounded down; never less than `at_least`.
  [[nodiscard]] std::uint64_t of(std::uint64_t whole) const {
    return std::max(at_least,
                    is_share ? share_of(value, whole) : static_cast<std::uint64_t>(value));
  }
};

}  // namespace poolbench
