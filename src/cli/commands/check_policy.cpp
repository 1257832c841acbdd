#include <fmt/format.h>

#include <filesystem>

#include "answers/check/finding.hpp"
#include "answers/check/subject.hpp"
#include "base/spec.hpp"
#include "base/wording.hpp"
#include "cli/amounts.hpp"
#include "cli/trace_options.hpp"
#include "experiment/experiment.hpp"
#include "experiment/policies.hpp"
#include "os/console.hpp"
#include "os/output_file.hpp"
#include "pool/plugin_loader.hpp"
#include "poolbench/buffer_pool.hpp"
#include "replay/analysis/trace_profile.hpp"
#include "replay/run/measure.hpp"

namespace poolbench {
namespace {

class CheckPolicyCommand final : public Command {
 public:
  Options options() override {
    Options all{{"NAME", &names_, "LIST", "Policy specs, or all", {}, true},
                {"TRACE", &file_, "FILE", "A trace to check on, instead of random scripts"},
                {"--plugin", &plugins_, "FILE",
                 "Load policies from a shared library or a .py file; may repeat"},
                {"--against", &against_, "SPEC", "A policy that must choose the same victims"},
                {"--hints", &hints_, "", "none makes every hint a love", {"trace", "none"}},
                {"--scripts", &scripts_, "N", "How many random scripts to run"},
                {"--save", &saved_as_, "FILE", "Write the script that fails, however long it is"},
                {"--seed", &seed_, "N", "For the scripts and the policies"},
                {"--time-limit", &time_limit_, "SECONDS",
                 "Processor time for 50 events, past which it is a "
                 "hang. Default: 2, or 10 in Python"},
                {"--workload", &workload_, "SPEC", "A generated trace to check on"},
                {"--refs", &references_, "PAGES", "A reference string to check on"},
                {"--ref-words", &has_ref_words_, "", kRefWordsHelp},
                {"--frames", &frames_, "LIST", "The pools for a trace, as in 'run'. Default: 10%"}};
    reading_.add_to(all);
    return all;
  }

  int execute(Options& /*parsed*/) override {
    effort_.scripts = parse_count("--scripts", scripts_, 1, 1e9);
    std::optional<double> seconds;
    if (!time_limit_.empty())
      seconds = parse_value(time_limit_, real("--time-limit", 1, 0.01, 3600, ""));
    CheckSubject subject;
    subject.seed = parse_count("--seed", seed_, 0, kLargestCount);
    subject.omits.hints = hints_ == "none";
    for (const std::string& plugin : plugins_) load_plugin(plugin);
    if (!against_.empty()) subject.against = chosen_model();
    const std::vector<PolicyChoice> policies = choose_policies({names_});
    const std::optional<TraceSource> source = chosen_source();
    if (!saved_as_.empty() && (source || policies.size() > 1)) {
      throw InputError("--save writes one random script, so it takes one policy and no trace");
    }
    check_outputs({saved_as_}, plugins_);

    std::optional<Trace> trace;
    if (source)
      note_omissions(trace.emplace(load_trace(*source, reading_.read_options(), subject.seed)));
    const std::vector<CheckTrace> pools = trace ? pools_for(*trace) : std::vector<CheckTrace>();
    for (const PolicyChoice& policy : policies) {
      subject.policy = policy;
      allow_for_python(subject, trace, seconds);
      if (!trace) check_with_variations(subject);
      for (const CheckTrace& pool : pools) {
        report(subject, check_on_trace(subject, pool, effort_.seconds));
      }
    }
    return status_;
  }

 private:
  void check_with_variations(const CheckSubject& subject) {
    CheckFinding finding = check_on_scripts(subject, effort_);
    if (!finding.has_passed()) return report(subject, finding);
    std::string last;
    for (const auto& [parameter, value, varied] : variations_of(subject)) {
      const CheckFinding other = check_on_scripts(varied, effort_);
      // A policy may refuse a value that does not go with its other parameters.
      if (other.state.breach == Breach::kError && other.state.stage == CheckState::Stage::kMaking)
        continue;
      if (!other.has_passed()) return report(varied, other);
      if (std::exchange(last, parameter) == parameter) {
        finding.settings.back() += "/" + value;
      } else {
        finding.settings.push_back(std::string(parameter).append("=").append(value));
      }
    }
    report(subject, finding);
  }

