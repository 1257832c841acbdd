#include "trace/engine_words.hpp"

#include <fmt/format.h>

#include <array>
#include <limits>

#include "base/numbers.hpp"

namespace poolbench {
namespace {

// In the order of RingKind.
constexpr std::array<std::string_view, 4> kRingWords{"", "scan", "load", "vacuum"};

constexpr std::uint32_t usual_frames(RingKind kind) {
  return kind == RingKind::kLoad ? kLoadRing : kSmallRing;
}

template <class Number>
bool set_number(Number& slot, std::string_view word) {
  constexpr std::uint64_t kLargest = std::numeric_limits<Number>::max();
  const std::uint64_t number = try_whole_number(word.substr(word.find('=') + 1)).value_or(0);
  if (number == 0 || number > kLargest) {
    throw InputError(fmt::format("{} needs a number from 1 to {}", in_quotes(word), kLargest));
  }
  return set_once(slot, static_cast<Number>(number), word);
}

}  // namespace

bool EngineWords::try_add(std::string_view word) {
  const std::size_t equals = word.find('=');
  const auto is = [key = word.substr(0, equals)](std::string_view spelling) {
    return key.size() == spelling.size() && equals_ignoring_case(key, spelling);
  };
  const auto take = [&] {
    if (equals == std::string_view::npos) {
      if (is("held")) return is_held_ = true;
      if (is("logged")) return set_once(logging_, Logging::kLogged, word);
      if (is("unlogged")) return set_once(logging_, Logging::kUnlogged, word);
      if (is("miss")) return set_once(origin_, Origin::kRead, word);
      return is("new") && set_once(origin_, Origin::kNew, word);
    }
    for (const RingKind kind : {RingKind::kScan, RingKind::kLoad, RingKind::kVacuum}) {
      if (!is(kRingWords[static_cast<std::size_t>(kind)])) continue;
      return set_once(ring_.kind, kind, word) && set_number(ring_.id, word);
    }
    if (is("table")) return set_number(ring_.table_pages, word);
    if (is("ring")) return set_number(ring_.frames, word);
    return is("backends") && set_number(ring_.backends, word);
  };
  if (!take()) return false;
  is_empty_ = false;
  return true;
}

bool EngineWords::is_one(std::string_view word) try {
  return EngineWords().try_add(word);
} catch (const InputError&) {
  return false;
}

EventKind EngineWords::checked_and_added_to(EventKind plain) const {
  if (!plain.is_reference()) {
    throw InputError("held, miss, new and a ring's words go only with a reference or a pin");
  }
  if (ring_.id == 0 && ring_ != RingUse{}) {
    throw InputError("table=, ring= and backends= go only with scan=, load= or vacuum=");
  }
  const EventKind kind = (is_held_ ? plain.as_held() : plain).with(origin_);
  if (logging_ == Logging::kUnknown) return kind;
  if (!plain.is_write()) throw InputError("logged and unlogged go only with a write");
  return kind.as_logged(logging_ == Logging::kLogged);
}

RingUse EngineWords::ring() const {
  RingUse ring = ring_;
  if (ring.id != 0 && ring.frames == 0) ring.frames = usual_frames(ring.kind);
  return ring;
}

std::string engine_words(EventKind kind, const RingUse& ring) {
  constexpr std::array kOrigins{"", " miss", " new"};
  std::string words = kind.is_held() ? " held" : "";
  words += kOrigins[static_cast<std::size_t>(kind.origin())];
  if (kind.logging() != Logging::kUnknown) words += kind.is_held() ? " unlogged" : " logged";
  if (ring.id == 0) return words;
  words += fmt::format(" {}={}", kRingWords[static_cast<std::size_t>(ring.kind)], ring.id);
  if (ring.table_pages != 0) words += fmt::format(" table={}", ring.table_pages);
  if (ring.frames != usual_frames(ring.kind)) words += fmt::format(" ring={}", ring.frames);
  if (ring.backends != 0) words += fmt::format(" backends={}", ring.backends);
  return words;
}

}  // namespace poolbench
