#include "answers/why/reason.hpp"

#include <fmt/format.h>

#include <numeric>

#include "base/wording.hpp"

namespace poolbench {
namespace {

constexpr double kMost = 0.6;  // the share that a cause must account for

double share_in(std::uint64_t part, std::uint64_t whole) {
  return static_cast<double>(part) / static_cast<double>(std::max<std::uint64_t>(whole, 1));
}

std::string times_text(std::uint64_t uses) { return uses == 1 ? "once" : counted(uses, "time"); }

struct Cause {
  std::string name;
  std::string reason;
};

class Reasoner {
 public:
  Reasoner(const Why& why, const CellResult& cell)
      : why_(why), cell_(cell), better_(why.better), worse_(why.worse) {
    for (const KeptAlone& kept : worse_.kept) all_idle_ += kept.idle_share;
  }

  [[nodiscard]] Cause cause() const {
    for (const auto test :
         {&Reasoner::no_difference, &Reasoner::loop, &Reasoner::last_use, &Reasoner::popularity}) {
      if (const std::optional<Cause> found = (this->*test)()) return *found;
    }
    return {
        "none",
        "No one cause stands out: no sign of scans, loops, bursts or rare pages is clear enough."};
  }

  // Any two policies trade hits, and the best of many may lead by luck.
  [[nodiscard]] std::optional<Cause> no_difference() const {
    constexpr double kDeviations = 4;
    const WhyPart whole{.only_better_hits = better_.only_hits, .only_worse_hits = worse_.only_hits};
    if (better_.only_hits == 0)
      return {{"none", "Nothing stands out: they hit on the same references."}};
    if (whole.difference() > kDeviations * whole.deviation()) return std::nullopt;
    return {
        {"none",
         fmt::format(
             "Nothing stands out: with {} that only one of them hit, a lead of {} may be chance.",
             counted(better_.only_hits + worse_.only_hits, "reference"),
             rounded_text(whole.difference()))}};
  }

 private:
  [[nodiscard]] std::optional<Cause> loop() const {
    const WhyPart loops{.only_better_hits = better_.only_loop_hits,
                        .only_worse_hits = worse_.only_loop_hits};
    if (share_of_difference(loops, why_) < kMost ||
        share_in(better_.only_loop_hits, better_.only_hits) < kMost) {
      return std::nullopt;
    }
    const std::uint64_t least = better_.loop_distances.front();
    const std::uint64_t most = better_.loop_distances.back();
    const std::string subject =
        4 * most <= 5 * least ? "A loop over about " + counted((least + most) / 2, "page") + " is"
                              : fmt::format("Loops, mostly over {} to {} pages, are",
                                            with_commas(least), with_commas(most));
    return {
        {"loop", fmt::format("{} {}longer than the pool: {} evicts pages before they come round, "
                             "and hits {} of them, where {} keeps a part, and hits {}.",
                             subject, most <= 2 * cell_.frames ? "just " : "", worse_.policy,
                             percent_text(share_in(worse_.loop_hits, why_.loop_references), 0),
                             better_.policy,
                             percent_text(share_in(better_.loop_hits, why_.loop_references), 0))}};
  }

  // One kind of page must make up most of what the worse kept in vain, and few of the better's
  // hits.
  [[nodiscard]] std::optional<Cause> last_use() const {
    const auto kind =
        std::ranges::max_element(worse_.kept, {}, &KeptAlone::idle_share) - worse_.kept.begin();
    const double idle = worse_.kept[kind].idle_share;
    if (all_idle_ == 0 || idle < kMost * all_idle_ ||
        2 * share_in(better_.kept[kind].hits, better_.only_hits) > idle / all_idle_) {
      return std::nullopt;
    }
    if (kind == kOnce && popularity()) return std::nullopt;  // which says more
    const std::string& name = worse_.policy;
    const std::array<Cause, kLastUses> causes{
        {{"scans", fmt::format("Scans push out {}'s hot set", name)},
         {"single uses", fmt::format("Pages that come for a single use crowd {}'s pool", name)},
         {"bursts",
          fmt::format("Bursts fill {}'s pool with cold pages, as if they were hot", name)},
         {"stale pages",
          fmt::format("{} holds on to pages that were in use and have gone cold", name)}}};
    return {
        {causes[kind].name,
         fmt::format("{}: {} of its frames hold such pages in vain, while {} keeps others, and "
                     "hits {} of them.",
                     causes[kind].reason, percent_text(idle, idle < 0.01 ? 2 : 0), better_.policy,
                     with_commas(better_.only_hits - better_.kept[kind].hits))}};
  }

