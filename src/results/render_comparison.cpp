#include <fmt/format.h>

#include <array>
#include <cmath>
#include <optional>

#include "results/sections.hpp"

namespace poolbench {
namespace {

std::string bar_of(double ratio) {
  constexpr int kWidth = 10;
  constexpr std::array kEighths{"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
  const long eighths = std::lround(ratio * kWidth * 8);
  std::string bar;
  for (long cell = 0; cell < eighths / 8; ++cell) bar += "█";
  return bar + kEighths[eighths % 8];
}

// The runs at one pool size, which compete with each other.
class Rivals {
 public:
  explicit Rivals(const Runs& runs) {
    for (const Json* run : runs) {
      if (run->contains("error")) continue;
      if (run->at("policy") == "lru") lru_hits_ = run->at("hits").get<double>();
      if (run->at("policy") == "opt") opt_hits_ = run->at("hits").get<double>();
      if (run->at("reads_future") == false) practical_.push_back(run);
    }
  }

  /// "*" if no practical policy has less of it, and some have more.
  [[nodiscard]] std::string mark(const Json& run, const char* field) const {
    const auto beats = [&](const Json* other) { return run.at(field) < other->at(field); };
    const auto loses = [&](const Json* other) { return other->at(field) < run.at(field); };
    const bool is_best = run.at("reads_future") == false &&
                         std::none_of(practical_.begin(), practical_.end(), loses) &&
                         std::any_of(practical_.begin(), practical_.end(), beats);
    return is_best ? "*" : "";
  }

  [[nodiscard]] std::string gap_closed(const Json& run) const {
    if (!lru_hits_ || !opt_hits_ || *opt_hits_ <= *lru_hits_) return "";
    return percent_text((run.at("hits").get<double>() - *lru_hits_) / (*opt_hits_ - *lru_hits_), 0);
  }

 private:
  Runs practical_;
  std::optional<double> lru_hits_;
  std::optional<double> opt_hits_;
};

std::string latency_text(const Json& run, const char* kind, const char* statistic) {
  if (run.at("latency_ns").is_null()) return "";
  const Json& value = run.at("latency_ns").at(kind).at(statistic);
  return value.is_null() ? "-" : duration_text(value.get<double>() / 1e9);
}

Words comparison_row(const Json& run, const Rivals& rivals, bool has_noise) {
  Words row{with_commas(run.at("frames")), has_noise ? number_text(run.at("hint_noise")) : "",
            policy_label(run)};
  if (run.contains("error")) {
    row.push_back("failed: " + (run.contains("frames_needed")
                                    ? "too few frames"
                                    : run.at("error").get<std::string>()));
    return row;
  }
  const std::string cheapest = run.at("trace").at("writes") != 0 ? rivals.mark(run, "io_cost") : "";
  if (!rivals.mark(run, "misses").empty()) row.back() += " *";
  row.insert(row.end(), {percent_text(run.at("hit_ratio")), bar_of(run.at("hit_ratio")),
                         rivals.gap_closed(run), with_commas(run.at("evictions")),
                         with_commas(run.at("dirty_evictions").get<std::uint64_t>() +
                                     run.at("final_flushes").get<std::uint64_t>()),
                         (cheapest.empty() ? "" : "* ") +
                             with_commas(std::llround(run.at("io_cost").get<double>())),
                         latency_text(run, "all", "mean"), latency_text(run, "miss", "p50"),
                         latency_text(run, "miss", "p99")});
  return row;
}

Words legend_of(const Json& results) {
  const Json& runs = results.at("runs");
  Words lines{
      "* best of the policies that do not read the future. gap: the share of the way from lru to "
      "opt.",
      fmt::format("I/O cost: misses + {} x write-backs, which include the final flush.",
                  number_text(runs.front().at("write_cost")))};
  const auto timed = std::find_if(runs.begin(), runs.end(),
                                  [](const Json& run) { return !run.at("io").is_null(); });
  if (timed != runs.end()) {
    const bool has_one_size = std::all_of(runs.begin(), runs.end(), [&](const Json& run) {
      return run.at("page_size") == timed->at("page_size");
    });
    lines.push_back(
        fmt::format("Latency: {} I/O of {} pages{}; each includes {} ns for the timer.",
                    timed->at("io").get<std::string>(),
                    has_one_size ? timed->at("page_size").dump() + "-byte" : "each trace's own",
                    timed->at("memory_backed") == true ? ", in memory" : "",
                    results.at("machine").at("timer_ns").dump()));
  }
  if (results.at("complete") == false) lines.emplace_back("Incomplete: the run was interrupted.");
  return lines;
}

}  // namespace

std::string render_comparison(const Json& results, Markup markup) {
  using enum TextTable::Align;
  if (results.at("runs").empty()) return "No results.\n";
  std::string text;
  for (const Runs& trace : runs_by_trace(results)) {
    const bool has_noise = std::any_of(trace.begin(), trace.end(),
                                       [](const Json* run) { return run->at("hint_noise") != 0; });
    TextTable table({{"frames"},
                     {"noise"},
                     {"policy", kLeft},
                     {"hit ratio"},
                     {"", kLeft},
                     {"gap"},
                     {"evictions"},
                     {"write-backs"},
                     {"I/O cost"},
                     {"mean"},
                     {"miss p50"},
                     {"miss p99"}});
    for (const Runs& group : grouped_by(trace, {"frames", "hint_noise"})) {
      const Rivals rivals(group);
      for (const Json* run : group) table.add(comparison_row(*run, rivals, has_noise));
    }
    text += trace_heading(*trace.front(), markup) + table_text(table, markup);
  }
  return text + paragraph(legend_of(results), markup);
}

}  // namespace poolbench
