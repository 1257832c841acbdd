#include "pool/python/choice.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstdlib>
#include <optional>

#include "base/words.hpp"
#include "os/console.hpp"
#include "os/process.hpp"
#include "pool/python/whereabouts.hpp"
#include "poolbench/error.hpp"

namespace poolbench::python {
namespace {

// They are read as Python starts, and as numpy's libraries are loaded.
void set_variables() {
  setenv("PYTHONHASHSEED", "0", 1);  // or else the order of a set of strings differs in each run
  setenv("PYTHONUTF8", "1", 1);      // for the trial, as start() has it
  setenv("PYTHONDONTWRITEBYTECODE", "1", 1);
  // A cell has one core, and a pool of threads does not survive a fork.
  for (const char* name : {"OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"}) {
    setenv(name, "1", 1);
  }
}

struct Trial {
  Installation found{};
  std::string obstacle{};
};

Trial try_plugin(const std::string& python, const std::string& plugin) {
  const auto [ending, output, complaint] =
      ask_program({python, package_folder() + "/probe.py", plugin}, "", "Python's answer");
  // The probe ends each of its answers with a zero byte.
  Words answer = split(output, '\0');
  if (answer.back().empty()) answer.pop_back();
  if (answer.size() == 2) throw InputError("Python " + ending.text() + " as it imported it");
  // A wrapper or a start-up file may have printed lines of its own first.
  if (answer.size() == 3) return {{split(answer[0], '\n').back(), answer[1]}, answer[2]};
  return {.obstacle = complaint};
}

Installation first_that_runs(const std::string& plugin) {
  Words obstacles;
  for (const std::string& python : pythons_to_try()) {
    const Trial trial = try_plugin(python, plugin);
    if (trial.obstacle.empty()) {
      if (!obstacles.empty()) {
        print_note(fmt::format("using {} for {} ({})", python, plugin, join(obstacles, "; ")));
      }
      return trial.found;
    }
    obstacles.push_back(python + ": " + trial.obstacle);
  }
  throw InputError(fmt::format(
      "no Python can run it ({}). Activate a virtual environment that has what it imports, or name "
      "a Python in POOLBENCH_PYTHON",
      join(obstacles, "; ")));
}

}  // namespace

std::string package_folder() {
  return find_package<InputError>("poolbench's Python package", "python", POOLBENCH_PYTHON_SOURCE,
                                  "probe.py");
}

const Installation& choose_for(const std::string& plugin) {
  static std::optional<Installation> chosen;
  if (!chosen) {
    set_variables();
    return chosen.emplace(first_that_runs(plugin));
  }
  const Trial trial = try_plugin(chosen->executable, plugin);
  if (trial.obstacle.empty()) return *chosen;
  throw InputError(fmt::format(
      "{}, which runs an earlier plugin, cannot run this one ({}). Name a Python for both in "
      "POOLBENCH_PYTHON",
      chosen->executable, trial.obstacle));
}

}  // namespace poolbench::python
