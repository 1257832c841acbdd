#include "cli/commands/plot_request.hpp"

namespace poolbench {
namespace {

class ReportCommand final : public Command {
 public:
  Options options() override { return common_.options("The HTML file; - is standard output", {}); }

  int execute(Options& /*parsed*/) override {
    common_.draw({{"format", "html"}});
    return kExitSuccess;
  }

 private:
  PlotRequest common_;
};

[[maybe_unused]] const bool kReportAdded = add_command<ReportCommand>(
    "report", "Write results as one HTML page: the conclusion, the ranking, plots and tables",
    {"report results.json -o report.html",
     "report run.json curve.json --by io-cost --title 'Policies for Q3' -o report.html"});

}  // namespace
}  // namespace poolbench
