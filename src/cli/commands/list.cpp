#include <fmt/format.h>

#include "base/spec.hpp"
#include "base/text_grid.hpp"
#include "cli/command.hpp"
#include "experiment/document.hpp"
#include "os/console.hpp"
#include "os/output_file.hpp"
#include "poolbench/buffer_pool.hpp"
#include "sources/toolkit/trace_output.hpp"
#include "sources/workloads/workload.hpp"

namespace poolbench {
namespace {

using Descriptions = std::vector<const Description*>;

template <class Catalog>
Descriptions descriptions_in() {
  Descriptions all;
  for (const auto& [name, entry] : Catalog::all()) all.push_back(&entry.description);
  return all;
}

Json descriptions_json(const Descriptions& all) {
  Json items = Json::array();
  for (const Description* each : all) {
    Json parameters = Json::array();
    for (const Parameter& parameter : each->parameters) {
      parameters.push_back({{"name", parameter.name},
                            {"default", parameter_json(parameter.default_value)},
                            {"minimum", parameter_json(parameter.minimum)},
                            {"maximum", parameter_json(parameter.maximum)},
                            {"integer", parameter.is_integer},
                            {"help", parameter.help}});
    }
    items.push_back({{"name", each->name},
                     {"summary", each->summary},
                     {"source", each->source},
                     {"parameters", parameters}});
  }
  return items;
}

Json catalog_json() {
  Json catalog{{"policies", descriptions_json(descriptions_in<Policies>())},
               {"workloads", descriptions_json(descriptions_in<Workloads>())},
               {"formats", descriptions_json(descriptions_in<Formats>())}};
  for (Json& policy : catalog["policies"]) {
    const Description& about = Policies::find(policy["name"].get<std::string>()).description;
    policy.update({{"variant", about.variant},
                   {"history", about.history},
                   {"uses_hints", about.uses_hints},
                   {"reads_future", about.reads_future}});
  }
  for (Json& format : catalog["formats"]) {
    format["writable"] = Formats::find(format["name"].get<std::string>()).write != nullptr;
  }
  return catalog;
}

std::string defaults_text(const Description& about) {
  Words settings;
  for (const Parameter& parameter : about.parameters) {
    settings.push_back(parameter.name + "=" + number_text(parameter.default_value));
  }
  return join(settings, " ");
}

std::string overview(const char* title, const Descriptions& all) {
  std::string text = fmt::format("{}\n", title);
  for (const Description* each : all) {
    text += fmt::format("  {:<15} {}\n", each->name, printable(each->summary));
    if (!each->parameters.empty()) text += fmt::format("{:20}{}\n", "", defaults_text(*each));
  }
  return text + "\n";
}

Words details(const Description& about) {
  Words lines;
  if (!about.source.empty()) lines.push_back("Source: " + about.source);
  if (!about.variant.empty()) lines.push_back("Variant: " + about.variant);
  if (!about.history.empty()) lines.push_back("History: " + about.history);
  for (const Parameter& each : about.parameters) {
    lines.push_back(fmt::format("{}={}: {} ({})", each.name, number_text(each.default_value),
                                each.help, allowed_values(each)));
  }
  return lines;
}

std::string manual_section(const char* title, const Descriptions& all) {
  std::string text = fmt::format("\n## {}\n", title);
  for (const Description* each : all) {
    text += fmt::format("\n### `{}`\n{}.\n", each->name, markdown_text(each->summary));
    for (const std::string& line : details(*each)) text += "- " + markdown_text(line) + "\n";
  }
  return text;
}

class ListCommand final : public Command {
 public:
  Options options() override {
    return {{"NAME", &name_, "", "Show all about this policy, workload or format"},
            {"--plugin", &plugins_, "FILE", "Include a plugin's policies; may repeat"},
            {"--json", &json_, "FILE", "Write the whole list as JSON; - is standard output"},
            {"--markdown", &markdown_, "FILE", "Write the whole list as Markdown"}};
  }

  int execute(Options& /*parsed*/) override {
    check_outputs({json_, markdown_}, plugins_);
    for (const std::string& plugin : plugins_) load_plugin(plugin);
    const std::array<std::pair<const char*, Descriptions>, 3> sections{
        {{"Policies", descriptions_in<Policies>()},
         {"Workloads", descriptions_in<Workloads>()},
         {"Formats", descriptions_in<Formats>()}}};
    std::string text;
    std::string manual = "# Catalog\n\n`poolbench list --markdown` writes this page.\n";
    Words known;
    for (const auto& [title, all] : sections) {
      manual += manual_section(title, all);
      if (name_.empty()) text += overview(title, all);
      for (const Description* each : all) {
        known.push_back(each->name);
        if (each->name != lower(name_)) continue;
        text += each->name + ": " + printable(each->summary) + "\n";
        for (const std::string& line : details(*each)) text += "  " + printable(line) + "\n";
      }
    }
    if (text.empty()) throw InputError(unknown_name("policy, workload or format", name_, known));
    if (name_.empty()) text += "'poolbench list NAME' explains one, with its parameters.\n";

    if (!json_.empty()) write_file(json_, json_text(catalog_json()));
    if (!markdown_.empty()) write_file(markdown_, manual);
    if (!is_standard_output(json_) && !is_standard_output(markdown_)) print(text);
    return kExitSuccess;
  }

 private:
  std::string name_;
  Words plugins_;
  std::string json_;
  std::string markdown_;
};

[[maybe_unused]] const bool kListAdded = add_command<ListCommand>(
    "list", "Show the policies, workloads and formats, with their parameters",
    {"list", "list lru-k"});

}  // namespace
}  // namespace poolbench
