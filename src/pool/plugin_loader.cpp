#include "pool/plugin_loader.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <map>
#include <set>

#include "pool/embedding.hpp"
#include "poolbench/buffer_pool.hpp"

// A policy's file defines this wherever it is linked. In a program without one, it is null.
#pragma weak poolbench_plugin_entry

namespace poolbench {
namespace {

using StateExplainer = decltype(&poolbench_explain_state);

class PluginReplacer final : public AnyReplacer {
 public:
  PluginReplacer(const poolbench_policy& calls, StateExplainer explain, const Setup& setup)
      : calls_(calls), explain_(explain) {
    std::vector<double> values;
    for (const auto& [name, value] : setup.arguments.values()) values.push_back(value);
    const poolbench_setup plain{setup.frames.data(), setup.frames.size(), setup.expected_pages,
                                setup.seed, values.data()};
    call(calls_.create, &plain, &state_);
  }
  PluginReplacer(const PluginReplacer&) = delete;
  PluginReplacer& operator=(const PluginReplacer&) = delete;
  ~PluginReplacer() override { calls_.destroy(state_); }

  void record_load(const Access& access) override { call_with(calls_.record_load, access); }
  void record_hit(const Access& access) override { call_with(calls_.record_hit, access); }
  void record_unpin(FrameId frame, bool dirty, Hint hint) override {
    call(calls_.record_unpin, state_, index(frame), flag(dirty), flag(hint == Hint::kHate));
  }
  void set_evictable(FrameId frame, bool evictable) override {
    call(calls_.set_evictable, state_, index(frame), flag(evictable));
  }
  void record_flush(FrameId frame) override { call(calls_.record_flush, state_, index(frame)); }
  void remove(FrameId frame) override { call(calls_.remove, state_, index(frame)); }
  FrameId evict(const Access& incoming) override {
    std::uint32_t victim = index(kNoFrame);
    call_with(calls_.evict, incoming, &victim);
    return FrameId{victim};
  }
  [[nodiscard]] std::uint64_t history_size() const override {
    return calls_.history_size != nullptr ? calls_.history_size(state_) : 0;
  }
  [[nodiscard]] std::string explain_state() const override {
    const char* text = nullptr;
    call(explain_, calls_.name, state_, &text);
    return text != nullptr ? text : "";
  }

 private:
  static std::uint32_t flag(bool value) { return value ? 1 : 0; }

  template <class Function, class... Values>
  static void call(Function function, Values... values) {
    if (function == nullptr) return;
    const char* message = nullptr;
    try {
      message = function(values...);
    } catch (const std::exception& error) {  // from C++ that fills in the C interface by hand
      throw PolicyError(std::string("failed: ") + error.what());
    } catch (...) {
      message = "an exception that is no std::exception";
    }
    if (message != nullptr) throw PolicyError(std::string("failed: ") + message);
  }

  template <class Function, class... Values>
  void call_with(Function function, const Access& access, Values... values) {
    const poolbench_access plain{index(access.frame),   index(access.page),
                                 access.time,           access.next_use,
                                 flag(access.is_write), flag(access.hint == Hint::kHate)};
    call(function, state_, &plain, values...);
  }

