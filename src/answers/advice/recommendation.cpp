#include <fmt/format.h>

#include <cmath>
#include <functional>

#include "answers/advice/sizing.hpp"
#include "base/wording.hpp"

namespace poolbench {
namespace {

constexpr double kLeastSaving = 0.1;  // of today's reads
constexpr double kShareOfBest = 0.8;  // of the most that a size saves
constexpr double kTolerableRise = 0.05;
constexpr double kPoorModel = 0.05;
constexpr double kUnfitModel = 0.1;
constexpr double kCliffSaving = 0.5;   // of today's reads, in one step between sizes
constexpr double kCliffSteepness = 4;  // against the step before, frame for frame
constexpr double kMostUnseen = 0.25;   // of the pages that the trace has

double share_between(std::uint64_t part, std::uint64_t whole) {
  return static_cast<double>(part) / static_cast<double>(std::max<std::uint64_t>(whole, 1));
}

class Adviser {
 public:
  explicit Adviser(Sizing& sizing) : sizing_(sizing), sizes_(sizing.prediction.sizes) {}

  void advise() {
    std::string doubt = doubt_about_model();
    choose_course();
    if (const SizePrediction& size = sizes_[sizing_.recommended];
        doubt.empty() && sizing_.course == Course::kGrow && saving(size.high) <= 0) {
      doubt = fmt::format("{} may save {} of the reads, but its range includes no saving at all.",
                          size_text(size), percent_text(saving(size.reads), 0));
    }
    if (!doubt.empty()) {
      sizing_.course = Course::kCannotTell;
      sizing_.recommended = sizing_.today;
      sizing_.answer = "Cannot tell what size would be better, so none is recommended.";
      sizing_.reason = doubt + " The figures below are the model's, and may be far from the truth.";
    }
    sizing_.setting = setting_for(sizes_[sizing_.recommended]);
    if (sizing_.course == Course::kGrow) explain_growth();
    if (sizing_.course == Course::kKeep) explain_keeping();
    if (sizing_.course == Course::kRecordLonger) explain_shortness();
    note_start();
    note_model();
    sizing_.notes.emplace_back(
        "A read here is a miss in this pool. The kernel's cache may still serve it from memory.");
  }

 private:
  [[nodiscard]] double saving(std::uint64_t reads) const {
    return -sizing_.change_at(static_cast<double>(reads)).value_or(0);
  }
  [[nodiscard]] std::string size_text(const SizePrediction& size) const {
    return mebibytes_text(sizing_.bytes_of(size));
  }

  [[nodiscard]] std::string data_text() const {
    return mebibytes_text(static_cast<double>(sizing_.trace.distinct_pages * sizing_.page_size));
  }

  // Empty if nothing speaks against the model.
  [[nodiscard]] std::string doubt_about_model() const {
    const Prediction& all = sizing_.prediction;
    const std::uint64_t lost = sizing_.facts.lost_events.value_or(0);
    if (share_between(lost, sizing_.trace.references) > kUnfitModel) {
      return "The recording lost too many of its events.";
    }
    if (!sizing_.facts.doubts.empty()) return to_utf8(join(sizing_.facts.doubts, " "));
    if (!all.engine_reads) {
      if (sizing_.facts.estimate)
        return "A part of an estimate cannot be checked against the server's count.";
      const std::string& own = sizing_.facts.profile().policy;
      if (own.empty() || split(sizing_.policy, ':').front() == own) return "";
      return fmt::format("The engine's model is {}, and no count shows that {} fits it.", own,
                         sizing_.policy);
    }
    const auto [fewer, more] = std::minmax(all.model_reads, *all.engine_reads);
    if (share_between(more - fewer, *all.engine_reads) > kUnfitModel &&
        !sizing_.is_negligible(more)) {
      if (sizing_.facts.estimate) return blind_spot();
      return fmt::format("At the recorded size the model misses the engine's own count by over {}.",
                         percent_text(kUnfitModel, 0));
    }
    if (share_between(all.unmarked_new_pages, *all.engine_reads) > kUnfitModel) {
      return fmt::format(
          "The engine made {} without reading them, and the trace does not say which; record it "
          "again.",
          counted(all.unmarked_new_pages, "page"));
    }
    return "";
  }

