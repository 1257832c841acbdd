#include "cli/experiment_options.hpp"

#include <fmt/format.h>
#include <boost/algorithm/string/replace.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>

#include <filesystem>
#include <set>
#include <sstream>

#include "os/console.hpp"
#include "sources/bytes/input.hpp"

namespace poolbench {
namespace {

namespace po = boost::program_options;

struct Setting {
  std::string key;
  std::string value;
};

// Boost cuts a line at any '#', so one inside a word or quotes passes through it as a NUL.
std::string with_hashes_hidden(std::string line) {
  char open_quote = 0;
  for (std::size_t at = 1; at < line.size(); ++at) {
    const char letter = line[at];
    const bool follows_blank = line[at - 1] == ' ' || line[at - 1] == '\t';
    if (letter == '#' && (open_quote != 0 || !follows_blank)) {
      line[at] = '\0';
    } else if (letter == open_quote) {
      open_quote = 0;
    } else if (open_quote == 0 && (letter == '"' || letter == '\'') &&
               (follows_blank || line[at - 1] == '=')) {
      open_quote = letter;
    }
  }
  return line;
}

// A line at a time, since Boost's parser does not number them.
std::optional<Setting> parse_setting(const std::string& line) try {
  if (line.starts_with(';')) return std::nullopt;
  std::istringstream stream(with_hashes_hidden(line));
  const po::options_description none;
  const std::vector<po::option> found = po::parse_config_file(stream, none, true).options;
  if (found.empty()) return std::nullopt;
  Setting setting{lower(found[0].string_key), found[0].value.at(0)};
  std::replace(setting.key.begin(), setting.key.end(), '_', '-');
  std::string& value = setting.value;
  std::replace(value.begin(), value.end(), '\0', '#');
  if (value.find_first_of("\"'") == 0 && value.find(value[0], 1) == value.size() - 1) {
    value = value.substr(1, value.size() - 2);
  }
  return setting;
} catch (const po::error&) {
  throw InputError("expected key = value, not " + in_quotes(line));
}

class ExperimentFile {
 public:
  ExperimentFile(const std::string& path, Options& options)
      : folder_(std::filesystem::path(path).parent_path()), options_(options) {
    for (const Option& option : options) {
      if (option.places.empty()) continue;
      overridden_.insert(option.key());
      if (std::count(kInputKeys.begin(), kInputKeys.end(), option.key()) != 0) {
        overridden_.insert(kInputKeys.begin(), kInputKeys.end());
      }
    }
  }

  void add_line(const std::string& line, std::size_t number) {
    // Sections would look like separate experiments, and their keys would run together.
    if (line.starts_with('[') && std::exchange(has_begun_, true)) {
      throw InputError("a file holds one experiment, so only its first line may name a section");
    }
    const std::optional<Setting> setting = parse_setting(line);
    if (!setting) return;
    has_begun_ = true;
    if (find_option(options_, setting->key) == nullptr) {
      // One file may serve both commands.
      for (const char* name : {"run", "curve"}) {
        if (find_option(Commands::find(name).make()->options(), setting->key) == nullptr) continue;
        return print_note(
            fmt::format("the key {} is ignored here; it is for '{}'", setting->key, name));
      }
    }
    Option& option = option_named(setting->key);
    if (overridden_.contains(setting->key)) return;
    if (!option.places.empty() && !std::holds_alternative<Words*>(option.target)) {
      throw InputError(setting->key + " is given twice");
    }
    const bool is_path = !option.is_positional() && setting->value != "-" &&
                         !setting->value.empty() &&
                         (option.value_name == "FILE" || option.value_name == "DIR");
    const std::string value = is_path ? (folder_ / setting->value).string() : setting->value;
    for (const std::string& each :
         setting->key == "trace" ? files_matching(value, folder_) : Words{value}) {
      option.assign(each);
      option.places.push_back(number);
    }
  }

 private:
  Option& option_named(const std::string& key) {
    Words known;
    for (Option& option : options_) {
      if (option.key() == "config") continue;
      if (option.key() == key) return option;
      known.push_back(option.key());
    }
    throw InputError(unknown_name("key", key, known));
  }

  std::filesystem::path folder_;
  Options& options_;
  std::set<std::string> overridden_;
  bool has_begun_ = false;
};

}  // namespace

Words spelled_out(const Options& options, const std::vector<TraceSource>& sources) {
  Words command{command_line().at(0), command_line().at(1)};
  const auto add = [&](const std::string& key, const std::string& value) {
    const Words words =
        value.starts_with('-') ? Words{"--" + key + "=" + value} : Words{"--" + key, value};
    command.insert(command.end(), words.begin(), words.end());
  };
  for (const TraceSource& source : sources) {
    if (source.kind != TraceSource::Kind::kFile) {
      add(kInputKeys[static_cast<std::size_t>(source.kind)], source.name);
    } else {
      const std::string path = source.path();
      command.push_back(path.starts_with('-') && path != "-" ? "./" + path : path);
    }
  }
  for (const Option& option : options) {
    const std::string key = option.key();
    if (option.places.empty() || key == "config" || std::ranges::count(kInputKeys, key) != 0)
      continue;
    if (const auto* single = std::get_if<std::string*>(&option.target)) {
      add(key, **single);
    } else if (const auto* several = std::get_if<Words*>(&option.target)) {
      for (const std::string& value : **several) add(key, value);
    } else if (*std::get<bool*>(option.target)) {
      command.push_back("--" + key);
    }
  }
  return command;
}

void apply_experiment_file(const std::string& path, Options& options) {
  ExperimentFile file(path, options);
  std::string text = read_text_file(path);
  boost::replace_all(text, "\xc2\xa0", " ");  // no-break spaces, pasted from a web page
  std::size_t number = 0;
  for (const std::string& line : split(text, '\n')) {
    try {
      file.add_line(line, ++number);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}, line {}: {}", path, number, error.what()));
    }
  }
}

}  // namespace poolbench
