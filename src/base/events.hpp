// What a trace is made of, and what a pool is fed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "poolbench/detail/pool_interface.hpp"

namespace poolbench {

enum class Action : std::uint8_t { kReference, kPin, kUnpin, kDelete };

/// All of an event but its page, in one byte. The default is a plain, loved read.
/// Trace digests cover this byte, so its layout is fixed.
class EventKind {
 public:
  constexpr EventKind() = default;
  constexpr EventKind(Action action, bool is_write, Hint hint = Hint::kLove)
      : bits_(static_cast<Bits>((static_cast<unsigned>(action) << 2U) |
                                (static_cast<unsigned>(hint) << 1U) | (is_write ? 1U : 0U))) {}

  [[nodiscard]] constexpr Action action() const { return static_cast<Action>(bits() >> 2U); }
  [[nodiscard]] constexpr bool is_write() const { return (bits() & 1U) != 0; }
  [[nodiscard]] constexpr Hint hint() const { return static_cast<Hint>((bits() >> 1U) & 1U); }
  [[nodiscard]] constexpr bool is_reference() const { return action() <= Action::kPin; }
  [[nodiscard]] constexpr EventKind with(Hint hint) const { return {action(), is_write(), hint}; }
  [[nodiscard]] constexpr unsigned bits() const { return static_cast<unsigned>(bits_); }
  bool operator==(const EventKind&) const = default;

 private:
  enum class Bits : std::uint8_t {};  // unlike a char, it aliases nothing
  Bits bits_{};
};

/// A run of events, as parallel arrays.
struct Batch {
  std::span<const PageId> pages{};
  std::span<const EventKind> kinds{};  ///< empty when every event is a plain, loved read
  /// The time of the page's next reference, 0 for never; empty unless the policy reads the future.
  std::span<const std::uint32_t> next_uses{};

  [[nodiscard]] std::size_t size() const { return pages.size(); }
  [[nodiscard]] EventKind kind(std::size_t at) const {
    return kinds.empty() ? EventKind{} : kinds[at];
  }
  [[nodiscard]] std::uint64_t next_use(std::size_t at) const {
    return next_uses.empty() || next_uses[at] == 0 ? kNever : next_uses[at];
  }
  [[nodiscard]] detail::Request request(std::size_t at) const {
    return {pages[at], kind(at).is_write(), kind(at).hint(), next_use(at)};
  }
  [[nodiscard]] Batch slice(std::size_t first, std::size_t count) const {
    return {pages.subspan(first, count), kinds.empty() ? kinds : kinds.subspan(first, count),
            next_uses.empty() ? next_uses : next_uses.subspan(first, count)};
  }
};

}  // namespace poolbench
