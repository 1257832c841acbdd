#pragma once

#include <optional>
#include <string_view>

#include "base/events.hpp"
#include "sources/delimited/fields.hpp"
#include "trace/engine_words.hpp"

namespace poolbench {

/// Gathers the words that describe one event, in any order and case. Words that contradict each
/// other throw InputError.
class EventWords {
 public:
  /// Takes a word of the text format, other than an engine word. False for any other word.
  bool try_add(std::string_view word);
  /// Throws InputError for an unknown word.
  void add(std::string_view word);
  /// Marks a read or a write that the caller has recognised. `word` is for the error message.
  void set_write(bool is_write, std::string_view word);
  /// Takes any number of engine words, with spaces between them.
  void add_engine_words(std::string_view words);

  [[nodiscard]] EventKind kind() const;
  [[nodiscard]] RingUse ring() const { return engine_.ring(); }

 private:
  std::optional<Action> action_;
  std::optional<bool> is_write_;
  std::optional<Hint> hint_;
  EngineWords engine_;
};

/// Whether every word after the first is one of the text format's.
bool is_text_event(const Fields& words);

}  // namespace poolbench
