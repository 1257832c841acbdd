#include "record/polls/hand_passes.hpp"

#include <algorithm>

namespace poolbench::postgres {
namespace {

struct SparedArc {
  double score = 0;
  std::size_t first = 0;
  std::size_t count = 0;
};

SparedArc best_stretch(const std::vector<double>& scores, double sign) {
  SparedArc best;
  SparedArc own;
  for (std::size_t at = 0; at < scores.size(); ++at) {
    if (own.score <= 0) own = {0, at, 0};
    own.score += sign * scores[at];
    ++own.count;
    if (own.score > best.score) best = own;
  }
  return best;
}

// An arc that goes round the end is all but the worst stretch.
SparedArc best_arc(const std::vector<double>& scores) {
  double total = 0;
  for (const double score : scores) total += score;
  const SparedArc plain = best_stretch(scores, 1);
  const SparedArc worst = best_stretch(scores, -1);
  if (plain.score >= total + worst.score) return plain;
  return {total + worst.score, (worst.first + worst.count) % scores.size(),
          scores.size() - worst.count};
}

}  // namespace

// A frame that proves another pass speaks against an arc. One that could have and did not speaks
// for it, by the chance that it would have.
HandPasses::HandPasses(std::span<const FrameEvidence> evidence, std::uint32_t buffers)
    : buffers_(buffers), spared_(buffers) {
  constexpr std::ptrdiff_t kLeastProof = 4;  // a poll takes time, so a few frames may mislead
  constexpr double kAgainst = -4;
  constexpr double kLeastScore = 8;
  std::vector<double> scores(evidence.size());
  for (;; ++laps_) {
    const auto proving =
        std::ranges::count_if(evidence, [&](auto frame) { return frame.passes > laps_; });
    if (proving < kLeastProof) return;
    const auto able =
        std::ranges::count_if(evidence, [&](auto frame) { return frame.usage >= laps_; });
    const double chance = static_cast<double>(proving) / static_cast<double>(able);
    std::ranges::transform(evidence, scores.begin(), [&](const FrameEvidence& frame) {
      return frame.passes > laps_ ? kAgainst : frame.usage >= laps_ ? chance : 0;
    });
    const SparedArc arc = best_arc(scores);
    // Where the hand has hardly moved, the chance is small, but the arc is most of the pool.
    if (arc.score <= kLeastScore && 2 * arc.count <= scores.size()) continue;
    spared_from_ = evidence[arc.first].buffer;
    const std::uint32_t last = evidence[(arc.first + arc.count - 1) % evidence.size()].buffer;
    spared_ = (last + buffers_ - spared_from_) % buffers_ + 1;
    return;
  }
}

}  // namespace poolbench::postgres