  [[nodiscard]] std::string blind_spot() const {
    const Prediction& all = sizing_.prediction;
    const std::string gap =
        fmt::format("The estimate has {} of the reads that the server counted. ",
                    percent_text(share_between(all.model_reads, *all.engine_reads), 0));
    return gap +
           (all.model_reads < *all.engine_reads
                ? "Polls cannot see bulk loads, vacuums, temporary tables, scans in another "
                  "database than the one polled, or a pool that turns over between them."
                : "Polls are misled by bulk loads, a standby's replay of the log, and scans that "
                  "stop early; and a server counts a transaction's reads only at its end.");
  }

  void choose_course() {
    sizing_.recommended = best_ = largest_known_ = largest_weighed_ = sizing_.today;
    if (sizing_.holds_everything(sizing_.now())) return;
    if (!sizing_.knows_today()) {
      sizing_.course = Course::kRecordLonger;
      return;
    }
    for (std::size_t at = sizing_.today; at < sizes_.size(); ++at) {
      if (sizing_.is_too_short_for(sizes_[at])) break;
      largest_known_ = at;
      const bool is_near = sizes_[at].frames <= kNearFactor * sizing_.now().frames;
      if (!is_near && sizes_[largest_weighed_].frames <= kNearFactor * sizing_.now().frames &&
          is_worth_it(sizes_[best_])) {
        continue;
      }
      largest_weighed_ = at;
      if (sizes_[at].reads < sizes_[best_].reads) best_ = at;
    }
    if (sizing_.is_negligible(sizing_.now().high)) return;
    if (is_worth_it(sizes_[best_])) {
      sizing_.course = Course::kGrow;
      const double enough = kShareOfBest * saving(sizes_[best_].reads);
      while (!is_worth_it(sizes_[sizing_.recommended]) ||
             saving(sizes_[sizing_.recommended].reads) < enough) {
        ++sizing_.recommended;
      }
    } else if (largest_known_ + 1 < sizes_.size()) {
      sizing_.course = Course::kRecordLonger;
    }
  }

  [[nodiscard]] bool is_worth_it(const SizePrediction& size) const {
    return saving(size.reads) >= kLeastSaving;
  }

  // A sentence that begins with a space, or nothing.
  [[nodiscard]] std::string cliff() const {
    const auto fall_to = [&](std::size_t at) {
      return saving(sizes_[at].reads) - saving(sizes_[at - 1].reads);
    };
    const auto slope_to = [&](std::size_t at) {
      return fall_to(at) / (sizes_[at].frames - sizes_[at - 1].frames);
    };
    for (std::size_t at = std::max<std::size_t>(sizing_.today + 1, 2); at <= largest_known_; ++at) {
      if (fall_to(at) < kCliffSaving || slope_to(at) < kCliffSteepness * slope_to(at - 1)) continue;
      return fmt::format(
          " There is a cliff between {} and {}, where {} of today's reads fall away.",
          size_text(sizes_[at - 1]), size_text(sizes_[at]), percent_text(fall_to(at), 0));
    }
    return "";
  }

  [[nodiscard]] std::string setting_for(const SizePrediction& size) const {
    return sizing_.facts.profile().setting(size.frames, sizing_.page_size);
  }

  void explain_growth() {
    const SizePrediction& size = sizes_[sizing_.recommended];
    const std::string range = size.low == size.high
                                  ? ""
                                  : fmt::format(" ({} to {})", percent_text(saving(size.high), 0),
                                                percent_text(saving(size.low), 0));
    sizing_.answer = fmt::format(
        "{} {}: {} fewer reads{}, for {} more.", sizing_.facts.engine.empty() ? "Use" : "Set",
        sizing_.setting, percent_text(saving(size.reads), 0), range,
        mebibytes_text(sizing_.bytes_of(size) - sizing_.bytes_of(sizing_.now())));
    sizing_.reason = fmt::format(
        "The rule: of the sizes tried, the smallest that saves at least {} of the reads, and {} of "
        "what the best up to {} saves ({}).",
        percent_text(kLeastSaving, 0), percent_text(kShareOfBest, 0),
        size_text(sizes_[largest_weighed_]), percent_text(saving(sizes_[best_].reads), 0));
    sizing_.reason += cliff();
    const auto whole =
        std::ranges::find_if(sizes_, std::bind_front(&Sizing::holds_everything, &sizing_));
    if (whole != sizes_.end()) {
      sizing_.reason += fmt::format(" All {} that the trace touches fit in {}.", data_text(),
                                    counted(whole->frames, "frame"));
    }
  }

