#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace poolbench {

/// A table's or a page's part of a cell's counts.
struct Share {
  std::string name{};
  std::uint64_t references = 0;
  std::uint64_t misses = 0;
  std::uint64_t write_backs = 0;
  std::optional<std::string> table{};  ///< of a page
};

}  // namespace poolbench
