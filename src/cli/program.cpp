#include "cli/program.hpp"

#include <CLI/CLI.hpp>

#include <csignal>
#include <cstdio>
#include <list>
#include <new>

#include "cli/command.hpp"
#include "cli/trace_options.hpp"
#include "os/console.hpp"
#include "os/heap.hpp"

namespace poolbench {
namespace {

struct Subcommand {
  std::unique_ptr<Command> command;
  Options options;
  CLI::App* parser;
};

void declare(CLI::App& parser, Option& option) {
  if (bool** flag = std::get_if<bool*>(&option.target)) {
    parser.add_flag(option.names, **flag, option.help);
    return;
  }
  const auto store = [&option](const CLI::results_t& values) {
    for (const std::string& value : values) option.assign(value);
    return true;
  };
  CLI::Option* added = parser.add_option(option.names, store, option.help);
  added->type_name(option.choices.empty() ? option.value_name : join(option.choices, "|"));
  added->required(option.required);
  if (std::string** single = std::get_if<std::string*>(&option.target)) {
    added->default_str(**single);
    if (!option.is_positional()) added->take_last();  // so that a script can append an override
  } else if (option.is_positional()) {
    added->expected(1, -1)->allow_extra_args()->take_all();
  } else {
    added->take_all();
  }
}

Subcommand& declare(CLI::App& program, const CommandEntry& entry, std::list<Subcommand>& all) {
  Subcommand& added = all.emplace_back();
  added.command = entry.make();
  added.options = added.command->options();
  added.parser = program.add_subcommand(entry.description.name, entry.description.summary);
  added.parser->group("Commands");
  added.parser->footer("Examples:\n  poolbench " + join(entry.examples, "\n  poolbench "));
  for (Option& option : added.options) declare(*added.parser, option);
  return added;
}

[[noreturn]] void refuse_extra(const Subcommand& chosen) {
  const std::string extra = chosen.parser->remaining().front();
  if (!extra.starts_with('-')) throw InputError("unexpected argument " + in_quotes(extra));
  Words known;
  for (const Option& option : chosen.options) {
    if (!option.is_positional()) known.push_back("--" + option.key());
  }
  throw InputError(unknown_name("option", split(extra, '=').front(), known));
}

void note_places(Subcommand& chosen) {
  std::size_t place = 0;
  for (const CLI::Option* given : chosen.parser->parse_order()) {
    for (Option& option : chosen.options) {
      if (given->check_name(split(option.names, ',').back())) option.places.push_back(place++);
    }
  }
}

int parse_and_execute(const Words& arguments) {
  CLI::App program("Compares page replacement policies on a real buffer pool.", "poolbench");
  program.set_version_flag("--version", "poolbench " POOLBENCH_VERSION);
  program.footer("Start with 'poolbench run'. 'poolbench COMMAND --help' lists the options.");
  if (!arguments.empty() && arguments.front() == "help") {
    return parse_and_execute(arguments.size() > 1 ? Words{arguments[1], "--help"}
                                                  : Words{"--help"});
  }
  if (arguments.empty()) throw InputError("name a command: " + join(Commands::names()));

  std::list<Subcommand> subcommands;
  if (arguments.front().starts_with('-')) {
    for (const auto& [name, entry] : Commands::all()) declare(program, entry, subcommands);
  } else {
    declare(program, Commands::find(arguments.front()), subcommands).parser->ignore_case();
  }
  const Words to_parse = subcommands.size() == 1
                             ? subcommands.front().command->take_raw_arguments(arguments)
                             : arguments;
  try {
    program.parse(Words(to_parse.rbegin(), to_parse.rend()));
  } catch (const CLI::Success& request) {
    return program.exit(request);
  } catch (const CLI::ParseError& error) {
    if (subcommands.front().parser->remaining_size() != 0) refuse_extra(subcommands.front());
    throw InputError(std::string(error.what()) + "; see --help");
  }
  for (Subcommand& each : subcommands) {
    if (!each.parser->parsed()) continue;
    note_places(each);
    try {
      return each.command->execute(each.options);
    } catch (const RefusedTrace& refusal) {
      print_error(refusal.what());
      std::fputs(remedy_text(refusal, each.options).c_str(), stderr);
      return kExitBadInput;
    }
  }
  throw InputError("name a command: " + join(Commands::names()));
}

}  // namespace

int run_program(int count, char** values) {
  std::signal(SIGPIPE, SIG_DFL);  // a closed pipe ends the program quietly, whatever it inherited
  std::signal(SIGXFSZ, SIG_IGN);  // a file size limit becomes an error with a message
  put_heap_on_huge_pages();
  try {
    command_line().assign(values, values + count);
    command_line().at(0) = "poolbench";
    return parse_and_execute({values + 1, values + count});
  } catch (const InputError& error) {
    print_error(error.what());
    return kExitBadInput;
  } catch (const std::bad_alloc&) {
    print_error("out of memory");
  } catch (const std::exception& error) {
    print_error(error.what());
  }
  return kExitRunFailed;
}

}  // namespace poolbench
