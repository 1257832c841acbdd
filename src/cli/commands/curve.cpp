#include "cli/experiment_options.hpp"
#include "experiment/run_experiment.hpp"
#include "os/console.hpp"

namespace poolbench {
namespace {

class CurveCommand final : public Command {
 public:
  Options options() override {
    return common_.options({
        {"--points", &points_, "N", "How many sizes to choose, without --frames"},
        {"--target", &targets_, "LIST",
         "Find the frames that each policy needs for these hit ratios (90%)"},
        {"--sample", &sample_, "RATE",
         "Estimate from this share of the pages (1%), and report LRU's error"},
        {"--engine", &engine_, "", "A curve is always simulated", kEngineNames},
    });
  }

  int execute(Options& parsed) override {
    const Experiment experiment = common_.settle(parsed);
    if (engine_ != "sim") print_note("a curve is always simulated; 'run' measures on disk");
    CurveOptions wishes{
        .command = command_line(),
        .is_for_json = !common_.json_path().empty(),
        .points = static_cast<std::uint32_t>(parse_count("--points", points_, 2, 100'000)),
        .sample_rate = sample_.empty() ? 1 : parse_share("--sample", sample_)};
    if (wishes.sample_rate == 0) throw InputError("--sample must be above 0");
    for (const std::string& target : list_items(targets_)) {
      wishes.targets.push_back(parse_share("--target", target));
    }
    if (!wishes.targets.empty() && experiment.hint_noises.size() > 1) {
      throw InputError("--target goes with one --hint-noise, not several");
    }

    Curves curves = run_curves(experiment, wishes);
    for (const std::string& cause : curves.unanswered) print_error(cause);
    const int status = common_.publish(std::move(curves.results), render_curves);
    return curves.unanswered.empty() ? status : kExitRunFailed;
  }

 private:
  ExperimentOptions common_{"Default: from 0.1% to 100%"};
  std::string points_ = "22";
  Words targets_;
  std::string sample_;
  std::string engine_ = "sim";
};

[[maybe_unused]] const bool kCurveAdded = add_command<CurveCommand>(
    "curve", "Show hit ratio against pool size, and the frames needed for a target",
    {"curve", "curve app.trace --target 90%",
     "curve huge.trace --policy lru,arc --sample 1% --json curve.json"});

}  // namespace
}  // namespace poolbench
