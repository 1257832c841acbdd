#include "gate/side.hpp"

#include <fmt/format.h>

#include "gate/benchmark_json.hpp"
#include "input/input.hpp"
#include "poolbench/error.hpp"
#include "results/identity.hpp"
#include "results/result_file.hpp"

namespace poolbench {
namespace {

GateEntry entry_of_cell(const Json& run, const Json& results) {
  GateEntry entry{
      .label = cell_label(run),
      .trace = run.at("trace").at("name"),
      .digest = run.at("trace").at("digest").get<std::string>() + fields_text(run, {"scan_digest"}),
      .settings = count_settings_key(run),
      .spec = run.at("policy"),
      .resolved_policy = resolved_policy_key(run),
      .timing_setup = fields_text(run, {"engine", "io", "page_table", "page_size"}),
      .machine = machine_text(run.value("machine", results.at("machine")))};
  if (run.value("memory_backed", Json()) == true) entry.timing_setup += ", in memory";
  // A curve takes LRU's counts from one pass for all sizes, which is not a replay's time.
  if (run.value("from_curve", Json()) == true) entry.timing_setup += ", curve";
  if (run.contains("error")) {
    entry.error = run.at("error").get<std::string>();
    return entry;
  }
  entry.counts = {run.at("misses"), run.at("dirty_evictions"), run.at("final_flushes")};
  if (run.value("samples", Json()).is_object())
    run.at("samples").at("seconds").get_to(entry.seconds);
  if (entry.seconds.empty()) entry.seconds.push_back(run.at("seconds"));
  return entry;
}

std::string gap_of(const Json& results) {
  if (!results.value("complete", true)) return "is incomplete";
  const Json experiment = results.value("experiment", Json());
  if (experiment.is_null() || experiment.at("shard_count") <= experiment.at("shards").size()) {
    return "";
  }
  return fmt::format("is incomplete, with {} of {} shards", experiment.at("shards").size(),
                     experiment.at("shard_count").dump());
}

}  // namespace

GateSide read_gate_side(const std::string& path) {
  const Json document = parse_json(mended_benchmark_json(read_text_file(path)), path);
  if (!document.contains("schema") && document.contains("benchmarks")) {
    return read_google_benchmark(document, path);
  }
  check_results(document, path);
  GateSide side{.path = path,
                .build = fields_text(document.at("tool"), {"build_type", "compiler"}),
                .gap = gap_of(document)};
  for (const Json& run : document.at("runs")) side.entries.push_back(entry_of_cell(run, document));
  return side;
}

}  // namespace poolbench
