#include "sources/delimited/event_words.hpp"

#include <algorithm>

#include "base/words.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> spellings) {
  return std::ranges::any_of(spellings, [&](std::string_view spelling) {
    return word.size() == spelling.size() && equals_ignoring_case(word, spelling);
  });
}

}  // namespace

bool EventWords::try_add(std::string_view word) {
  if (is_one_of(word, {"r", "read"})) return set_once(is_write_, false, word);
  if (is_one_of(word, {"w", "write"})) return set_once(is_write_, true, word);
  if (is_one_of(word, {"love"})) return set_once(hint_, Hint::kLove, word);
  if (is_one_of(word, {"hate"})) return set_once(hint_, Hint::kHate, word);
  if (is_one_of(word, {"pin"})) return set_once(action_, Action::kPin, word);
  if (is_one_of(word, {"unpin"})) return set_once(action_, Action::kUnpin, word);
  if (is_one_of(word, {"delete"})) return set_once(action_, Action::kDelete, word);
  return false;
}

void EventWords::add(std::string_view word) {
  if (try_add(word) || engine_.try_add(word)) return;
  throw InputError(
      unknown_name("word", word, {"read", "write", "love", "hate", "pin", "unpin", "delete"}));
}

void EventWords::set_write(bool is_write, std::string_view word) {
  set_once(is_write_, is_write, word);
}

void EventWords::add_engine_words(std::string_view words) {
  for (const std::string& word : split(words, ' ')) {
    if (word.empty() || engine_.try_add(word)) continue;
    throw InputError(unknown_name("word", word,
                                  {"held", "miss", "new", "scan=N", "load=N", "vacuum=N", "table=N",
                                   "ring=N", "backends=N"}));
  }
}

EventKind EventWords::kind() const {
  if (action_ == Action::kDelete) {
    if (is_write_ == true) throw InputError("a delete cannot also be a write");
    return engine_.added_to({Action::kDelete, false});
  }
  return engine_.added_to({action_.value_or(Action::kReference), is_write_.value_or(false),
                           hint_.value_or(Hint::kLove)});
}

bool is_text_event(const Fields& words) {
  return std::all_of(words.begin() + (words.size() != 0 ? 1 : 0), words.end(),
                     [](std::string_view word) {
                       return EventWords().try_add(word) || EngineWords::is_one(word);
                     });
}

}  // namespace poolbench
