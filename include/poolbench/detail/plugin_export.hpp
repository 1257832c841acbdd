// Wraps a C++ policy in the C ABI. No exception crosses the boundary.
#pragma once

#include <exception>
#include <map>
#include <string>
#include <vector>

#include "poolbench/plugin.h"
#include "poolbench/replacer.hpp"

// Hidden, so that two plugins in one process do not share a list of policies.
#pragma GCC visibility push(hidden)
namespace poolbench::detail {

inline std::vector<poolbench_policy>& exported_policies() {
  static std::vector<poolbench_policy> policies;
  return policies;
}

inline std::map<std::string, std::string (*)(const void*)>& exported_explainers() {
  static std::map<std::string, std::string (*)(const void*)> by_policy;
  return by_policy;
}

template <class Call>
poolbench_error guarded(Call call) {
  thread_local std::string message;
  try {
    call();
    return nullptr;
  } catch (const std::exception& error) {
    message = error.what();
    return message.c_str();
  } catch (...) {
    return "an exception that is no std::exception";
  }
}

template <class Policy>
struct Exported {
  static const Description& description() {
    static const Description described = Policy::describe();
    return described;
  }
  static Policy& self(void* state) { return *static_cast<Policy*>(state); }
  static Hint hint(std::uint32_t is_hated) { return is_hated != 0 ? Hint::kHate : Hint::kLove; }
  static Access convert(const poolbench_access* from) {
    return {FrameId{from->frame}, PageId{from->page},  from->time,
            from->next_use,       from->is_write != 0, hint(from->is_hated)};
  }

  static poolbench_error create(const poolbench_setup* setup, void** state) {
    return guarded([&] {
      Arguments::Values values;
      for (const Parameter& parameter : description().parameters) {
        values.emplace_back(parameter.name, setup->parameters[values.size()]);
      }
      *state = new Policy(Setup{FrameView({setup->frames, setup->frame_count}),
                                setup->expected_pages, setup->seed, Arguments(values)});
    });
  }
  static void destroy(void* state) { delete &self(state); }
  static poolbench_error record_load(void* state, const poolbench_access* access) {
    return guarded([&] { self(state).record_load(convert(access)); });
  }
  static poolbench_error evict(void* state, const poolbench_access* incoming, uint32_t* victim) {
    return guarded([&] { *victim = index(self(state).evict(convert(incoming))); });
  }
  static poolbench_error record_hit(void* state, const poolbench_access* access) {
    return guarded([&] { self(state).record_hit(convert(access)); });
  }
  static poolbench_error record_unpin(void* state, uint32_t frame, uint32_t dirty, uint32_t hated) {
    return guarded([&] { self(state).record_unpin(FrameId{frame}, dirty != 0, hint(hated)); });
  }
  static poolbench_error set_evictable(void* state, uint32_t frame, uint32_t evictable) {
    return guarded([&] { self(state).set_evictable(FrameId{frame}, evictable != 0); });
  }
  static poolbench_error record_flush(void* state, uint32_t frame) {
    return guarded([&] { self(state).record_flush(FrameId{frame}); });
  }
  static poolbench_error remove(void* state, uint32_t frame) {
    return guarded([&] { self(state).remove(FrameId{frame}); });
  }
  static uint64_t history_size(const void* state) {
    return static_cast<const Policy*>(state)->history_size();
  }
};

template <class Policy>
bool add_policy() {
  using Calls = Exported<Policy>;
  const Description& about = Calls::description();
  static std::vector<poolbench_parameter> parameters;
  for (const Parameter& each : about.parameters) {
    parameters.push_back({each.name.c_str(), each.help.c_str(), each.default_value, each.minimum,
                          each.maximum, each.is_integer ? 1U : 0U,
                          static_cast<uint32_t>(each.unit)});
  }
  const uint32_t flags = (about.uses_hints ? POOLBENCH_USES_HINTS : 0U) |
                         (about.reads_future ? POOLBENCH_READS_FUTURE : 0U);
  exported_policies().push_back({about.name.c_str(), about.summary.c_str(), about.source.c_str(),
                                 about.variant.c_str(), about.history.c_str(), parameters.data(),
                                 static_cast<uint32_t>(parameters.size()), flags, Calls::create,
                                 Calls::destroy, Calls::record_load, Calls::evict,
                                 Calls::record_hit, Calls::record_unpin, Calls::set_evictable,
                                 Calls::record_flush, Calls::remove, Calls::history_size});
  if constexpr (requires(const Policy& policy) { std::string(policy.explain_state()); }) {
    exported_explainers()[about.name] = [](const void* state) {
      return std::string(static_cast<const Policy*>(state)->explain_state());
    };
  }
  return true;
}

}  // namespace poolbench::detail
#pragma GCC visibility pop

// Weak, so that several policy files can link into one plugin.
// NOLINTNEXTLINE(misc-definitions-in-headers)
extern "C" __attribute__((weak)) const poolbench_plugin* poolbench_plugin_entry() {
  const auto& policies = poolbench::detail::exported_policies();
  static const poolbench_plugin plugin{POOLBENCH_ABI_VERSION,
                                       static_cast<uint32_t>(policies.size()), policies.data()};
  return &plugin;
}

// NOLINTNEXTLINE(misc-definitions-in-headers)
extern "C" __attribute__((weak)) poolbench_error poolbench_explain_state(const char* policy,
                                                                         const void* state,
                                                                         const char** text) {
  thread_local std::string line;
  return poolbench::detail::guarded([&] {
    const auto explain = poolbench::detail::exported_explainers()[policy];
    if (explain != nullptr) *text = (line = explain(state)).c_str();
  });
}
