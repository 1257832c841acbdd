#include "answers/check/script.hpp"

#include <algorithm>

namespace poolbench {
namespace {

class Shrinker {
 public:
  Shrinker(CheckScript script, const std::function<bool(const CheckScript&)>& still_fails)
      : best_(std::move(script)), still_fails_(still_fails) {}

  CheckScript run() {
    do {
      has_shrunk_ = false;
      drop_frames();
      drop_runs();
      drop_pages();
      make_plain();
    } while (has_shrunk_);
    return best_;
  }

 private:
  static constexpr unsigned kMostTries = 3000;

  bool accept(std::uint32_t frames, const CheckScript::Events& events) {
    if (frames == 0 || tries_ == kMostTries) return false;
    CheckScript candidate(frames, events);
    if (candidate.events().empty()) return false;
    ++tries_;
    if (!still_fails_(candidate)) return false;
    best_ = std::move(candidate);
    return has_shrunk_ = true;
  }

  void drop_frames() {
    for (std::uint32_t frames = 1; frames < best_.frames(); frames += 1 + frames / 8) {
      accept(frames, best_.events());
    }
  }

  void drop_runs() {
    for (std::size_t length = (best_.events().size() + 1) / 2; length != 0; length /= 2) {
      for (std::size_t end = best_.events().size(); end != 0; end -= std::min(end, length)) {
        CheckScript::Events events = best_.events();
        const auto last = events.begin() + std::min(end, events.size());
        events.erase(last - std::min<std::size_t>(length, last - events.begin()), last);
        accept(best_.frames(), events);
      }
    }
  }

  // A page that only fills a frame can go together with that frame.
  void drop_pages() {
    for (std::uint32_t page = best_.pages(); page-- != 0;) {
      CheckScript::Events events = best_.events();
      const auto is_of_page = [&](const auto& event) { return index(event.page) == page; };
      if (std::erase_if(events, is_of_page) == 0) continue;
      if (!accept(best_.frames() - 1, events)) accept(best_.frames(), events);
    }
  }

  void make_plain() {
    for (std::size_t at = 0; at < best_.events().size(); ++at) {
      const EventKind kind = best_.events()[at].kind;
      const Action plain = kind.is_reference() ? Action::kReference : kind.action();
      for (const EventKind plainer :
           {EventKind(plain, kind.is_write(), kind.hint()),
            EventKind(kind.action(), false, kind.hint()), kind.with(Hint::kLove)}) {
        if (plainer == kind) continue;
        CheckScript::Events events = best_.events();
        events[at].kind = plainer;
        if (accept(best_.frames(), events)) break;
      }
    }
  }

  CheckScript best_;
  const std::function<bool(const CheckScript&)>& still_fails_;
  unsigned tries_ = 0;
  bool has_shrunk_ = false;
};

}  // namespace

CheckScript shrink(CheckScript script, const std::function<bool(const CheckScript&)>& still_fails) {
  return Shrinker(std::move(script), still_fails).run();
}

}  // namespace poolbench
