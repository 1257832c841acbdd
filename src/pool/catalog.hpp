// The policies that this process knows, and how to make a pool with one.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "base/registry.hpp"
#include "pool/pool_core.hpp"
#include "pool/replayer.hpp"
#include "poolbench/storage.hpp"

namespace poolbench {

/// A policy behind virtual calls: for plugins, for the page tables that are not flat, and for every
/// pool that has storage. So on disk, all policies pay the same for being called.
class AnyReplacer {
 public:
  virtual ~AnyReplacer() = default;

  virtual void record_load(const Access& access) = 0;
  virtual void record_hit(const Access& access) = 0;
  virtual void record_unpin(FrameId frame, bool dirty, Hint hint) = 0;
  virtual void set_evictable(FrameId frame, bool evictable) = 0;
  virtual void record_flush(FrameId frame) = 0;
  virtual FrameId evict(const Access& incoming) = 0;
  virtual FrameId recycle(const Access& /*incoming*/) { return kNoFrame; }
  virtual HitCounts* hit_counts() { return nullptr; }
  virtual void remove(FrameId frame) = 0;
  [[nodiscard]] virtual std::uint64_t history_size() const = 0;
  [[nodiscard]] virtual std::string explain_state() const { return ""; }
  virtual void prefetch_frame(FrameId /*frame*/) const {}

  // False where record_unpin() or set_evictable() does nothing, so that a hit can save the call.
  bool hears_unpins = true;
  bool hears_evictable = true;
};

struct PolicyEntry {
  static constexpr const char* kKind = "policy";

  Description description;
  std::function<std::unique_ptr<AnyReplacer>(const Setup&)> make_replacer;
  /// The `sim` pool, compiled for a built-in policy and the flat table; null for a plugin.
  std::unique_ptr<Simulator> (*make_flat_simulator)(const PoolPlan&) = nullptr;
  bool only_counts_hits = false;  ///< see HitCounts
  std::string plugin_path{};

  [[nodiscard]] bool is_builtin() const { return make_flat_simulator != nullptr; }
};

using Policies = Registry<PolicyEntry>;

bool add_builtin_policy(Description description,
                        std::unique_ptr<AnyReplacer> (*make_replacer)(const Setup&),
                        std::unique_ptr<Simulator> (*make_flat_simulator)(const PoolPlan&),
                        bool only_counts_hits);

/// A policy with its parameters settled.
struct PolicyChoice {
  std::string spec;  ///< as typed, in lower case
  const PolicyEntry* entry = nullptr;
  Arguments arguments;
};

/// Throws InputError for a bad spec.
PolicyChoice choose_policy(std::string_view spec);

/// The arguments in `plan` are replaced by the policy's.
std::unique_ptr<Simulator> make_simulator(const PolicyChoice& policy, PoolPlan plan);
std::unique_ptr<detail::PoolInterface> make_pool(const PolicyChoice& policy, PoolPlan plan,
                                                 Storage& storage);

}  // namespace poolbench
