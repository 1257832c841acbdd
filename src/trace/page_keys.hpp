#pragma once

#include <cstdint>
#include <string>

#include "poolbench/toolkit/arrays.hpp"
#include "trace/page_names.hpp"
#include "trace/spool.hpp"

namespace poolbench {

/// What each page was called before it was renumbered.
struct PageKeys {
  FlatArray<std::uint64_t> keys;
  PageNames names;

  std::uint64_t operator[](PageId page) const { return keys[index(page)]; }
  /// Looks up many keys in one loop, so that their cache misses overlap.
  [[nodiscard]] std::vector<std::uint64_t> of(std::span<const PageId> pages) const {
    std::vector<std::uint64_t> found(pages.size());
    std::ranges::transform(pages, found.begin(), [this](PageId page) { return (*this)[page]; });
    return found;
  }
  [[nodiscard]] std::string label(PageId page) const { return names.label((*this)[page]); }
};

/// No replay needs the keys, so a trace keeps them in the spool, and not in memory.
struct SpooledKeys {
  std::uint32_t count = 0;
  Spooled<std::uint64_t> keys{};
  Spooled<char> names{};  ///< as PageNames::bytes() gives them

  static SpooledKeys of(const PageKeys& loaded) {
    SpooledKeys spooled{static_cast<std::uint32_t>(loaded.keys.size())};
    spooled.keys.store_all(loaded.keys);
    spooled.names.store_all(loaded.names.bytes());
    return spooled;
  }
  [[nodiscard]] bool are_names() const { return names.chunks() != 0; }
  [[nodiscard]] PageKeys load() const {
    return {keys.load_all<FlatArray<std::uint64_t>>(),
            PageNames::from_bytes(names.load_all<std::string>())};
  }
};

}  // namespace poolbench
