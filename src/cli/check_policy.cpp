#include <fmt/format.h>

#include "base/spec.hpp"
#include "check/finding.hpp"
#include "cli/amounts.hpp"
#include "cli/command.hpp"
#include "experiment/policies.hpp"
#include "output/console.hpp"
#include "output/text_table.hpp"
#include "poolbench/buffer_pool.hpp"

namespace poolbench {
namespace {

class CheckPolicyCommand final : public Command {
 public:
  Options options() override {
    return {{"NAME", &names_, "LIST", "Policy specs, or all", {}, true},
            {"--plugin", &plugins_, "FILE", "Load policies from a shared library; may repeat"},
            {"--against", &against_, "SPEC", "A policy that must choose the same victims"},
            {"--scripts", &scripts_, "N", "How many random scripts to run"},
            {"--seed", &seed_, "N", "For the scripts and the policies"},
            {"--time-limit", &time_limit_, "SECONDS",
             "Processor time for one script, past which it is a hang"}};
  }

  int execute(Options& /*parsed*/) override {
    const std::uint64_t scripts = parse_count("--scripts", scripts_, 1, 1e9);
    const double seconds = parse_value(time_limit_, real("--time-limit", 1, 0.01, 3600, ""));
    CheckSubject subject;
    subject.seed = parse_count("--seed", seed_, 0, kLargestCount);
    for (const std::string& plugin : plugins_) load_plugin(plugin);
    if (!against_.empty()) subject.against = choose_policy(against_);

    int status = kExitSuccess;
    for (const PolicyChoice& policy : choose_policies({names_})) {
      subject.policy = policy;
      if (const auto finding = find_breach(subject, scripts, seconds)) {
        print(describe_finding(subject, *finding, plugins_));
        status = kExitCheckFailed;
      } else {
        print(fmt::format("{}: passed {}{}\n", printable(policy.spec), counted(scripts, "script"),
                          subject.against
                              ? ", with the same victims as " + printable(subject.against->spec)
                              : ""));
      }
    }
    return status;
  }

 private:
  std::string names_;
  Words plugins_;
  std::string against_;
  std::string scripts_ = "400";
  std::string seed_ = std::to_string(kDefaultSeed);
  std::string time_limit_ = "2";
};

[[maybe_unused]] const bool kCheckPolicyAdded = add_command<CheckPolicyCommand>(
    "check-policy", "Test a policy against the pool's contract, or against another policy",
    {"check-policy mine --plugin mine.so", "check-policy lru-k:k=1 --against lru",
     "check-policy all"});

}  // namespace
}  // namespace poolbench
