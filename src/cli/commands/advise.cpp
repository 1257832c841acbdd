#include "answers/advice/sizing.hpp"
#include "cli/amounts.hpp"
#include "cli/trace_options.hpp"
#include "experiment/policies.hpp"
#include "os/console.hpp"
#include "os/output_file.hpp"
#include "os/threads.hpp"
#include "poolbench/buffer_pool.hpp"

namespace poolbench {
namespace {

class AdviseCommand final : public Command {
 public:
  Options options() override {
    Options all{
        {"TRACE", &path_, "FILE", "A recording or any trace; - is standard input", {}, true},
        {"--policy", &policy_, "SPEC", "The pool's policy. Default: the recorded engine's"},
        {"--frames", &frames_, "N",
         "Today's size, as a count, bytes or a share. Default: the recorded one, or 10%"},
        {"--plugin", &plugins_, "FILE",
         "Load policies from a shared library or a .py file; may repeat"},
        {"--json", &json_, "FILE", "Write the advice, which 'report' draws; - is standard output"}};
    reading_.add_to(all);
    return all;
  }

  int execute(Options& /*parsed*/) override {
    Words inputs = plugins_;
    inputs.push_back(path_);
    check_outputs({json_}, inputs);
    for (const std::string& plugin : plugins_) load_plugin(plugin);
    Experiment experiment;
    experiment.sources = {{TraceSource::Kind::kFile, path_}};
    if (!policy_.empty()) experiment.policies = choose_policies({policy_});
    if (experiment.policies.size() > 1) {
      throw InputError("advise takes one policy; 'curve' compares several");
    }
    if (!frames_.empty()) experiment.frames = {parse_frames(frames_)};
    experiment.reading = reading_.read_options();
    experiment.allows_for_start = true;
    experiment.settings.threads = usable_cores();

    const Sizing sizing = size_pool(experiment);
    if (!json_.empty()) write_file(json_, json_text(sizing_json(sizing, command_line())));
    if (!is_standard_output(json_)) print(render_sizing(sizing));
    return kExitSuccess;
  }

 private:
  std::string path_;
  std::string policy_;
  std::string frames_;
  Words plugins_;
  std::string json_;
  TraceOptions reading_;
};

[[maybe_unused]] const bool kAdviseAdded = add_command<AdviseCommand>(
    "advise", "Say how much memory a recorded database needs, and which tables miss",
    {"advise day.trace.zst", "advise app.trace --policy lru --frames 512MiB --json advice.json"});

}  // namespace
}  // namespace poolbench
