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

/// Gathers one event's engine words, in any order and case. Bad ones throw InputError.
class EngineWords {
 public:
  /// Takes the word if it is an engine word, and says whether it was.
  bool try_add(std::string_view word);
  /// Whether the word is a valid engine word. It never throws, so format detection can use it.
  static bool is_one(std::string_view word);

  /// Adds the gathered words to `plain`, the kind that the event's other words give.
  [[nodiscard]] EventKind added_to(EventKind plain) const {
    return is_empty_ ? plain : checked_and_added_to(plain);
  }
  [[nodiscard]] RingUse ring() const;

 private:
  [[nodiscard]] EventKind checked_and_added_to(EventKind plain) const;

  bool is_empty_ = true;
  bool is_held_ = false;
  Origin origin_ = Origin::kCached;
  Logging logging_ = Logging::kUnknown;
  RingUse ring_{};
};

/// An event's engine words, each after a space: "", " held" or " miss vacuum=3".
std::string engine_words(EventKind kind, const RingUse& ring = {});

}  // namespace poolbench
