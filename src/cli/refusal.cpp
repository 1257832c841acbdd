#include "cli/trace_options.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "base/text_grid.hpp"
#include "sources/delimited/row_layout.hpp"
#include "sources/loading/read_trace.hpp"

namespace poolbench {
namespace {

// The user's own command, with these flags in place of any that it had.
Words command_with(const Words& flags) {
  const Words& given = command_line();
  const auto options_end = std::find(given.begin(), given.end(), "--");
  Words command;
  for (auto word = given.begin(); word != options_end; ++word) {
    const std::string flag = word->substr(0, word->find('='));
    if (!is_among(flag, "--skip-lines --format --columns --writes")) {
      command.push_back(*word);
    } else if (flag == *word && word + 1 != options_end) {
      ++word;
    }
  }
  command.insert(command.end(), flags.begin(), flags.end());
  command.insert(command.end(), options_end, given.end());
  return command;
}

bool needs_flags(const std::string& path, const Words& flags, const ReadOptions& asked) try {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  ReadOptions brief = asked;
  brief.selection = {.limit = 100'000};
  Input input = Input::open(path);
  read_trace(input, brief);
  return false;
} catch (const RefusedTrace& refusal) {
  return refusal.remedy && reading_flags(refusal.remedy->options) == flags;
} catch (const InputError&) {
  return false;
}

// The flags cover every file of a command.
bool serves_every_file(const RefusedTrace& refusal, const Words& flags, const Options& parsed) {
  const Option* traces = find_option(parsed, "trace");
  const auto* const* paths = traces != nullptr ? std::get_if<Words*>(&traces->target) : nullptr;
  return paths == nullptr || (*paths)->size() < 2 ||
         std::ranges::all_of(**paths, [&](const std::string& path) {
           return path == refusal.file || needs_flags(path, flags, refusal.asked);
         });
}

Words convert_command(const RefusedTrace& refusal, const Words& flags, const ReadOptions& options) {
  const bool is_piped = refusal.file == "standard input";
  const std::string name =
      is_piped ? "input" : std::filesystem::path(refusal.file).filename().string();
  std::string copy = name + ".trace.zst";
  std::error_code ignored;
  for (int number = 2; std::filesystem::exists(copy, ignored); ++number) {
    copy = fmt::format("{}.{}.trace.zst", name, number);
  }
  const auto as_path = [](const std::string& path) { return path[0] == '-' ? "./" + path : path; };
  Words command{"poolbench", "convert", is_piped ? "-" : as_path(refusal.file), "-o",
                as_path(copy)};
  command.insert(command.end(), flags.begin(), flags.end());
  if (options.selection.page_size) {
    command.insert(command.end(), {"--page-size", std::to_string(*options.selection.page_size)});
  }
  return command;
}

std::string first_row_text(const RefusedTrace& refusal) {
  constexpr std::size_t kMostColumns = 40;
  constexpr std::size_t kLongestValue = 40;
  constexpr auto kLeft = TextGrid::Align::kLeft;
  TextGrid grid({{"column"}, {"name", kLeft}, {"first row", kLeft}, {"likeliest role", kLeft}});
  for (std::size_t at = 0; at < std::min(refusal.first_row.size(), kMostColumns); ++at) {
    const ReadReport::Column& column = refusal.first_row[at];
    const auto cut = [](const std::string& text) {
      return text.size() > kLongestValue ? text.substr(0, kLongestValue) + "..." : text;
    };
    grid.add({std::to_string(at + 1), cut(column.name), cut(column.first_value),
              refusal.remedy ? column.role : ""});
  }
  return refusal.first_row.empty() ? "" : "\n" + grid.plain();
}

std::string alternatives_text(const RefusedTrace& refusal) {
  std::string text;
  if (!refusal.first_row.empty() && (!refusal.remedy || refusal.remedy->format == "csv")) {
    text += "--columns takes ROLE=COLUMN for each column that matters. The roles are\n" +
            join({kRoleNames.begin() + 1, kRoleNames.end() - 1}) + ", and ignore.\n";
  }
  if (!refusal.other_formats.empty()) {
    text += "It also has the shape of the format " + join(refusal.other_formats, " or ") + ".\n";
  }
  return text.empty() ? text : "\n" + text;
}

}  // namespace

std::string remedy_text(const RefusedTrace& refusal, const Options& parsed) {
  std::string text = first_row_text(refusal);
  if (const std::optional<Remedy>& remedy = refusal.remedy) {
    const ReadReport& report = remedy->report;
    const bool has_blanks = remedy->options.has_blanks();
    if (!has_blanks)
      text += "\nThe likeliest reading begins: " + printable(join(remedy->first_events)) + "\n";
    if (const std::string operations = report.operations_text();
        !operations.empty() && !has_blanks) {
      text += "It takes as " + printable(operations) + " (--writes changes that)\n";
    }
    const Words flags = reading_flags(remedy->options);
    const bool serves = serves_every_file(refusal, flags, parsed);
    Words command = serves ? command_with(flags) : convert_command(refusal, flags, remedy->options);
    std::transform(command.begin(), command.end(), command.begin(), shell_word);
    text += has_blanks
                ? fmt::format("\nThe file does not tell enough for a guess. Fill in {}, and run",
                              remedy->options.writes == kBlankWrites ? "the VALUES that are writes"
                                                                     : "each ROLE")
                : "If that is right, run";
    text += serves ? ":\n\n  " : " this, and then name the copy in the file's place:\n\n  ";
    text += join(command, " ") + "\n";
  }
  return text + alternatives_text(refusal);
}

}  // namespace poolbench
