// The words that a recording of an engine adds to a reference, as in "miss scan=7 table=1640".
#pragma once

#include <string>
#include <string_view>

#include "base/events.hpp"
#include "base/words.hpp"
#include "poolbench/error.hpp"

namespace poolbench {

/// Stores what an event's word says. Throws InputError if an earlier word said something else.
template <class Slot, class Value>
bool set_once(Slot& slot, Value value, std::string_view word) {
  if (slot != Slot{} && slot != value) {
    throw InputError(in_quotes(word) + " contradicts an earlier word");
  }
  slot = value;
  return true;
}

/// Gathers them for one event, in any order and case. Bad or contradictory ones throw InputError.
class EngineWords {
 public:
  /// Says whether the word is one of these.
  bool try_add(std::string_view word);
  /// The same, but never throws: for telling a file's format.
  static bool is_one(std::string_view word);

  /// `plain` is what the event's other words say.
  [[nodiscard]] EventKind added_to(EventKind plain) const {
    return is_empty_ ? plain : checked_and_added_to(plain);
  }
  [[nodiscard]] RingUse ring() const;

 private:
  [[nodiscard]] EventKind checked_and_added_to(EventKind plain) const;

  bool is_empty_ = true;
  bool is_held_ = false;
  Origin origin_ = Origin::kCached;
  RingUse ring_{};
};

/// Each after a space: "", " held", " miss vacuum=3".
std::string engine_words(EventKind kind, const RingUse& ring = {});

}  // namespace poolbench
