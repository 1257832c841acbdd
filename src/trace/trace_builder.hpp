#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <unordered_map>

#include "trace/keyed_events.hpp"
#include "trace/trace.hpp"

namespace poolbench {

class EventRecorder;

inline constexpr std::uint64_t kLongestRequest = std::uint64_t{1} << 24U;

/// Which part of a trace to keep, in references, and how byte ranges become pages.
struct Selection {
  std::uint64_t skip = 0;
  std::uint64_t limit = kNever;
  std::optional<std::uint64_t> page_size{};  ///< overrides what the trace says
};

/// Where a reader or workload sends its events. Errors name only their cause.
class TraceBuilder {
 public:
  explicit TraceBuilder(const Selection& selection = {});
  ~TraceBuilder();

  /// Calls produce(), which is stopped by an exception once the limit is reached.
  template <class Produce>
  Trace build(Produce produce) {
    try {
      produce();
    } catch (const LimitReached&) {
      facts_.forget_totals();
      facts_.open_streams = 0;  // its end was not wanted
    }
    return finish();
  }

  [[gnu::always_inline]] void add(std::uint64_t key, EventKind kind = {}) {
    if (kind.action() != Action::kReference || count_ >= room_) [[unlikely]] {
      add_with_care(key, kind);
      return;
    }
    const std::size_t at = count_++;
    batch_.keys[at] = key;
    batch_.kinds[at] = kind;
  }

  /// Adds `count` consecutive keys.
  void add_run(std::uint64_t first, std::uint64_t count, EventKind kind) {
    if (kind.action() != Action::kReference || count_ + count > room_) [[unlikely]] {
      for (std::uint64_t step = 0; step < count; ++step) add(first + step, kind);
      return;
    }
    std::uint64_t* const keys = &batch_.keys[count_];
    EventKind* const kinds = &batch_.kinds[count_];
    count_ += count;
    for (std::uint64_t step = 0; step < count; ++step) {
      keys[step] = first + step;
      kinds[step] = kind;
    }
  }

  /// Calls add_events(), whose references use the ring unless its id is 0.
  template <class AddEvents>
  void in_ring(const RingUse& ring, AddEvents add_events) {
    ring_ = ring;
    if (ring.id != 0) room_ = 0;
    add_events();
    ring_ = {};
  }

  /// Adds a page as a user wrote it: a number or a name, but never both in one trace. See also
  /// Facts::has_named_pages.
  void add_page(std::string_view page, EventKind kind, std::string_view volume = {});
  /// Adds `count` consecutive pages. `volume` is empty in a trace that has no volumes.
  void add_pages(std::uint64_t first, std::uint64_t count, EventKind kind,
                 std::string_view volume = {});
  /// Adds every page that the byte range touches.
  void add_bytes(__uint128_t offset, __uint128_t size, EventKind kind,
                 std::string_view volume = {});

  /// A reader fills these in, and the finished trace gets them.
  Facts& facts() { return facts_; }
  PageNames& names() { return names_; }
  [[nodiscard]] std::uint64_t page_size() const {
    return selection_.page_size.value_or(facts_.page_size.value_or(kDefaultPageSize));
  }
  /// Whether add_page() has seen a number.
  [[nodiscard]] bool has_numbers() const { return has_numbers_; }

 private:
  struct LimitReached {};
  struct Pins {
    std::uint64_t held = 0;
    std::uint64_t kept = 0;  // the held pins that came after the skipped part
  };

  void add_with_care(std::uint64_t key, EventKind kind);
  bool follow_pins(std::uint64_t key, Action action, bool is_skipping);
  void flush();
  Trace finish();

  Selection selection_;
  std::unique_ptr<EventRecorder> recorder_;
  Facts facts_;
  PageNames names_;
  std::unordered_map<std::uint64_t, Pins> pins_;
  std::uint64_t skipped_ = 0;
  std::uint64_t empty_requests_ = 0;
  bool has_numbers_ = false;
  bool has_numeric_names_ = false;
  std::string first_name_;

  // While count_ is below room_, add() can append a reference to the batch without any other check.
  std::size_t count_ = 0;
  std::size_t room_ = 0;
  std::uint64_t kept_ = 0;  // kept_ + count_ is the number of references kept so far
  KeyedEvents batch_;
  RingUse ring_{};
};

/// The part of a finished trace that a TraceBuilder with this selection would have kept.
Trace selected_from(Trace whole, const Selection& selection);

}  // namespace poolbench
