#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "base/events.hpp"
#include "tables/cells.hpp"
#include "tables/engine_words.hpp"

namespace poolbench {

/// Gathers the words that describe one event, in any order and case. Words that contradict each
/// other throw InputError.
class EventWords {
 public:
  /// Takes a word of the text format other than an engine's, and says whether it is one.
  bool try_add(std::string_view word);
  /// Throws InputError for an unknown word.
  void add(std::string_view word);
  /// Any number of an engine's words, with spaces between them.
  void add_engine_words(std::string_view words);
  /// Also takes the other spellings that tables use for an operation, such as "1" and "2a".
  void add_operation(std::string_view word);

  [[nodiscard]] EventKind kind() const;
  [[nodiscard]] RingUse ring() const { return engine_.ring(); }

 private:
  std::optional<Action> action_;
  std::optional<bool> is_write_;
  std::optional<Hint> hint_;
  EngineWords engine_;
};

/// Whether every word after the first is one of the text format's.
bool is_text_event(const Cells& words);

/// As the text format writes it after the page: "", " w hate", " pin".
std::string kind_words(EventKind kind);

/// All that follows the page on a line of the text format, with the newline.
class LineEndings {
 public:
  /// It lasts until the next call.
  const std::string& of(EventKind kind, const RingUse& ring);

 private:
  std::array<std::string, EventKind::kValues> by_kind_;
  std::string with_ring_;
};

}  // namespace poolbench
