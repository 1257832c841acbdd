// Random sequences of calls on a pool.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "poolbench/types.hpp"

namespace poolbench::test {

enum class Call : std::uint8_t { kReference, kPin, kUnpin, kDelete, kFlushAll };

struct Step {
  Call call = Call::kReference;
  std::uint32_t page = 0;
  bool write = false;
  Hint hint = Hint::kLove;
  bool refused = false;        ///< the pins forbid it, under any policy
  std::uint32_t next_use = 0;  ///< as in a Batch

  [[nodiscard]] bool is_reference() const {
    return !refused && (call == Call::kReference || call == Call::kPin);
  }
};

struct Script {
  std::uint32_t frames = 1;
  std::uint32_t pages = 1;
  std::uint64_t seed = 0;
  std::vector<Step> steps;

  /// Works out `refused` and `next_use`.
  void annotate();
  [[nodiscard]] PageTableKind page_table() const { return static_cast<PageTableKind>(seed % 3); }
  [[nodiscard]] std::string text() const;
};

/// What scripts a property is tried on.
struct Shape {
  int cases = 100;
  std::uint32_t least_frames = 1;
  std::uint32_t most_frames = 20;
  std::uint32_t steps = 400;
  bool pins = true;
};

Script random_script(const Shape& shape, std::uint32_t frames, std::uint64_t seed);

}  // namespace poolbench::test
