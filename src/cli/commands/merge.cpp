#include "results/merge.hpp"

#include <fmt/format.h>

#include "base/wording.hpp"
#include "cli/command.hpp"
#include "os/console.hpp"
#include "os/output_file.hpp"
#include "results/cell_json.hpp"
#include "results/cell_result.hpp"

namespace poolbench {
namespace {

class MergeCommand final : public Command {
 public:
  Options options() override {
    return {
        {"RESULT", &paths_, "FILE", "The shards of one experiment, or whole results", {}, true},
        {"-o,--output", &output_, "FILE", "The merged result; - is standard output", {}, true},
        {"--partial", &allows_gaps_, "", "Merge what there is, and mark the result incomplete"}};
  }

  int execute(Options& /*parsed*/) override {
    check_outputs({output_}, paths_);
    std::vector<ResultPart> parts;
    for (const std::string& path : paths_) parts.push_back({path, read_result_file(path)});
    const Merged merged = merge_results(parts, output_, command_line());
    if (!merged.gaps.empty()) {
      const std::string gaps = join(merged.gaps, "; ");
      if (!allows_gaps_) throw InputError(gaps + ". Run the rest, or merge with --partial");
      print_note("the result is incomplete: " + gaps);
    }
    write_result_file(output_, merged.results);

    for (const std::string& note : merged.notes) print_note(note);
    print_note(fmt::format("merged {} from {}", counted(merged.results.cells.size(), "cell"),
                           counted(parts.size(), "file")));
    const Words failures = failure_messages(merged.results);
    for (const std::string& failure : failures) print_error(failure);
    return failures.empty() ? kExitSuccess : kExitRunFailed;
  }

 private:
  Words paths_;
  std::string output_;
  bool allows_gaps_ = false;
};

[[maybe_unused]] const bool kMergeAdded =
    add_command<MergeCommand>("merge", "Join the shards of an experiment, or several whole results",
                              {"merge shard-*.json -o results.json"});

}  // namespace
}  // namespace poolbench