  poolbench_policy calls_;
  StateExplainer explain_;
  void* state_ = nullptr;
};

std::string optional_text(const char* text) { return text != nullptr ? text : ""; }

// A name must be one that a spec can spell.
void check_spelling(const std::string& name, const std::string& kind) {
  if (name.empty() || name == "all" ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") != std::string::npos) {
    throw InputError(in_quotes(name) + " cannot name a " + kind +
                     ": use lower-case letters, digits, '-' and '_', and not 'all'");
  }
}

void check_description(const Description& about) {
  check_spelling(about.name, "policy");
  std::set<std::string> names;
  for (const Parameter& each : about.parameters) {
    check_spelling(each.name, "parameter");
    if (!names.insert(each.name).second) {
      throw InputError("the parameter " + in_quotes(each.name) + " is declared twice");
    }
    if (!(each.minimum <= each.default_value && each.default_value <= each.maximum)) {
      throw InputError("the default of " + in_quotes(each.name) + " is outside its range");
    }
  }
}

PolicyEntry plugin_entry(const poolbench_policy& policy, StateExplainer explain) {
  Description about{.name = optional_text(policy.name),
                    .summary = optional_text(policy.summary),
                    .source = optional_text(policy.source),
                    .variant = optional_text(policy.variant),
                    .history = optional_text(policy.history),
                    .uses_hints = (policy.flags & POOLBENCH_USES_HINTS) != 0,
                    .reads_future = (policy.flags & POOLBENCH_READS_FUTURE) != 0};
  if ((policy.flags & ~(POOLBENCH_USES_HINTS | POOLBENCH_READS_FUTURE)) != 0) {
    throw InputError(in_quotes(about.name) + " has flags that this poolbench does not know");
  }
  if (policy.create == nullptr || policy.destroy == nullptr || policy.record_load == nullptr ||
      policy.evict == nullptr || (policy.parameter_count != 0 && policy.parameters == nullptr)) {
    throw InputError(in_quotes(about.name) +
                     " lacks create, destroy, record_load, evict or its parameters");
  }
  for (const poolbench_parameter& each : std::span(policy.parameters, policy.parameter_count)) {
    if (each.unit > static_cast<std::uint32_t>(Unit::kRate)) {
      throw InputError(in_quotes(optional_text(each.name)) + " has an unknown unit");
    }
    about.parameters.push_back({optional_text(each.name), each.default_value, each.minimum,
                                each.maximum, each.is_integer != 0, optional_text(each.help),
                                static_cast<Unit>(each.unit)});
  }
  return {about, [=](const Setup& setup) {
            return std::make_unique<PluginReplacer>(policy, explain, setup);
          }};
}

// All or none. A copy of a built-in policy's file is the usual first plugin, so `renaming` says
// how to change a name.
void add_plugin_policies(std::vector<PolicyEntry> entries, const std::string& path,
                         const char* renaming) {
  std::set<std::string> names;
  for (const PolicyEntry& entry : entries) {
    check_description(entry.description);
    const std::string& name = entry.description.name;
    const auto taken = Policies::all().find(name);
    if (taken == Policies::all().end() && names.insert(name).second) continue;
    const bool is_builtin = taken != Policies::all().end() && taken->second.is_builtin();
    throw InputError(std::string(is_builtin ? "a built-in policy" : "another plugin policy") +
                     " is already named " + in_quotes(name) + "; " + renaming);
  }
  for (PolicyEntry& entry : entries) {
    entry.plugin_path = path;
    Policies::add(std::move(entry));
  }
}

void* open_library(const std::string& path) {
  if (path.ends_with(".cpp") || path.ends_with(".cc") || path.ends_with(".c")) {
    throw InputError("it is source code; build it with -shared -fPIC, and name the result");
  }
  // Without a slash, dlopen would search the system's folders instead.
  const std::string file = path.find('/') == std::string::npos ? "./" + path : path;
  void* library = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) throw InputError(dlerror());
  return library;
}

const poolbench_plugin& plugin_of(void* library) {
  void* symbol = dlsym(library, "poolbench_plugin_entry");
  if (symbol == nullptr) throw InputError("it lacks the symbol poolbench_plugin_entry");
  const poolbench_plugin* plugin = reinterpret_cast<decltype(&poolbench_plugin_entry)>(symbol)();
  if (plugin == nullptr) throw InputError("poolbench_plugin_entry returned null");
  if (plugin->abi_version != POOLBENCH_ABI_VERSION) {
    throw InputError("it has ABI version " + std::to_string(plugin->abi_version) +
                     ", and this poolbench takes version " + std::to_string(POOLBENCH_ABI_VERSION) +
                     "; rebuild it with this poolbench's headers");
  }
  if (plugin->policy_count == 0 || plugin->policies == nullptr)
    throw InputError("it declares no policy");
  return *plugin;
}

void add_policies_of(const poolbench_plugin& plugin, const std::string& path,
                     StateExplainer explain = nullptr) {
  std::vector<PolicyEntry> entries;
  for (const poolbench_policy& policy : std::span(plugin.policies, plugin.policy_count)) {
    entries.push_back(plugin_entry(policy, explain));
  }
  add_plugin_policies(entries, path, "change .name in the plugin's source, and build it again");
}

void load_shared_library(const std::string& path) {
  static std::set<void*> loaded;
  void* library = open_library(path);
  if (loaded.contains(library)) return;

  add_policies_of(plugin_of(library), path,
                  reinterpret_cast<StateExplainer>(dlsym(library, "poolbench_explain_state")));
  loaded.insert(library);
}

PythonLoader python_loader = nullptr;

std::map<std::string, PythonTraits>& python_traits_by_name() {
  static std::map<std::string, PythonTraits> traits;
  return traits;
}

void load_python_file(const std::string& path) {
  static std::set<std::pair<dev_t, ino_t>> loaded;
  if (python_loader == nullptr) throw InputError("only the poolbench program runs Python");
  struct stat file {};
  if (stat(path.c_str(), &file) != 0) throw InputError(with_cause("cannot open it", errno));
  if (!S_ISREG(file.st_mode)) throw InputError("it is not a regular file");
  if (loaded.contains({file.st_dev, file.st_ino})) return;

  const std::vector<PythonPolicy> policies = python_loader(path);
  std::vector<PolicyEntry> entries;
  entries.reserve(policies.size());
  for (const PythonPolicy& policy : policies) entries.push_back(policy.entry);
  add_plugin_policies(entries, path, "change the class's name attribute");
  for (const auto& [entry, traits] : policies) {
    python_traits_by_name()[entry.description.name] = traits;
  }
  loaded.insert({file.st_dev, file.st_ino});
}

}  // namespace

