#include "answers/gate/baseline.hpp"
#include "answers/gate/render.hpp"
#include "base/spec.hpp"
#include "cli/amounts.hpp"
#include "cli/command.hpp"
#include "os/console.hpp"
#include "os/output_file.hpp"

namespace poolbench {
namespace {

class CompareCommand final : public Command {
 public:
  Options options() override {
    return {{"BASELINE",
             &baseline_,
             "FILE",
             "A small baseline, whole results, or Google Benchmark's JSON",
             {},
             true},
            {"CURRENT", &current_, "FILE", "The results to check; - is standard input", {}, true},
            {"--accept", &accepts_, "", "Write CURRENT's counts to BASELINE, as a small baseline"},
            {"--traces-may-change", &traces_may_change_, "",
             "Pair traces by name, for an engine that makes its trace again"},
            {"--miss-tolerance", &miss_tolerance_, "N", "The rise allowed in a cell: 5, or 0.1%"},
            {"--total-miss-tolerance", &total_miss_tolerance_, "N",
             "A limit on the rise in the sum over all cells, too"},
            {"--write-back-tolerance", &write_back_tolerance_, "N",
             "The rise allowed in a cell's dirty evictions plus final flushes"},
            {"--total-write-back-tolerance", &total_write_back_tolerance_, "N",
             "A limit on the rise in their sum over all cells, too"},
            {"--gate-time", &gates_time_, "",
             "Fail on a slowdown or a longer tail too; needs 'run --repeat'"},
            {"--time-tolerance", &time_tolerance_, "SHARE",
             "Slower means that both the median and the minimum rose by more"},
            {"--alpha", &alpha_, "P", "The rank test's significance level, for all cells together"},
            {"--all", &shows_all_, "", "List the cells that stayed the same too"},
            {"--markdown", &markdown_, "FILE", "Write the table as Markdown; - is standard output"},
            {"--junit", &junit_, "FILE", "Write JUnit XML, with a test case for each cell"},
            {"--json", &json_, "FILE", "Write every verdict as JSON"}};
  }

  int execute(Options& /*parsed*/) override {
    const GateRules rules{
        .misses = tolerance_of("miss-tolerance", miss_tolerance_, total_miss_tolerance_),
        .write_backs = tolerance_of("write-back-tolerance", write_back_tolerance_,
                                    total_write_back_tolerance_),
        .accepts = accepts_,
        .traces_may_change = traces_may_change_,
        .gates_time = gates_time_,
        .least_slowdown = parse_share("--time-tolerance", time_tolerance_),
        .alpha = parse_value(alpha_, real("--alpha", 0, 1e-9, 0.5, ""))};
    if (baseline_ == "-" && current_ == "-")
      throw InputError("standard input can be read only once");
    check_outputs({markdown_, junit_, json_}, {baseline_, current_});
    if (accepts_) return accept(rules);
    const GateSides sides{read_gate_side(baseline_), read_gate_side(current_), traces_may_change_};
    const Comparison comparison = compare_sides(sides.baseline, sides.current, rules);
    print(write_reports(comparison));
    if (comparison.is_void()) return kExitBadInput;
    return comparison.passes() ? kExitSuccess : kExitCheckFailed;
  }

 private:
  static Tolerance tolerance_of(const std::string& option, const std::string& cell,
                                const std::string& total) {
    Tolerance tolerance{parse_count_or_share("--" + option, cell)};
    if (!total.empty()) tolerance.total = parse_count_or_share("--total-" + option, total);
    return tolerance;
  }

  [[nodiscard]] int accept(const GateRules& rules) const {
    if (gates_time_)
      throw InputError("--accept keeps counts alone, so it cannot go with --gate-time");
    const GateSides sides = read_sides_to_accept(baseline_, current_);
    check_outputs({baseline_, markdown_, junit_, json_}, {current_});
    const Comparison comparison = compare_sides(sides.baseline, sides.current, rules);
    // The old baseline stays until every other file is written.
    OutputFile baseline(baseline_);
    baseline.write(small_baseline_text(sides.current.cells));
    const std::string shown = write_reports(comparison);
    baseline.commit();
    print(shown);
    return kExitSuccess;
  }

  /// Returns what is for standard output. It comes last, since a closed pipe ends the program.
  [[nodiscard]] std::string write_reports(const Comparison& comparison) const {
    std::string shown = render_gate_text(comparison, Markup::kPlain, shows_all_);
    const auto write = [&](const std::string& path, const std::string& text) {
      if (is_standard_output(path)) {
        shown = text;
      } else {
        write_file(path, text);
      }
    };
    if (!markdown_.empty()) {
      write(markdown_, render_gate_text(comparison, Markup::kMarkdown, shows_all_));
    }
    if (!junit_.empty()) write(junit_, render_gate_junit(comparison));
    if (!json_.empty()) write(json_, render_gate_json(comparison));
    return shown;
  }

  std::string baseline_;
  std::string current_;
  std::string miss_tolerance_ = "0";
  std::string total_miss_tolerance_;
  std::string write_back_tolerance_ = "0";
  std::string total_write_back_tolerance_;
  bool accepts_ = false;
  bool traces_may_change_ = false;
  bool gates_time_ = false;
  std::string time_tolerance_ = "15%";
  std::string alpha_ = "0.01";
  bool shows_all_ = false;
  std::string markdown_;
  std::string junit_;
  std::string json_;
};

[[maybe_unused]] const bool kCompareAdded = add_command<CompareCommand>(
    "compare", "Check results against a baseline, and exit with 1 if they regressed",
    {"compare baseline.json current.json", "compare baseline.json current.json --accept",
     "compare baseline.json current.json --total-miss-tolerance 0 --miss-tolerance 2%",
     "compare old.json new.json --gate-time --markdown gate.md --junit gate.xml"});

}  // namespace
}  // namespace poolbench
