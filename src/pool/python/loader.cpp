// Turns a file's classes into policies.
#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <xxhash.h>

#include <cstdio>

#include "pool/plugin_loader.hpp"
#include "pool/python/interpreter.hpp"

// Null unless the build has a leak checker, which cannot follow Python's own allocator.
extern "C" [[gnu::weak]] void __lsan_disable();  // NOLINT(bugprone-reserved-identifier)
extern "C" [[gnu::weak]] void __lsan_enable();   // NOLINT(bugprone-reserved-identifier)

namespace poolbench::python {
namespace {

// While it lives, the program itself runs Python code.
class ImportGuard {
 public:
  ImportGuard() {
    std::fflush(stdout);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    if (__lsan_disable != nullptr) __lsan_disable();
  }
  ImportGuard(const ImportGuard&) = delete;
  ImportGuard& operator=(const ImportGuard&) = delete;
  ~ImportGuard() {
    if (__lsan_enable != nullptr) __lsan_enable();
    std::fflush(stdout);
    dup2(output_, STDOUT_FILENO);
    close(output_);
  }

 private:
  int output_ = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3);
};

Description description_of(const Object& maker) {
  const Object policy = maker["policy"];
  Description about{.name = policy["name"].text(),
                    .summary = maker["summary"].text(),
                    .source = policy["source"].text(),
                    .variant = policy["variant"].text(),
                    .history = policy["history"].text(),
                    .uses_hints = policy["uses_hints"].is_true(),
                    .reads_future = policy["reads_future"].is_true()};
  for (const Object& each : policy["parameters"].items()) {
    about.parameters.push_back({each["name"].text(), each["default"].number(),
                                each["minimum"].number(), each["maximum"].number(),
                                each["is_integer"].is_true(), each["help"].text(),
                                static_cast<Unit>(each["unit"]["value"].number())});
  }
  return about;
}

std::vector<PythonPolicy> load_file(const std::string& path) try {
  const Installation& installation = choose_for(path);
  const ImportGuard guard;
  start(installation);
  const std::vector<Object> answer = host()["load"](bytes_object(path)).items();
  const std::string code = answer.at(0).bytes();
  const std::string digest = fmt::format("{:016x}", XXH3_64bits(code.data(), code.size()));
  std::vector<PythonPolicy> policies;
  for (const Object& maker : answer.at(1).items()) {
    const auto* kept = new Object(maker);  // for good, as a library is
    const auto make = [kept](const Setup& setup) { return make_replacer(*kept, setup); };
    const auto make_threaded = [kept](const Setup& setup) {
      return make_threaded_replacer(*kept, setup);
    };
    const Description about = description_of(maker);
    policies.push_back({{about, make},
                        {maker["policy"]["handles_pins"].is_true(),
                         maker["handles_deletes"].is_true(),
                         digest,
                         {about, make_threaded}}});
  }
  return policies;
} catch (const PolicyError& error) {
  throw InputError(error.what());
}

[[maybe_unused]] const bool kPythonIsLoadable = set_python_loader(load_file);

}  // namespace
}  // namespace poolbench::python
