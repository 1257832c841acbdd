#include "cli/commands/plot_request.hpp"

#include <fmt/format.h>

#include <cerrno>

#include "base/file.hpp"
#include "base/words.hpp"
#include "os/console.hpp"
#include "os/process.hpp"
#include "pool/python/whereabouts.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

// An empty or relative entry of PYTHONPATH would import modules from the working folder.
void drop_relative_search_path() {
  const char* path = std::getenv("PYTHONPATH");
  if (path == nullptr) return;
  Words folders = split(path, ':');
  std::erase_if(folders, [](const std::string& folder) { return !folder.starts_with('/'); });
  setenv("PYTHONPATH", join(folders, ":").c_str(), 1);
}

struct PythonAttempt {
  Json reply;  // not an object if this Python could not run the package
  std::string picture;
  std::string obstacle;
};

PythonAttempt try_python(const std::string& python, const std::string& script,
                         const std::string& request) {
  const auto [ending, bytes, complaint] =  // -B: no __pycache__
      ask_program({python, "-B", script}, request, "a plot", drop_relative_search_path);
  if (ending.signal != 0) {
    throw IoError(fmt::format("{} was ended by signal {}", python, ending.signal));
  }
  const std::size_t line_end = bytes.find('\n');
  const Json reply = Json::parse(bytes.substr(0, line_end), nullptr, false);
  if (!reply.contains("bytes")) return {{}, "", python + ": " + complaint};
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
