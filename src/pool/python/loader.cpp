// Turns a file's classes into policies.
#include <fmt/format.h>
#include <xxhash.h>

#include "pool/plugin_loader.hpp"
#include "pool/python/interpreter.hpp"

namespace poolbench::python {
namespace {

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
  const PythonTurn guard;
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
