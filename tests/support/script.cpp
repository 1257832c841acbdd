#include "tests/support/script.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "poolbench/toolkit/random.hpp"

namespace poolbench::test {
namespace {

template <class... Values>
double one_of(Random& random, Values... values) {
  return std::array{static_cast<double>(values)...}[random.below(sizeof...(values))];
}

// Phases of repeats, hot pages, runs and noise, so that every segment and ghost list gets used.
class PagePicker {
 public:
  PagePicker(const Script& script, Random& random)
      : frames_(script.frames), pages_(script.pages), random_(random) {}

  std::uint32_t next() {
    if (random_.below(4 * frames_ + 10) == 0) {
      hot_start_ = random_.chance(0.5) ? hot_start_ : random_.below(pages_);
      hot_share_ = one_of(random_, 0, 0.5, 0.9);
      run_share_ = one_of(random_, 0, 0.3, 1);
    }
    if (random_.chance(0.1)) return last_;
    if (random_.chance(hot_share_)) {
      last_ = (hot_start_ + random_.below(1 + random_.below(frames_ + 2))) % pages_;
    } else {
      last_ = random_.chance(run_share_) ? run_++ % pages_ : random_.below(pages_);
    }
    return last_;
  }

 private:
  std::uint32_t frames_;
  std::uint32_t pages_;
  Random& random_;
  std::uint32_t hot_start_ = 0;
  std::uint32_t run_ = 0;
  std::uint32_t last_ = 0;
  double hot_share_ = 0.5;
  double run_share_ = 0.3;
};

}  // namespace

void Script::annotate() {
  std::map<std::uint32_t, int> pins;
  std::map<std::uint32_t, Step*> latest;
  std::uint32_t time = 0;
  for (Step& step : steps) {
    const bool pinned = pins.contains(step.page);
    step.next_use = 0;
    switch (step.call) {
      case Call::kUnpin: step.refused = !pinned; break;
      case Call::kDelete: step.refused = pinned; break;
      case Call::kFlushAll: step.refused = false; break;
      default: step.refused = !pinned && pins.size() == frames;
    }
    if (step.refused) continue;
    if (step.call == Call::kPin) ++pins[step.page];
    if (step.call == Call::kUnpin && --pins[step.page] == 0) pins.erase(step.page);
    if (step.call == Call::kDelete) latest.erase(step.page);
    if (step.is_reference()) {
      ++time;
      if (latest.contains(step.page)) latest[step.page]->next_use = time;
      latest[step.page] = &step;
    }
  }
}

std::string Script::text() const {
  constexpr std::array kWords{"", "pin ", "unpin ", "delete ", "flush-all "};
  constexpr std::size_t kMostShown = 200;
  std::string result = std::to_string(frames) + " frames, seed " + std::to_string(seed) + ":";
  for (std::size_t at = 0; at < std::min(steps.size(), kMostShown); ++at) {
    const Step& step = steps[at];
    result += std::string(" ") + kWords[static_cast<std::size_t>(step.call)] +
              std::to_string(step.page) + (step.write ? " write" : "") +
              (step.hint == Hint::kHate ? " hate;" : ";");
  }
  return result + (steps.size() > kMostShown ? " ..." : "");
}

Script random_script(const Shape& shape, std::uint32_t frames, std::uint64_t seed) {
  Random random(~seed);
  const auto pages = static_cast<std::uint32_t>(frames * one_of(random, 1.3, 2, 3, 6)) + 2;
  Script script{frames, pages, seed, {}};
  const double writes = one_of(random, 0, 0.2, 0.7);
  const double hates = one_of(random, 0, 0.3, 0.9);
  const double deletes = one_of(random, 0, 0.01, 0.1);
  const double pins = shape.pins ? one_of(random, 0, 0.05, 0.3) : 0;
  const double usual_pins = frames * one_of(random, 0.2, 0.7, 2);

  PagePicker picker(script, random);
  std::vector<std::uint32_t> held;
  while (script.steps.size() < shape.steps) {
    Step step{.page = picker.next(),
              .write = random.chance(writes),
              .hint = random.chance(hates) ? Hint::kHate : Hint::kLove};
    if (random.chance(pins * static_cast<double>(held.size()) / usual_pins)) {
      step.call = Call::kUnpin;
      std::swap(held[random.below(held.size())], held.back());
      step.page = held.back();
      held.pop_back();
    } else if (random.chance(pins)) {
      step.call = Call::kPin;
      held.push_back(step.page);
    } else if (random.chance(deletes)) {
      step.call = Call::kDelete;
    } else if (random.chance(writes / (10 + frames))) {
      step.call = Call::kFlushAll;
    }
    script.steps.push_back(step);
  }
  script.annotate();
  return script;
}

}  // namespace poolbench::test
