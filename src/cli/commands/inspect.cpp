#include <fmt/format.h>

#include "base/wording.hpp"
#include "cli/trace_options.hpp"
#include "experiment/document.hpp"
#include "os/console.hpp"
#include "os/output_file.hpp"
#include "replay/analysis/trace_profile.hpp"
#include "results/text/sections.hpp"
#include "trace/event_text.hpp"

namespace poolbench {
namespace {

double ratio_of(std::uint64_t part, std::uint64_t whole) {
  return static_cast<double>(part) / static_cast<double>(whole);
}

Json inspection_json(const Trace& trace, const TraceProfile& profile) {
  const ReadReport& report = trace.report;
  const auto text_or_null = [](const std::string& text) {
    return text.empty() ? Json() : Json(to_utf8(text));
  };
  const auto texts = [](const auto& values) {
    Json array = Json::array();
    for (const std::string& value : values) array.push_back(to_utf8(value));
    return array;
  };
  Json distances;
  for (std::size_t at = 0; profile.reuse_distances && at < TraceProfile::kPercentiles.size();
       ++at) {
    distances[fmt::format("p{}", TraceProfile::kPercentiles[at])] = (*profile.reuse_distances)[at];
  }
  Json all = trace_json(trace);
  all.update({{"compression", text_or_null(report.compression)},
              {"encoding", text_or_null(report.encoding)},
              {"layout", text_or_null(report.layout)},
              {"member", text_or_null(report.member)},
              {"ignored_columns", texts(report.ignored_columns)},
              {"write_values", texts(report.write_values)},
              {"read_values", texts(report.read_values)},
              {"warnings", texts(report.warnings)},
              {"lost_events", trace.facts.lost_events.value_or(0)},
              {"skipped", report.skipped},
              {"page_size", trace.page_size()},
              {"first_events", first_events(trace)},
              {"write_share", ratio_of(trace.writes, trace.references)},
              {"hates", trace.hates},
              {"ring_references", trace.ring_references},
              {"pins", trace.pins},
              {"unpins", trace.unpins},
              {"deletes", trace.deletes},
              {"frames_needed", fewest_frames(trace)},
              {"pages_seen_once", profile.pages_seen_once},
              {"top_tenth_share", profile.top_tenth_share},
              {"zipf_theta", profile.zipf_theta ? Json(*profile.zipf_theta) : Json()},
              {"sequential_share", profile.sequential_share},
              {"reuse_distance", distances}});
  all["reuse_curve"] = {{"distance", profile.reuses.steps}, {"reuses", profile.reuses.counts}};
  all["popularity"] = {{"rank", profile.popularity.steps},
                       {"references", profile.popularity.counts}};
  return all;
}

std::string inspection_text(const Trace& trace, const TraceProfile& profile) {
  std::string text = printable(trace.name) + "\n";
  const auto add = [&](const char* label, const std::string& value) {
    if (!value.empty()) text += fmt::format("  {:<16} {}\n", label, printable(value));
  };
  const auto with_share = [](std::uint64_t part, std::uint64_t whole) {
    return fmt::format("{} ({})", with_commas(part), percent_text(ratio_of(part, whole), 1));
  };
  const ReadReport& report = trace.report;
  add("format", trace.format);
  add("compression", report.compression);
  add("member", report.member);
  add("encoding", report.encoding);
  add("read as", report.layout);
  add("operations", report.operations_text());
  add("ignored columns", join(report.ignored_columns));
  add("skipped", report.skipped.empty() ? "nothing" : skipped_text(report));
  add("first events", join(first_events(trace)));
  add("references", with_commas(trace.references));
  add("distinct pages",
      fmt::format("{} ({} at {} bytes a page{})", with_commas(trace.distinct_pages()),
                  bytes_text(static_cast<double>(trace.distinct_pages() * trace.page_size())),
                  trace.page_size(), trace.facts.page_size ? "" : ", which is assumed"));
  add("writes", with_share(trace.writes, trace.references));
  add("hints", trace.hates == 0 ? "none" : with_share(trace.hates, trace.references) + " hated");
  if (trace.ring_references != 0) {
    add("rings", with_share(trace.ring_references, trace.references) +
                     " are in a scan, bulk load or vacuum, whose hints depend on the pool's size");
  }
  add("pins", join({counted(trace.pins, "pin"), counted(trace.unpins, "unpin"),
                    counted(trace.deletes, "delete")}));
  if (trace.pins != 0) add("frames needed", with_commas(fewest_frames(trace)) + ", for its pins");
  add("pages seen once", with_share(profile.pages_seen_once, trace.distinct_pages()));
  add("skew",
      "the hottest 10% of pages take " + percent_text(profile.top_tenth_share, 1) +
          (profile.zipf_theta ? fmt::format("; Zipf theta about {:.2f}", *profile.zipf_theta)
                              : ""));
  add("sequential", percent_text(profile.sequential_share, 1) + " follow the page before");
  Words distances;
  for (std::size_t at = 0; profile.reuse_distances && at < TraceProfile::kPercentiles.size();
       ++at) {
    distances.push_back(fmt::format("p{} {}", TraceProfile::kPercentiles[at],
                                    with_commas((*profile.reuse_distances)[at])));
  }
  add("reuse distance", distances.empty() ? "no page is reused" : join(distances, "; ") + " pages");
  add("digest", trace.digest);
  return text;
}

class InspectCommand final : public Command {
 public:
  Options options() override {
    Options all{{"TRACE", &path_, "FILE", "A trace file, or - for standard input", {}, true},
                {"--json", &json_, "FILE", "Write it as JSON; - is standard output"}};
    reading_.add_to(all);
    return all;
  }

  int execute(Options& /*parsed*/) override {
    check_outputs({json_}, {path_});
    const ReadOptions options = reading_.read_options();
    const Trace trace = load_trace({TraceSource::Kind::kFile, path_}, options);
    note_warnings(trace);
    const TraceProfile profile = profile_of(trace);
    if (!json_.empty()) write_file(json_, json_text(inspection_json(trace, profile)));
    if (!is_standard_output(json_)) {
      print(inspection_text(trace, profile));
    }
    return kExitSuccess;
  }

 private:
  std::string path_;
  std::string json_;
  TraceOptions reading_;
};

[[maybe_unused]] const bool kInspectAdded = add_command<InspectCommand>(
    "inspect", "Show what a trace holds, and how it was read",
    {"inspect app.trace", "inspect disk.csv --columns lbn=start,size=len --json -"});

}  // namespace
}  // namespace poolbench
