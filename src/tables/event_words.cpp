#include "tables/event_words.hpp"

#include <algorithm>
#include <array>

#include "base/words.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

template <class Value>
bool settle(std::optional<Value>& slot, Value value, std::string_view word) {
  if (slot && *slot != value) throw InputError(in_quotes(word) + " contradicts an earlier word");
  slot = value;
  return true;
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> spellings) {
  return std::any_of(spellings.begin(), spellings.end(), [&](std::string_view spelling) {
    return word.size() == spelling.size() && equals_ignoring_case(word, spelling);
  });
}

}  // namespace

bool EventWords::try_add(std::string_view word) {
  if (is_one_of(word, {"r", "read"})) return settle(is_write_, false, word);
  if (is_one_of(word, {"w", "write"})) return settle(is_write_, true, word);
  if (is_one_of(word, {"love"})) return settle(hint_, Hint::kLove, word);
  if (is_one_of(word, {"hate"})) return settle(hint_, Hint::kHate, word);
  if (is_one_of(word, {"pin"})) return settle(action_, Action::kPin, word);
  if (is_one_of(word, {"unpin"})) return settle(action_, Action::kUnpin, word);
  if (is_one_of(word, {"delete"})) return settle(action_, Action::kDelete, word);
  return false;
}

void EventWords::add(std::string_view word) {
  if (try_add(word) || engine_.try_add(word)) return;
  throw InputError(
      unknown_name("word", word, {"read", "write", "love", "hate", "pin", "unpin", "delete"}));
}

void EventWords::add_engine_words(std::string_view words) {
  for (const std::string& word : split(words, ' ')) {
    if (word.empty() || engine_.try_add(word)) continue;
    throw InputError(unknown_name("word", word,
                                  {"held", "miss", "new", "scan=N", "load=N", "vacuum=N", "table=N",
                                   "ring=N", "backends=N"}));
  }
}

void EventWords::add_operation(std::string_view word) {
  if (try_add(word) || is_one_of(word, {"reference"})) return;
  std::string_view code = word;
  if (code.starts_with("0x") || code.starts_with("0X")) code.remove_prefix(2);
  if (code.ends_with(".0") || code.ends_with(",0")) code.remove_suffix(2);
  // The codes are SCSI's READ and WRITE, with commands of 10, 12 and 16 bytes.
  const bool reads = is_one_of(code, {"0", "false", "no", "get", "28", "a8", "88"});
  if (!reads && !is_one_of(code, {"1", "true", "yes", "set", "put", "2a", "aa", "8a"})) {
    throw InputError("unknown operation " + in_quotes(word) +
                     "; expected r or w, read or write, false or true, 0 or 1, 28 or 2a "
                     "(--columns op=none reads a CSV without operations)");
  }
  settle(is_write_, !reads, word);
}

EventKind EventWords::kind() const {
  if (action_ == Action::kDelete) {
    if (is_write_ == true) throw InputError("a delete cannot also be a write");
    return engine_.added_to({Action::kDelete, false});
  }
  return engine_.added_to({action_.value_or(Action::kReference), is_write_.value_or(false),
                           hint_.value_or(Hint::kLove)});
}

bool is_text_event(const Cells& words) {
  return std::all_of(words.begin() + (words.size() != 0 ? 1 : 0), words.end(),
                     [](std::string_view word) {
                       return EventWords().try_add(word) || EngineWords::is_one(word);
                     });
}

std::string kind_words(EventKind kind) {
  constexpr std::array kActions{"", " pin", " unpin", " delete"};
  return std::string(kActions[static_cast<std::size_t>(kind.action())]) +
         (kind.is_write() ? " w" : "") + (kind.hint() == Hint::kHate ? " hate" : "");
}

const std::string& LineEndings::of(EventKind kind, const RingUse& ring) {
  std::string& ending = ring.id == 0 ? by_kind_[kind.bits()] : with_ring_;
  if (ending.empty() || ring.id != 0) ending = kind_words(kind) + engine_words(kind, ring) + '\n';
  return ending;
}

}  // namespace poolbench
