#include "results/commands.hpp"

#include <algorithm>

namespace poolbench {

Words without_options(const Words& command, std::string_view names) {
  const auto options_end = std::ranges::find(command, "--");
  Words kept;
  for (auto word = command.begin(); word != options_end; ++word) {
    const bool is_short = word->starts_with('-') && !word->starts_with("--");
    const std::string option = word->substr(0, is_short ? 2 : word->find('='));
    if (option.starts_with('-') && is_among(option, names)) {
      if (option == *word && word + 1 != options_end) ++word;
    } else if (option != "--resume") {
      kept.push_back(*word);
    }
  }
  kept.insert(kept.end(), options_end, command.end());
  return kept;
}

Words with_options(Words command, const Words& options) {
  command.insert(std::ranges::find(command, "--"), options.begin(), options.end());
  return command;
}

Words standalone(const Words& command) {
  return without_options(command, "--json --csv --markdown --shard --data-dir");
}

std::vector<Words> standalone_commands(const Json& header) {
  const Json as_typed =
      header.value("merged_commands", Json::array({header.value("command", Json())}));
  std::vector<Words> commands;
  for (const Json& each : header.value("standalone_commands", as_typed)) {
    const auto is_word = [](const Json& word) { return word.is_string(); };
    if (!each.is_array() || each.empty() || !std::all_of(each.begin(), each.end(), is_word))
      return {};
    commands.push_back(standalone(each.get<Words>()));
  }
  return commands;
}

}  // namespace poolbench
