#include "cli/plotting.hpp"

#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>

#include "base/file.hpp"
#include "base/words.hpp"
#include "os/console.hpp"
#include "pool/python/whereabouts.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

// An empty or relative entry of PYTHONPATH would import modules from the working folder.
Words python_environment() {
  constexpr std::string_view kSearchPath = "PYTHONPATH=";
  Words variables;
  for (char** each = environ; *each != nullptr; ++each) {
    std::string& variable = variables.emplace_back(*each);
    if (!variable.starts_with(kSearchPath)) continue;
    Words folders = split(variable.substr(kSearchPath.size()), ':');
    std::erase_if(folders, [](const std::string& folder) { return !folder.starts_with('/'); });
    variable = std::string(kSearchPath) + join(folders, ":");
  }
  return variables;
}

std::vector<char*> null_terminated(Words& words) {
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  return pointers;
}

struct PythonAttempt {
  Json reply;  // not an object if this Python could not run the package
  std::string picture;
  std::string obstacle;
};

// Files rather than pipes, so that neither side can block on the other.
PythonAttempt try_python(const std::string& python, const std::string& script,
                         const std::string& request) {
  const auto scratch = [] { return File::temporary(scratch_directory(), "a plot"); };
  const File input = scratch();
  const File output = scratch();
  const File errors = scratch();
  input.write_at(0, std::as_bytes(std::span(request)));

  Words arguments{python, "-B", script};  // -B: no __pycache__
  Words environment = python_environment();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input.descriptor(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors.descriptor(), STDERR_FILENO);
  pid_t child = 0;
  const int cause =
      posix_spawnp(&child, python.c_str(), &actions, nullptr, null_terminated(arguments).data(),
                   null_terminated(environment).data());
  posix_spawn_file_actions_destroy(&actions);
  if (cause != 0) return {{}, "", with_cause(python, cause)};

  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (WIFSIGNALED(status)) {
    throw IoError(fmt::format("{} was ended by signal {}", python, WTERMSIG(status)));
  }
  const std::string bytes = output.content();
  const std::size_t line_end = bytes.find('\n');
  const Json reply = Json::parse(bytes.substr(0, line_end), nullptr, false);
  const std::string complaint = python::last_line_of(errors.content());
  if (!reply.contains("bytes")) {
    return {{}, "", python + ": " + complaint};
  }
  if (reply.at("bytes") != bytes.size() - line_end - 1) {
    throw IoError(fmt::format("{} could not finish writing in {}: {}", python, scratch_directory(),
                              complaint));
  }
  return {reply, bytes.substr(line_end + 1), ""};
}

}  // namespace

std::string draw_with_python(const Json& request) {
  const std::string script =
      python::find_package<IoError>("the plotting package", "plotting", POOLBENCH_PLOTTING_SOURCE,
                                    "__main__.py") +
      "/__main__.py";
  const std::string request_text = request.dump();

  Words obstacles;
  for (const std::string& python : python::pythons_to_try()) {
    const auto [reply, picture, obstacle] = try_python(python, script, request_text);
    if (!reply.is_object()) {
      obstacles.push_back(obstacle);
      continue;
    }
    if (python::chosen_python() && !obstacles.empty()) {
      print_note(fmt::format("using {}, not POOLBENCH_PYTHON ({})", python, obstacles.front()));
    }
    if (reply.contains("refusal")) throw InputError(reply.at("refusal").get<std::string>());
    if (reply.contains("failure")) throw IoError(reply.at("failure").get<std::string>());
    for (const Json& note : reply.at("notes")) print_note(note.get<std::string>());
    return picture;
  }
  throw IoError(fmt::format(
      "no Python has matplotlib and Jinja2 ({}). Run 'apt install python3-matplotlib "
      "python3-jinja2' or 'pip install matplotlib Jinja2', or name one in POOLBENCH_PYTHON",
      join(obstacles, "; ")));
}

}  // namespace poolbench