  [[nodiscard]] std::optional<Cause> popularity() const {
    const auto [fewer, more] = std::minmax(better_.uses_when_hit, worse_.uses_when_idle);
    if (fewer == 0 || more < 2 * fewer) return std::nullopt;
    const bool keeps_rare = worse_.uses_when_idle == fewer;
    // Under any policy, hits fall on the more popular pages. So like must differ from like too.
    const auto differ = [&](std::uint64_t own, std::uint64_t other) {
      return own != 0 && other != 0 && (keeps_rare ? 2 * own >= 3 * other : 2 * other >= 3 * own);
    };
    if (worse_.only_hits != 0 && !differ(better_.uses_when_hit, worse_.uses_when_hit) &&
        !differ(better_.uses_when_idle, worse_.uses_when_idle)) {
      return std::nullopt;
    }
    return {{keeps_rare ? "rare pages" : "stale pages",
             fmt::format("{} {}: those that it kept in vain had typically been used {}, and those "
                         "that only {} hit, {}.",
                         worse_.policy,
                         keeps_rare ? "lets rare pages push out popular ones"
                                    : "holds on to pages that were popular and have gone cold",
                         times_text(worse_.uses_when_idle), better_.policy,
                         times_text(better_.uses_when_hit))}};
  }

  const Why& why_;
  const CellResult& cell_;
  const WhySide& better_;
  const WhySide& worse_;
  double all_idle_ = 0;  // of the worse
};

}  // namespace

double share_of_difference(const WhyPart& part, const Why& why) {
  return part.difference() /
         std::max(static_cast<double>(why.worse.misses - why.better.misses), 1.0);
}

std::string part_words(const WhyPart& part) {
  if (part.by == kBreakdownNames[kByReuse]) return "reuse distances of " + part.name + " the pool";
  if (part.by == kBreakdownNames[kByTime]) return "references " + part.name;
  return part.by == kBreakdownNames[kByRange] ? "pages " + part.name : part.name;
}

void give_reason(Why& why, const CellResult& cell) {
  constexpr double kMostOffset = 1.25;  // a part with more of it is half the story: others undo it
  const Cause cause = Reasoner(why, cell).cause();
  why.cause = cause.name;
  why.reason =
      cause.reason + (cell.reads_future ? " But " + why.better.policy + " reads the future." : "");
  if (Reasoner(why, cell).no_difference()) why.parts.clear();
  // The reuse distance says how the two differ, and the others say where.
  const WhyPart* narrowest = nullptr;
  for (const WhyPart& part : why.parts) {
    if (part.by == kBreakdownNames[kByReuse]) continue;
    if (share_of_difference(part, why) > kMostOffset) continue;
    const bool is_narrower = narrowest == nullptr || part.references <= narrowest->references;
    if (is_narrower || part.by == kBreakdownNames[kByTable]) narrowest = &part;
  }
  if (narrowest == nullptr) return;
  why.place = fmt::format("The difference lies {}in {}, with {} of the references.",
                          share_of_difference(*narrowest, why) < 0.95 ? "mostly " : "",
                          part_words(*narrowest),
                          percent_text(share_in(narrowest->references, cell.references), 0));
}

}  // namespace poolbench
