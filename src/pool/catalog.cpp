#include "pool/catalog.hpp"

#include <map>

#include "base/spec.hpp"
#include "pool/simulated_pool.hpp"
#include "pool/stored_pool.hpp"

namespace poolbench {
namespace {

// Gives an AnyReplacer the shape that PoolCore expects.
class IndirectPolicy : public Replacer {
 public:
  IndirectPolicy(const Setup& setup, const PolicyEntry& entry)
      : Replacer(setup), target_(entry.make_replacer(setup)) {}

  void record_load(const Access& access) { target_->record_load(access); }
  void record_hit(const Access& access) { target_->record_hit(access); }
  void record_unpin(FrameId frame, bool dirty, Hint hint) {
    if (target_->hears_unpins) target_->record_unpin(frame, dirty, hint);
  }
  void set_evictable(FrameId frame, bool evictable) {
    if (target_->hears_evictable) target_->set_evictable(frame, evictable);
  }
  void record_flush(FrameId frame) { target_->record_flush(frame); }
  FrameId evict(const Access& incoming) { return target_->evict(incoming); }
  FrameId recycle(const Access& incoming) { return target_->recycle(incoming); }
  HitCounts* hit_counts() { return target_->hit_counts(); }
  void remove(FrameId frame) { target_->remove(frame); }
  [[nodiscard]] std::uint64_t history_size() const { return target_->history_size(); }
  [[nodiscard]] std::string explain_state() const { return target_->explain_state(); }
  void prefetch_frame(FrameId frame) const { target_->prefetch_frame(frame); }

 private:
  std::unique_ptr<AnyReplacer> target_;
};

template <class Interface, template <class, class> class Pool, class... Rest>
std::unique_ptr<Interface> make_indirect(const PoolPlan& plan, Rest&... rest) {
  switch (plan.page_table) {
    case PageTableKind::kChained:
      return std::make_unique<Pool<IndirectPolicy, ChainedTable>>(plan, rest...);
    case PageTableKind::kExtendible:
      return std::make_unique<Pool<IndirectPolicy, ExtendibleTable>>(plan, rest...);
    default: return std::make_unique<Pool<IndirectPolicy, FlatTable>>(plan, rest...);
  }
}

// The spec for what papers and courses call by that name, or "". Near spellings need no entry.
std::string spec_known_as(std::string name) {
  static const std::map<std::string, std::string> kOtherNames{
      {"belady", "opt"},
      {"beladys", "opt"},
      {"beladymin", "opt"},
      {"min", "opt"},
      {"optimal", "opt"},
      {"oracle", "opt"},
      {"secondchance", "clock"},
      {"fiforeinsertion", "clock:initial=0"},
      {"gclock", "clock:max=3"},
      {"clocksweep", "postgres"},
      {"postgresql", "postgres"},
      {"pg", "postgres"},
      {"mysql", "innodb"},
      {"mariadb", "innodb"},
      {"midpoint", "innodb"},
      {"tinylfu", "w-tinylfu"},
      {"windowtinylfu", "w-tinylfu"},
      {"caffeine", "w-tinylfu"},
      {"twoq", "2q"},
      {"twoqueue", "2q"},
      {"multiqueue", "mq"},
      {"segmentedlru", "slru"},
      {"fcfs", "fifo"},
      {"rand", "random"},
      {"hatelove", "love-hate"}};
  std::erase_if(name, [](char letter) {
    return std::string_view("-_' ").find(letter) != std::string_view::npos;
  });
  if (name.starts_with("lru") && name.size() > 3 &&
      name.find_first_not_of("0123456789", 3) == std::string::npos) {
    return "lru-k:k=" + name.substr(3);
  }
  const auto found = kOtherNames.find(name);
  return found == kOtherNames.end() ? "" : found->second;
}

const PolicyEntry& entry_named(const std::string& name) {
  const std::string meant = Policies::all().contains(name) ? "" : spec_known_as(name);
  if (meant.empty()) return Policies::find(name);
  throw InputError("unknown policy " + in_quotes(name) + "; did you mean " + in_quotes(meant) +
                   "?");
}

}  // namespace

bool add_builtin_policy(Description description,
                        std::unique_ptr<AnyReplacer> (*make_replacer)(const Setup&),
                        std::unique_ptr<Simulator> (*make_flat_simulator)(const PoolPlan&),
                        bool only_counts_hits) {
  return Policies::add(
      {std::move(description), make_replacer, make_flat_simulator, only_counts_hits});
}

PolicyChoice choose_policy(std::string_view spec) {
  const PolicyEntry& entry = entry_named(spec_name(spec));
  PolicyChoice choice{lower(trim(spec)), &entry, spec_arguments(spec, entry.description)};
  try {
    // A constructor refuses values that clash, and that is best learnt before any measuring.
    if (entry.is_builtin()) make_simulator(choice, {.frames = 1});
  } catch (const InputError& error) {
    throw InputError(in_quotes(spec) + ": " + error.what());
  }
  return choice;
}

std::unique_ptr<Simulator> make_simulator(const PolicyChoice& policy, PoolPlan plan) {
  plan.arguments = policy.arguments;
  if (policy.entry->is_builtin() && plan.page_table == PageTableKind::kFlat) {
    return policy.entry->make_flat_simulator(plan);
  }
  return make_indirect<Simulator, SimulatedPool>(plan, *policy.entry);
}

std::unique_ptr<detail::PoolInterface> make_pool(const PolicyChoice& policy, PoolPlan plan,
                                                 Storage& storage) {
  plan.arguments = policy.arguments;
  return make_indirect<detail::PoolInterface, StoredPool>(plan, storage, *policy.entry);
}

}  // namespace poolbench
