#include "answers/summary/render.hpp"
#include "cli/study_options.hpp"
#include "os/console.hpp"
#include "os/output_file.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

class SummaryCommand final : public Command {
 public:
  Options options() override {
    return study_.options({{"--json", &json_, "FILE", "Write the summary; - is standard output"},
                           {"--markdown", &markdown_, "FILE", "Write the tables as Markdown"}});
  }

  int execute(Options& /*parsed*/) override {
    check_outputs({json_, markdown_}, study_.paths());
    const Study study = study_.read();
    if (study.cells.empty()) throw InputError("the results hold no cells to summarise");
    SummaryOptions options = study_.summary_options();
    // Programs read these figures as misses, unless they ask for another measure.
    if (!json_.empty() && !options.measure) options.measure = Measure::kMisses;
    const StudySummary summary = summarize(study, options);
    if (summary.overall.cases == 0) {
      throw InputError("there is nothing to compare. " + join(summary.notes, " "));
    }
    if (!json_.empty()) write_file(json_, json_text(summary_json(summary)));
    if (!markdown_.empty()) write_file(markdown_, render_summary(summary, Markup::kMarkdown));
    if (!is_standard_output(json_) && !is_standard_output(markdown_)) {
      print(render_summary(summary, Markup::kPlain));
    }
    return kExitSuccess;
  }

 private:
  StudyOptions study_;
  std::string json_;
  std::string markdown_;
};

[[maybe_unused]] const bool kSummaryAdded = add_command<SummaryCommand>(
    "summary", "Rank the policies over all traces and sizes, and say which is best",
    {"summary results.json", "summary a.json b.json --against clock --by io-cost --json -"});

}  // namespace
}  // namespace poolbench
