// How much memory a workload needs: all that `advise` says, worked out once.
#pragma once

#include <optional>

#include "answers/advice/prediction.hpp"
#include "experiment/experiment.hpp"
#include "results/cell_result.hpp"

namespace poolbench {

/// A size is judged only if the recording has this many reads for each page that its start leaves
/// open.
inline constexpr std::uint64_t kReadsPerUnknownPage = 4;
/// Reads below this share of the references are not worth any memory.
inline constexpr double kNegligibleReads = 1e-3;

/// A size beyond this many times today's is recommended only if no nearer one will do.
inline constexpr double kNearFactor = 4;

enum class Course : std::uint8_t { kGrow, kKeep, kRecordLonger, kCannotTell };

struct Sizing {
  TraceSummary trace{};
  Facts facts{};
  std::uint64_t page_size = 0;
  std::string policy{};
  Prediction prediction{};
  std::size_t today = 0;  ///< among the sizes
  bool is_today_assumed = false;
  Words tables{};  ///< empty if the trace names none

  Course course = Course::kKeep;
  std::size_t recommended = 0;  ///< among the sizes; today's, unless it is to grow
  std::string setting{};        ///< for the recommended size
  std::string answer{};
  std::string reason{};
  Words notes{};

  [[nodiscard]] const SizePrediction& now() const { return prediction.sizes[today]; }
  [[nodiscard]] double bytes_of(const SizePrediction& size) const {
    return static_cast<double>(size.frames) * static_cast<double>(page_size);
  }
  [[nodiscard]] bool is_negligible(std::uint64_t reads) const {
    return static_cast<double>(reads) < kNegligibleReads * static_cast<double>(references());
  }
  /// An estimate has only those that left a mark, so there it is the engine's count.
  [[nodiscard]] std::uint64_t references() const {
    return facts.estimate ? facts.estimate->engine_references : trace.references;
  }
  /// Empty unless the recording has a duration.
  [[nodiscard]] std::optional<double> per_second(std::uint64_t reads) const {
    if (facts.duration.value_or(0) <= 0) return std::nullopt;
    return static_cast<double>(reads) / *facts.duration;
  }
  /// Whether the trace has probably touched nearly all the pages that its workload uses.
  [[nodiscard]] bool has_seen_the_data() const;
  /// Whether a pool of that size reads each page once at most.
  [[nodiscard]] bool holds_everything(const SizePrediction& size) const;
  [[nodiscard]] bool is_too_short_for(const SizePrediction& size) const;
  /// Whether today's reads are known well enough to measure others against.
  [[nodiscard]] bool knows_today() const { return !is_start_decisive_for(now()); }
  [[nodiscard]] bool is_start_decisive_for(const SizePrediction& size) const;
  /// The change from today's reads, as a share of them; empty if there are none today.
  [[nodiscard]] std::optional<double> change_at(double reads) const;
};

/// For the experiment's one trace, with its policy and size if it has them. Throws InputError.
Sizing size_pool(const Experiment& experiment);

/// Fills in the course, and all after it.
void recommend(Sizing& sizing);

/// One screen.
std::string render_sizing(const Sizing& sizing);
/// A result file without cells, which has `advice`, `sizes` and `tables`.
Json sizing_json(const Sizing& sizing, const Words& command);

}  // namespace poolbench
