// The man page, the reference of options and shell completion, made from the commands' own
// declarations.
#include <fmt/format.h>

#include "base/text_grid.hpp"
#include "cli/command.hpp"
#include "os/output_file.hpp"
#include "pool/catalog.hpp"
#include "sources/toolkit/format.hpp"
#include "sources/workloads/workload.hpp"

namespace poolbench {
namespace {

std::string roff_text(std::string_view text) {
  std::string escaped = "\\&";
  for (const char letter : text) {
    escaped += letter == '-' ? "\\-" : (letter == '\\' ? "\\e" : std::string(1, letter));
  }
  return escaped;
}

std::string roff_item(const std::string& term, const std::string& text) {
  return fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff_text(term), roff_text(text));
}

std::string usage_of(const Option& option) {
  const std::string value = option.choices.empty() ? option.value_name : join(option.choices, "|");
  return join(split(option.names, ',')) +
         (option.is_positional() || value.empty() ? "" : " " + value);
}

std::string help_of(const Option& option) {
  std::string* const* single = std::get_if<std::string*>(&option.target);
  const bool has_default = single != nullptr && !(*single)->empty();
  return option.help + (has_default ? ". Default: " + **single : "");
}

std::string reference_page() {
  std::string text =
      "# Options\n\n`poolbench print options` writes this page, from what `--help` shows.\n";
  for (const auto& [name, entry] : Commands::all()) {
    text += fmt::format("\n## {}\n\n{}.\n\n    poolbench {}\n\n", name,
                        markdown_text(entry.description.summary),
                        join(entry.examples, "\n    poolbench "));
    const std::unique_ptr<Command> command = entry.make();
    for (const Option& option : command->options()) {
      text += fmt::format("- `{}`: {}\n", usage_of(option), markdown_text(help_of(option)));
    }
  }
  return text;
}

template <class Catalog>
std::string roff_catalog(const char* title) {
  std::string text = fmt::format(".SH {}\n", title);
  for (const auto& [name, entry] : Catalog::all())
    text += roff_item(name, entry.description.summary);
  return text;
}

std::string man_page() {
  std::string text = R"(.TH POOLBENCH 1 "" "poolbench )" POOLBENCH_VERSION R"("
.SH NAME
poolbench \- compare page replacement policies on a real buffer pool
.SH SYNOPSIS
\fBpoolbench\fR \fICOMMAND\fR [\fIARGUMENT\fR...]
.SH DESCRIPTION
Replays page references through replacement policies, and reports hit ratios, evictions and latency.
A spec names a policy or workload and sets its parameters, as in \fBlru\-k:k=3\fR.
\fBpoolbench list\fR \fINAME\fR explains the parameters.
.SH COMMANDS
)";
  for (const auto& [name, entry] : Commands::all()) {
    text += fmt::format(".SS {}\n{}.\n", roff_text(name), roff_text(entry.description.summary));
    const std::unique_ptr<Command> command = entry.make();
    for (const Option& option : command->options())
      text += roff_item(usage_of(option), help_of(option));
    text += ".PP\n.EX\n";
    for (const std::string& example : entry.examples)
      text += roff_text("poolbench " + example) + "\n";
    text += ".EE\n";
  }
  return text + roff_catalog<Policies>("POLICIES") + roff_catalog<Workloads>("WORKLOADS") +
         roff_catalog<Formats>("FORMATS") + ".SH EXIT STATUS\n" + roff_item("0", "Success") +
         roff_item("1", "compare or check-policy found a failure") +
         roff_item("2", "Bad usage or bad input") + roff_item("3", "A failure while running") +
         ".SH ENVIRONMENT\n" +
         roff_item("TMPDIR", "For the data file and temporary copies. Default: /var/tmp") +
         roff_item("POOLBENCH_PYTHON",
                   "The Python to try first, for plots and for policies in Python");
}

Words completions_of(const Option& option) {
  if (!option.choices.empty()) return option.choices;
  if (option.key() == "policy" || option.key() == "against" || option.key() == "name") {
    return Policies::names();
  }
  if (option.key() == "workload" || option.key() == "spec") return Workloads::names();
  return option.key() == "format" ? Formats::names() : Words{};
}

// Where it offers nothing, `-o default` offers file names.
std::string bash_completion() {
  std::string values;
  std::string flags;
  std::string arguments;
  const auto add_case = [](std::string& cases, const std::string& pattern, const Words& words) {
    cases += fmt::format("    {}) words='{}' ;;\n", pattern, join(words, " "));
  };
  for (const auto& [name, entry] : Commands::all()) {
    const std::unique_ptr<Command> command = entry.make();
    Words names{"--help"};
    Words positionals;
    for (const Option& option : command->options()) {
      const Words offered = completions_of(option);
      if (option.is_positional()) {
        positionals.insert(positionals.end(), offered.begin(), offered.end());
        continue;
      }
      for (const std::string& flag : split(option.names, ',')) {
        names.push_back(flag);
        if (!std::holds_alternative<bool*>(option.target)) {
          add_case(values, fmt::format("{}/{}/*", name, flag), offered);
        }
      }
    }
    add_case(flags, name + "/*/-*", names);
    if (!positionals.empty()) add_case(arguments, name + "/*", positionals);
  }
  return fmt::format(R"(# shellcheck shell=bash
_poolbench() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=''
  case ${{COMP_WORDS[1]}}/${{COMP_WORDS[COMP_CWORD - 1]}}/$word in
{}{}{}  esac
  if ((COMP_CWORD == 1)); then words='{} --help --version'; fi
  # In a list, only the last item is completed.
  mapfile -t COMPREPLY < <(compgen -P "${{word%"${{word##*,}}"}}" -W "$words" -- "${{word##*,}}")
}}
complete -o default -F _poolbench poolbench
)",
                     values, flags, arguments, join(Commands::names(), " "));
}

class PrintCommand final : public Command {
 public:
  Options options() override {
    return {{"WHAT",
             &what_,
             "",
             "The man page, the options as Markdown, or completion for bash",
             {"man", "options", "completion"},
             true},
            {"-o,--output", &output_, "FILE", "- is standard output"}};
  }

  int execute(Options& /*parsed*/) override {
    check_outputs({output_}, {});
    const auto text_of = what_ == "options" ? reference_page : bash_completion;
    write_file(output_, what_ == "man" ? man_page() : text_of());
    return kExitSuccess;
  }

 private:
  std::string what_;
  std::string output_ = "-";
};

[[maybe_unused]] const bool kPrintAdded =
    add_command<PrintCommand>("print", "Print the man page, the options or the shell completion",
                              {"print completion -o poolbench.bash"});

}  // namespace
}  // namespace poolbench