  void explain_keeping() {
    const SizePrediction& largest = sizes_[largest_known_];
    sizing_.answer = fmt::format("More will not help{}: keep {}.",
                                 sizing_.has_seen_the_data() ? "" : " this trace", sizing_.setting);
    if (sizing_.holds_everything(sizing_.now())) {
      sizing_.reason = fmt::format(
          "Everything fits: the trace touches {}, and reads no page twice.", data_text());
    } else if (sizing_.is_negligible(sizing_.now().high)) {
      if (is_worth_it(sizes_[best_]))
        sizing_.answer = "Reads are too rare for more to matter: keep " + sizing_.setting + ".";
      sizing_.reason = fmt::format(
          "Only {} of {} need a read today, which is under {}.", with_commas(sizing_.now().reads),
          counted(sizing_.references(), "reference"), percent_text(kNegligibleReads, 1));
    } else {
      const std::uint64_t bypassing = sizing_.facts.bypass_reads.value_or(0);
      sizing_.reason = fmt::format(
          "No size saves {} of the reads, not even {}, where the trace touches {}: {} of those "
          "left {}.",
          percent_text(kLeastSaving, 0), size_text(largest), data_text(),
          percent_text(share_between(std::max(largest.first_reads, bypassing), largest.reads), 0),
          bypassing > largest.first_reads ? "bypass the pool" : "are a page's first use");
    }
    if (!sizing_.has_seen_the_data() && !sizing_.facts.estimate) {
      sizing_.reason += " Many pages were used just once, so a longer trace may need more.";
    }
    for (std::size_t at = 0; at < sizing_.today; ++at) {
      const bool fits = sizing_.holds_everything(sizes_[at]);
      const bool adds_little =
          sizing_.knows_today() && !sizing_.is_too_short_for(sizes_[at]) &&
          share_between(sizes_[at].high, sizing_.now().reads) <= 1 + kTolerableRise;
      if (!sizing_.has_seen_the_data() || !(fits || adds_little)) continue;
      sizing_.reason +=
          fmt::format(" Less would do too: {} {}.", setting_for(sizes_[at]),
                      fits ? "holds it all"
                           : "adds at most " + percent_text(kTolerableRise, 0) + " to the reads");
      break;
    }
  }

  [[nodiscard]] std::string length_needed_for(const SizePrediction& size) const {
    const std::uint64_t recorded = sizing_.facts.frames.value_or(0);
    const std::uint64_t open = size.frames > recorded ? size.frames - recorded : size.frames;
    double times =
        std::max(2.0, share_between(kReadsPerUnknownPage * open, sizing_.prediction.model_reads));
    if (const auto& estimate = sizing_.facts.estimate) {
      times = std::max(times,
                       share_between(open, std::max(estimate->most_frames, recorded) - recorded));
    }
    times = std::ceil(times);
    const std::string length = sizing_.facts.duration
                                   ? "for about " + duration_text(*sizing_.facts.duration * times)
                                   : "about " + number_text(times) + " times as long";
    return fmt::format("To judge {}, record {}.", size_text(size), length);
  }

  void explain_shortness() {
    sizing_.answer = "The recording is too short to tell whether more memory would help.";
    sizing_.reason = "A pool of another size might have held many of its pages before it began. ";
    if (largest_known_ != sizing_.today) {
      sizing_.reason =
          fmt::format("No size up to {} saves {} of the reads. ", size_text(sizes_[largest_known_]),
                      percent_text(kLeastSaving, 0)) +
          sizing_.reason;
    }
    sizing_.reason += length_needed_for(sizes_[std::min(largest_known_ + 1, sizes_.size() - 1)]);
  }

