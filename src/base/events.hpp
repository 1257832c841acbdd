// What a trace is made of, and what a pool is fed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "base/rings.hpp"
#include "poolbench/detail/pool_interface.hpp"

namespace poolbench {

enum class Action : std::uint8_t { kReference, kPin, kUnpin, kDelete };

/// Where a recorded engine found the page. In a trace that is no recording, it is always kCached.
enum class Origin : std::uint8_t {
  kCached,
  kRead,  ///< the engine missed, and read the page
  kNew,   ///< the engine extended a file with the page: a miss in a replay, but no read
};

/// Everything about an event except its page, in one byte. The default is a plain, loved read.
/// Trace digests cover this byte, so its layout is fixed.
class EventKind {
 public:
  constexpr EventKind() = default;
  constexpr EventKind(Action action, bool is_write, Hint hint = Hint::kLove)
      : bits_(static_cast<Bits>((static_cast<unsigned>(action) << 2U) |
                                (static_cast<unsigned>(hint) << 1U) | (is_write ? 1U : 0U))) {}

  [[nodiscard]] constexpr Action action() const { return static_cast<Action>((bits() >> 2U) & 3U); }
  [[nodiscard]] constexpr bool is_write() const { return (bits() & 1U) != 0; }
  [[nodiscard]] constexpr Hint hint() const { return static_cast<Hint>((bits() >> 1U) & 1U); }
  [[nodiscard]] constexpr bool is_reference() const { return action() <= Action::kPin; }
  /// The engine's client had the page pinned already.
  [[nodiscard]] constexpr bool is_held() const { return (bits() & 16U) != 0; }
  [[nodiscard]] constexpr Origin origin() const { return static_cast<Origin>((bits() >> 5U) & 3U); }
  /// A held write is usually logged, and another is not. One bit marks the exceptions.
  [[nodiscard]] constexpr Logging logging() const {
    if ((bits() & 128U) == 0) return Logging::kUnknown;
    return is_held() ? Logging::kUnlogged : Logging::kLogged;
  }

  [[nodiscard]] constexpr EventKind with(Hint hint) const {
    return with_bits(2U, static_cast<unsigned>(hint) << 1U);
  }
  [[nodiscard]] constexpr EventKind with(Origin origin) const {
    return with_bits(3U << 5U, static_cast<unsigned>(origin) << 5U);
  }
  [[nodiscard]] constexpr EventKind as_write() const { return with_bits(1U, 1U); }
  [[nodiscard]] constexpr EventKind as_held() const { return with_bits(16U, 16U); }
  /// For a write, once it is known to be held or not.
  [[nodiscard]] constexpr EventKind as_logged(bool is_logged) const {
    return with_bits(128U, is_logged != is_held() ? 128U : 0U);
  }

  static constexpr std::size_t kValues = 256;  ///< bits() is less than this
  [[nodiscard]] constexpr unsigned bits() const { return static_cast<unsigned>(bits_); }
  bool operator==(const EventKind&) const = default;

 private:
  enum class Bits : std::uint8_t {};  // unlike a char, an enum cannot alias other data

  [[nodiscard]] constexpr EventKind with_bits(unsigned mask, unsigned value) const {
    EventKind result;
    result.bits_ = static_cast<Bits>((bits() & ~mask) | value);
    return result;
  }

  Bits bits_{};
};

/// A run of events, as parallel arrays.
struct Batch {
  std::span<const PageId> pages{};
  std::span<const EventKind> kinds{};  ///< empty when every event is a plain, loved read
  /// The time of the page's next reference, 0 for never; empty unless the policy reads the future.
  std::span<const std::uint32_t> next_uses{};
  std::span<const RingUse> rings{};  ///< empty when no event names a ring
  RingRule ring_rule{};

  [[nodiscard]] std::size_t size() const { return pages.size(); }
  [[nodiscard]] EventKind kind(std::size_t at) const {
    return kinds.empty() ? EventKind{} : kinds[at];
  }
  /// The bitwise OR of all the kinds, which shows what sorts of event the batch can hold.
  [[nodiscard]] unsigned kind_bits() const {
    std::uint8_t bits = 0;
    for (const EventKind event : kinds) bits |= event.bits();
    return bits;
  }
  /// Whether the batch is free of pins, unpins and deletes.
  [[nodiscard]] bool has_only_references() const {
    return (kind_bits() & EventKind(Action::kDelete, false).bits()) == 0;
  }
  [[nodiscard]] std::uint64_t next_use(std::size_t at) const {
    return next_uses.empty() || next_uses[at] == 0 ? kNever : next_uses[at];
  }
  [[nodiscard]] RingUse ring(std::size_t at) const { return rings.empty() ? RingUse{} : rings[at]; }
  [[nodiscard, gnu::always_inline]] detail::Request request(std::size_t at) const {
    const EventKind event = kind(at);
    const bool has_ring = event.hint() == Hint::kHate && !rings.empty();
    return {pages[at],      event.is_write(), event.hint(),
            next_use(at),   event.is_held(),  has_ring ? ring_rule.ring_for(rings[at]) : Ring{},
            event.logging()};
  }
  [[nodiscard]] Batch slice(std::size_t first, std::size_t count) const {
    return {pages.subspan(first, count), kinds.empty() ? kinds : kinds.subspan(first, count),
            next_uses.empty() ? next_uses : next_uses.subspan(first, count),
            rings.empty() ? rings : rings.subspan(first, count), ring_rule};
  }
};

}  // namespace poolbench