  // A policy in Python is slower, and may not handle pins or deletes.
  void allow_for_python(CheckSubject& subject, const std::optional<Trace>& trace,
                        std::optional<double> seconds) {
    subject.omits = {.hints = subject.omits.hints};
    effort_.seconds = seconds.value_or(2);
    for (const PolicyChoice& policy : {subject.policy, subject.against.value_or(subject.policy)}) {
      const PythonTraits* traits = python_traits(*policy.entry);
      if (traits == nullptr) continue;
      effort_.seconds = seconds.value_or(10);
      subject.omits.pins |= !traits->handles_pins;
      subject.omits.deletes |= !traits->handles_deletes;
      const std::string lack = trace ? lack_for(*trace, *policy.entry) : "";
      if (!lack.empty()) throw InputError(policy.spec + " " + lack);
    }
  }

  [[nodiscard]] PolicyChoice chosen_model() const try {
    return choose_model(against_);
  } catch (const InputError&) {
    std::error_code ignored;
    if (!std::filesystem::is_regular_file(against_, ignored)) throw;
    throw InputError("--against takes a policy, and a trace follows the name: check-policy NAME " +
                     against_ + " --against lru");
  }

  [[nodiscard]] std::optional<TraceSource> chosen_source() const {
    using enum TraceSource::Kind;
    std::vector<TraceSource> given{{kFile, file_},
                                   {kWorkload, workload_},
                                   {kReferenceString, references_, "", has_ref_words_}};
    std::erase_if(given, [](const TraceSource& source) { return source.name.empty(); });
    if (given.size() > 1) throw InputError("give only one of a trace, --workload and --refs");
    if (!given.empty()) return given.front();
    if (frames_.empty()) return std::nullopt;
    throw InputError("--frames needs a trace; random scripts choose their own pools");
  }

  [[nodiscard]] std::vector<CheckTrace> pools_for(const Trace& trace) const {
    std::vector<Amount> sizes;
    for (const std::string& size : size_items(frames_)) sizes.push_back(parse_frames(size));
    const std::uint32_t fewest = fewest_frames(trace);
    if (sizes.empty()) sizes = {{0.1, true, std::max(fewest, 3U)}};
    std::vector<CheckTrace> pools;
    for (const Amount& size : sizes) {
      pools.push_back({&trace, frames_of(size, trace)});
      if (pools.back().frames < fewest) {
        throw InputError(fmt::format("the pins of {} need {}, and --frames gives {}",
                                     in_quotes(trace.name), counted(fewest, "frame"),
                                     pools.back().frames));
      }
    }
    return pools;
  }

  void report(const CheckSubject& subject, const CheckFinding& finding) {
    std::optional<Likeness> likeness;
    if (!finding.has_passed()) {
      status_ = kExitCheckFailed;
      if (finding.script && !saved_as_.empty() && saved_as_ != "-") {
        write_file(saved_as_, script_text(*finding.script));
      }
      print(describe_replay(subject, finding, plugins_, saved_as_) +
            describe_breach(subject, finding));
    }
    if (finding.state.breach == Breach::kDiffers)
      likeness = find_likeness(subject, finding, effort_);
    print(describe_verdict(subject, finding, likeness, effort_.scripts));
  }

  std::string names_;
  std::string file_;
  Words plugins_;
  std::string against_;
  std::string hints_ = "trace";
  std::string scripts_ = "400";
  std::string saved_as_;
  std::string seed_ = std::to_string(kDefaultSeed);
  std::string time_limit_;
  std::string workload_;
  std::string references_;
  bool has_ref_words_ = false;
  Words frames_;
  TraceOptions reading_;

  CheckEffort effort_;
  int status_ = kExitSuccess;
};

[[maybe_unused]] const bool kCheckPolicyAdded = add_command<CheckPolicyCommand>(
    "check-policy", "Test a policy against the pool's contract, or against another policy",
    {"check-policy mine --plugin mine.so", "check-policy lru-k:k=1 --against lru",
     "check-policy mine app.trace --plugin mine.so --against lru --frames 100",
     "check-policy all"});

}  // namespace
}  // namespace poolbench
