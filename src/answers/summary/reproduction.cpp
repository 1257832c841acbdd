#include <fmt/format.h>

#include <filesystem>
#include <set>

#include "answers/summary/render.hpp"
#include "results/commands.hpp"

namespace poolbench {
namespace {

// A name in the empty folder, which no other file has.
std::string fresh_name(const std::string& path, std::set<std::string>& taken) {
  const std::filesystem::path own(path);
  const bool is_usable = own.extension() == ".json" && !own.filename().string().starts_with('-');
  const std::string stem = is_usable ? own.stem().string() : "results";
  std::string name = stem + ".json";
  for (int number = 2; !taken.insert(name).second; ++number) {
    name = fmt::format("{}-{}.json", stem, number);
  }
  return name;
}

std::vector<Words> commands_for(const Results& file, const std::string& name,
                                std::set<std::string>& taken) {
  std::vector<Words> commands = standalone_commands(file.header);
  if (commands.size() > 1) {
    Words merge{"poolbench", "merge"};
    for (Words& command : commands) {
      merge.push_back(fresh_name("part.json", taken));
      command = with_options(command, {"--json", merge.back()});
    }
    commands.push_back(with_options(merge, {"-o", name}));
  } else if (!commands.empty()) {
    const Json experiment = file.header.value("experiment", Json());
    if (file.names_experiment() && experiment.at("shard_count") != 1 &&
        experiment.at("shards").size() == 1) {
      const std::string shard =
          experiment.at("shards")[0].dump() + "/" + experiment.at("shard_count").dump();
      commands[0] = with_options(commands[0], {"--shard", shard});
    }
    commands[0] = with_options(commands[0], {"--json", name});
  }
  return commands;
}

// The digest of each trace that is not generated, by its name.
std::map<std::string, std::string> digests_in(const Results& file) {
  std::map<std::string, std::string> digests;
  const auto add = [&](const TraceSummary& trace) {
    if (trace.format != "workload") digests[trace.name] = trace.digest;
  };
  for (const CellResult& cell : file.cells) add(cell.trace);
  if (file.header.contains("advice")) add(named_trace(file.header.at("advice").at("trace"), ""));
  return digests;
}

// The words of the command that name files to read.
void add_inputs(const Words& command, const std::map<std::string, std::string>& digests,
                Words& inputs) {
  for (std::size_t at = 2; at < command.size(); ++at) {
    const std::string& word = command[at];
    if (is_among(command[at - 1], "--refs --workload")) continue;
    const bool is_joined = word.starts_with("--plugin=") || word.starts_with("--config=");
    const std::string path = is_joined ? word.substr(word.find('=') + 1) : word;
    const auto is_named = [&](const auto& trace) {
      return word == trace.first || word.ends_with("/" + trace.first);
    };
    if ((is_joined || is_among(command[at - 1], "--plugin --config") ||
         std::ranges::any_of(digests, is_named)) &&
        std::ranges::count(inputs, path) == 0) {
      inputs.push_back(path);
    }
  }
}

}  // namespace

Json reproduction_json(const Study& study, const Words& command) {
  std::set<std::string> taken;
  std::map<std::string, std::string> names;
  Json files = Json::array();
  Words inputs;
  for (std::size_t at = 0; at < study.files.size(); ++at) {
    if (names.contains(study.paths[at])) continue;
    const std::string& name = names[study.paths[at]] = fresh_name(study.paths[at], taken);
    const std::map<std::string, std::string> digests = digests_in(*study.files[at]);
    Json steps = Json::array();
    for (const Words& each : commands_for(*study.files[at], name, taken)) {
      add_inputs(each, digests, inputs);
      steps.push_back({{"command", each}});
    }
    files.push_back(
        {{"path", study.paths[at]}, {"name", name}, {"steps", steps}, {"digests", digests}});
  }
  Words report = without_options(command, "-o --output");
  for (std::string& word : report) {
    word = to_utf8(word);
    if (names.contains(word)) word = names.at(word);
  }
  return {{"files", files},
          {"inputs", inputs},
          {"command", with_options(report, {"-o", "report.html"})}};
}

}  // namespace poolbench
