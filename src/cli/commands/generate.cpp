#include "cli/amounts.hpp"
#include "cli/trace_options.hpp"

namespace poolbench {
namespace {

class GenerateCommand final : public Command {
 public:
  Options options() override {
    Options all{{"SPEC", &spec_, "", "A workload; see 'list'", {}, true},
                {"--seed", &seed_, "N", "Unless the spec has one"}};
    destination_.add_to(all, "--format,--to");
    return all;
  }

  int execute(Options& /*parsed*/) override {
    const std::uint64_t seed = parse_count("--seed", seed_, 0, kLargestCount);
    destination_.check({});
    destination_.write(load_trace({TraceSource::Kind::kWorkload, spec_}, {}, seed));
    return kExitSuccess;
  }

 private:
  std::string spec_;
  std::string seed_ = std::to_string(kDefaultSeed);
  TraceDestination destination_;
};

[[maybe_unused]] const bool kGenerateAdded =
    add_command<GenerateCommand>("generate", "Write a workload as a trace",
                                 {"generate flood:writes=0.2 -o flood.trace",
                                  "generate zipf:pages=1M:refs=20M -o zipf.oracleGeneral.zst"});

}  // namespace
}  // namespace poolbench