bool set_python_loader(PythonLoader loader) {
  python_loader = loader;
  return true;
}

const PythonTraits* python_traits(const PolicyEntry& policy) {
  const auto found = python_traits_by_name().find(policy.description.name);
  return found != python_traits_by_name().end() ? &found->second : nullptr;
}

void add_linked_policies() try {
  [[maybe_unused]] static const bool kAreAdded = [] {
    const auto entry = &poolbench_plugin_entry;
    const poolbench_plugin* plugin = entry != nullptr ? entry() : nullptr;
    if (plugin != nullptr) add_policies_of(*plugin, "");
    return true;
  }();
} catch (const InputError& error) {
  throw InputError(std::string("cannot add a policy that is linked in: ") + error.what());
}

namespace {

// A plugin's code runs as it loads. It must not change what the user's paths mean, or who may read
// the outputs.
class KeptPlace {
 public:
  KeptPlace() { umask(mask_); }
  KeptPlace(const KeptPlace&) = delete;
  KeptPlace& operator=(const KeptPlace&) = delete;
  ~KeptPlace() {
    umask(mask_);
    if (folder_ < 0) return;
    if (fchdir(folder_) != 0) std::abort();  // rather than write files elsewhere
    close(folder_);
  }

 private:
  int folder_ = open(".", O_PATH | O_CLOEXEC);
  mode_t mask_ = umask(077);
};

}  // namespace

void load_plugin(const std::string& path) try {
  const KeptPlace kept;
  add_linked_policies();
  if (path.ends_with(".py")) return load_python_file(path);
  load_shared_library(path);
} catch (const InputError& error) {
  throw InputError("cannot load the plugin " + path + ": " + error.what());
}

}  // namespace poolbench
