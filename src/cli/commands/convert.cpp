#include "cli/trace_options.hpp"

namespace poolbench {
namespace {

class ConvertCommand final : public Command {
 public:
  Options options() override {
    Options all{{"TRACE", &path_, "FILE", "A trace file, or - for standard input", {}, true}};
    destination_.add_to(all);
    reading_.add_to(all);
    return all;
  }

  int execute(Options& /*parsed*/) override {
    destination_.check({path_});
    const Trace trace = load_trace({TraceSource::Kind::kFile, path_}, reading_.read_options());
    note_omissions(trace);
    destination_.write(trace);
    return kExitSuccess;
  }

 private:
  std::string path_;
  TraceDestination destination_;
  TraceOptions reading_;
};

[[maybe_unused]] const bool kConvertAdded = add_command<ConvertCommand>(
    "convert", "Write a trace in another format",
    {"convert disk.csv -o disk.pbt", "convert disk.csv -o disk.trace.zst",
     "convert app.trace -o app.bin --to oracle-general"});

}  // namespace
}  // namespace poolbench