  void note_start() {
    Words& notes = sizing_.notes;
    if (const auto& estimate = sizing_.facts.estimate) {
      notes.emplace_back(
          "The trace is an estimate from polls, so trust the ranges more than the figures.");
      if (!estimate->why_no_less.empty()) {
        notes.push_back(fmt::format(
            "Pools under {} cannot be judged: {}.",
            mebibytes_text(static_cast<double>(estimate->least_frames * sizing_.page_size)),
            to_utf8(estimate->why_no_less)));
      }
    }
    if (sizing_.course == Course::kGrow && largest_known_ + 1 < sizes_.size()) {
      notes.push_back(length_needed_for(sizes_[largest_known_ + 1]));
    }
    if (sizing_.prediction.start == Start::kWarm) {
      notes.emplace_back(
          "It began on a warm server. Ranges cover whatever another pool would have held by then.");
    } else {
      notes.push_back(fmt::format(
          "The pool starts {}, so {} of today's reads are a page's first use, which no size saves.",
          sizing_.prediction.start == Start::kCold ? "cold" : "empty",
          percent_text(share_between(sizing_.now().first_reads, sizing_.now().reads), 0)));
    }
    if (sizing_.prediction.start == Start::kEmpty && sizing_.facts.profile().may_start_warm) {
      notes.emplace_back(
          "The trace does not say which references missed. A warm server would read less.");
    }
    if (const auto bypassing = sizing_.facts.bypass_reads) {
      notes.push_back(
          fmt::format("At every size, {} bypass the pool.", counted(*bypassing, "read")));
    }
    if (sizing_.prediction.overlap_error >= kPoorModel) {
      notes.emplace_back(
          "Scans or bulk loads ran at once. Their timing changes the reads, so the ranges are "
          "wider.");
    }
    if (sizing_.is_today_assumed) {
      notes.emplace_back("Today's size is taken as 10% of the pages; give yours with --frames.");
    }
    if (const std::uint64_t lost = sizing_.facts.lost_events.value_or(0); lost != 0) {
      notes.push_back("The recording lost " + counted(lost, "event") +
                      ", so all these counts are too low.");
    }
  }

  void note_model() {
    const Prediction& prediction = sizing_.prediction;
    if (!prediction.engine_reads) {
      sizing_.notes.push_back("These are the exact misses of " + sizing_.policy +
                              " on the trace. No engine's own count checks them.");
      return;
    }
    const double error = (static_cast<double>(prediction.model_reads) -
                          static_cast<double>(*prediction.engine_reads)) /
                         std::max(static_cast<double>(*prediction.engine_reads), 1.0);
    sizing_.notes.push_back(fmt::format(
        "At the recorded size the model ({}) gives {}, and the engine counted {} ({}).{}",
        sizing_.policy, counted(prediction.model_reads, "read"),
        with_commas(*prediction.engine_reads), signed_percent_text(error, 1),
        std::abs(error) > kPoorModel && std::abs(error) <= kUnfitModel
            ? " That is a poor match, so trust only the ranges."
            : ""));
  }

  Sizing& sizing_;
  const std::vector<SizePrediction>& sizes_;
  std::size_t best_ = 0;
  std::size_t largest_known_ = 0;
  std::size_t largest_weighed_ = 0;  // by the rule, which looks far only if it has to
};

}  // namespace

bool Sizing::has_seen_the_data() const {
  return prediction.unseen_pages <= kMostUnseen * static_cast<double>(trace.distinct_pages);
}

bool Sizing::holds_everything(const SizePrediction& size) const {
  if (size.reads != size.first_reads) return false;
  const auto pages = static_cast<double>(trace.distinct_pages);
  if (prediction.start != Start::kWarm) return size.frames >= pages;
  // A warm pool also holds what was used before, and the estimate of that is a lower bound.
  return has_seen_the_data() && size.frames >= pages + 2 * prediction.unseen_pages;
}

bool Sizing::is_too_short_for(const SizePrediction& size) const {
  return is_start_decisive_for(size) && !holds_everything(size);
}

bool Sizing::is_start_decisive_for(const SizePrediction& size) const {
  if (prediction.start != Start::kWarm || is_negligible(size.high)) return false;
  return kReadsPerUnknownPage * size.unknown_start > std::max(now().reads, size.reads) ||
         (facts.estimate && size.frames > facts.estimate->most_frames);
}

std::optional<double> Sizing::change_at(double reads) const {
  if (now().reads == 0) return std::nullopt;
  return reads / static_cast<double>(now().reads) - 1;
}

void recommend(Sizing& sizing) { Adviser(sizing).advise(); }

}  // namespace poolbench
