#include <fmt/format.h>

#include <map>

#include "answers/gate/render.hpp"

namespace poolbench {
namespace {

// For content and for attributes in double quotes.
std::string junit_text(std::string_view bytes) {
  // XML has no way at all to hold U+FFFE and U+FFFF, nor most control characters.
  constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kEscapes{
      {{"&", "&amp;"},
       {"<", "&lt;"},
       {">", "&gt;"},
       {"\"", "&quot;"},
       {"\xef\xbf\xbe", "\\ufffe"},
       {"\xef\xbf\xbf", "\\uffff"}}};
  std::string text = printable(bytes);
  for (const auto& [from, to] : kEscapes) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + 1)) {
      text.replace(at, from.size(), to);
    }
  }
  return text;
}

// `failure` is the verdict's name, or null for a pass.
std::string junit_case(const std::string& group, const std::string& name, const char* failure,
                       const std::string& message, const std::string& measurements) {
  const std::string details = junit_text(message) + "\n" + junit_text(measurements);
  return fmt::format("    <testcase classname=\"{}\" name=\"{}\">\n      {}\n    </testcase>\n",
                     junit_text(group), junit_text(name),
                     failure != nullptr
                         ? fmt::format(R"(<failure type="{}" message="{}">{}</failure>)", failure,
                                       junit_text(message), details)
                         : fmt::format("<system-out>{}</system-out>", details));
}

}  // namespace

std::string render_gate_junit(const Comparison& comparison) {
  Words cases;
  // Readers of JUnit files fold cases of one name together.
  std::map<std::pair<std::string, std::string>, int> uses;
  for (const Finding& finding : comparison.findings) {
    const GateEntry& entry = finding.entry();
    const int use = ++uses[{entry.trace, entry.label}];
    const char* verdict = name_of(finding.verdict);
    cases.push_back(
        junit_case(comparison.baseline->is_benchmark() ? "benchmark" : entry.trace,
                   entry.label + (use == 1 ? "" : fmt::format(" #{}", use)),
                   finding.fails() ? verdict : nullptr,
                   verdict + (finding.reasons.empty() ? "" : ": " + join(finding.reasons, "; ")),
                   measurements_text(finding)));
  }
  for (const Total& total : comparison.totals) {
    if (!total.allowed) continue;
    cases.push_back(junit_case("total", total.count->name,
                               total.fails() ? name_of(Verdict::kRegressed) : nullptr,
                               total_text(total), join(behind_total(total), "; ")));
  }
  if (comparison.is_void()) {
    cases.push_back(junit_case("gate", "evidence", "untested", "too little could be judged", ""));
  }
  const std::string tally =
      fmt::format(R"(name="poolbench" tests="{}" failures="{}" errors="0")", cases.size(),
                  comparison.is_void() ? 1 : comparison.failures());
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites {0}>\n  <testsuite {0}>\n{1}", tally,
      join(cases, ""));
  if (!comparison.warnings.empty()) {
    xml += "    <system-err>";
    for (const std::string& warning : comparison.warnings) xml += junit_text(warning) + "\n";
    xml += "</system-err>\n";
  }
  return xml + "  </testsuite>\n</testsuites>\n";
}

}  // namespace poolbench
