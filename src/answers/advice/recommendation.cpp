#include <fmt/format.h>

#include <cmath>

#include "answers/advice/sizing.hpp"
#include "base/wording.hpp"

namespace poolbench {
namespace {

constexpr double kLeastSaving = 0.1;  // of today's reads
constexpr double kShareOfBest = 0.8;  // of the most that a size saves
constexpr double kTolerableRise = 0.05;
constexpr double kPoorModel = 0.05;

double share_between(std::uint64_t part, std::uint64_t whole) {
  return static_cast<double>(part) / static_cast<double>(std::max<std::uint64_t>(whole, 1));
}

class Adviser {
 public:
  explicit Adviser(Sizing& sizing) : sizing_(sizing), sizes_(sizing.prediction.sizes) {}

  void advise() {
    choose_course();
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

  void choose_course() {
    sizing_.recommended = best_ = sizing_.today;
    for (std::size_t at = sizing_.today; at < sizes_.size(); ++at) {
      if (sizing_.is_too_short_for(sizes_[at])) break;
      largest_known_ = at;
      if (sizes_[at].reads < sizes_[best_].reads) best_ = at;
    }
    if (sizing_.is_negligible(sizing_.now().reads)) return;
    if (saving(sizes_[best_].reads) >= kLeastSaving) {
      sizing_.course = Course::kGrow;
      const double enough = std::max(kLeastSaving, kShareOfBest * saving(sizes_[best_].reads));
      while (saving(sizes_[sizing_.recommended].reads) < enough) ++sizing_.recommended;
    } else if (largest_known_ + 1 < sizes_.size()) {
      sizing_.course = Course::kRecordLonger;
    }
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
        "The rule: the smallest size that saves at least {} of the reads, and {} of what the best "
        "size up to {} saves ({}).",
        percent_text(kLeastSaving, 0), percent_text(kShareOfBest, 0),
        size_text(sizes_[largest_known_]), percent_text(saving(sizes_[best_].reads), 0));
  }

  void explain_keeping() {
    const SizePrediction& largest = sizes_[largest_known_];
    sizing_.answer = fmt::format("More will not help: keep {}.", sizing_.setting);
    if (sizing_.is_negligible(sizing_.now().reads)) {
      sizing_.reason = fmt::format(
          "Only {} of {} need a read today, which is under {}.", with_commas(sizing_.now().reads),
          counted(sizing_.trace.references, "reference"), percent_text(kNegligibleReads, 1));
    } else {
      const double first = share_between(largest.first_reads, largest.reads);
      const std::string cause =
          first >= 0.5 ? percent_text(first, 0) + " of those left are a page's first use"
                       : "most of those left are of pages that come back only after more than that "
                         "has passed through the pool, as in a large scan";
      sizing_.reason = fmt::format("No size up to {} saves {} of the reads: {}.",
                                   size_text(largest), percent_text(kLeastSaving, 0), cause);
    }
    for (std::size_t at = 0; at < sizing_.today; ++at) {
      if (sizing_.is_too_short_for(sizes_[at]) ||
          share_between(sizes_[at].high, sizing_.now().reads) > 1 + kTolerableRise) {
        continue;
      }
      sizing_.reason += fmt::format(" Less would do too: {} adds at most {} to the reads.",
                                    setting_for(sizes_[at]), percent_text(kTolerableRise, 0));
      break;
    }
  }

  [[nodiscard]] std::string length_needed_for(const SizePrediction& size) const {
    const std::uint64_t extra = size.frames - std::min(size.frames, sizing_.now().frames);
    const double times =
        std::ceil(std::max(2.0, share_between(kReadsPerUnknownPage * extra, sizing_.now().reads)));
    const std::string length = sizing_.facts.duration
                                   ? "for about " + duration_text(*sizing_.facts.duration * times)
                                   : "about " + number_text(times) + " times as long";
    return fmt::format("To judge {}, record {}.", size_text(size), length);
  }

  void explain_shortness() {
    sizing_.answer = "The recording is too short to tell whether more memory would help.";
    sizing_.reason = fmt::format(
        "It has only {}, and a larger pool might have held many of those pages before it began. {}",
        counted(sizing_.now().reads, "read"),
        length_needed_for(sizes_[std::min(largest_known_ + 2, sizes_.size() - 1)]));
  }

  void note_start() {
    Words& notes = sizing_.notes;
    if (sizing_.course == Course::kGrow && largest_known_ + 1 < sizes_.size()) {
      notes.push_back("The recording is too short to tell what larger sizes would save. " +
                      length_needed_for(sizes_.back()));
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
        std::abs(error) > kPoorModel ? " That is a poor match, so trust only the ranges." : ""));
  }

  Sizing& sizing_;
  const std::vector<SizePrediction>& sizes_;
  std::size_t best_ = 0;
  std::size_t largest_known_ = 0;
};

}  // namespace

bool Sizing::is_too_short_for(const SizePrediction& size) const {
  return prediction.start == Start::kWarm && !is_negligible(size.high) &&
         kReadsPerUnknownPage * size.unknown_start > std::max(now().reads, size.reads);
}

std::optional<double> Sizing::change_at(double reads) const {
  if (now().reads == 0) return std::nullopt;
  return reads / static_cast<double>(now().reads) - 1;
}

void recommend(Sizing& sizing) { Adviser(sizing).advise(); }

}  // namespace poolbench
