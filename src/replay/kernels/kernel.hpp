// A kernel tells which references miss under one policy, without a pool. The pool is the
// definition, and a kernel must agree with it on every reference. Each registers itself.
//
// State is indexed by page, so the trace says what to prefetch. Hit or miss cannot be predicted, so
// it selects values and seldom branches.
#pragma once

#include <memory>
#include <span>

#include "base/events.hpp"
#include "base/instructions.hpp"
#include "base/registry.hpp"
#include "poolbench/description.hpp"
#include "poolbench/toolkit/arrays.hpp"

namespace poolbench {

/// A bit for each of a kernel's sizes. Unlike a char, an enum cannot alias other data.
enum class SizeBits : std::uint8_t {};

/// A kernel may read this many ids past the end of a batch, to prefetch by.
inline constexpr std::size_t kKernelLookahead = 48;
inline constexpr std::size_t kLongestKernelBatch = std::size_t{1} << 16U;
/// So that places in a log fit 31 bits.
inline constexpr std::uint32_t kMostKernelPages = 100'000'000;

struct KernelPlan {
  std::uint32_t pages = 0;
  std::vector<std::uint32_t> sizes{};  ///< rising, and none over `pages`
  Arguments arguments{};
  std::uint64_t references = 0;
  // These two change no count.
  bool is_portable = false;  ///< uses no instruction that only some processors have
  std::uint32_t compaction_period = 8 * pages + kLongestKernelBatch;  ///< in references, at least
};

class Kernel {
 public:
  virtual ~Kernel() = default;

  /// The batch has only references. Sets missed[at] to the sizes at which each missed.
  virtual void replay(const Batch& batch, SizeBits* missed) = 0;
  /// The sizes at which the page is resident.
  [[nodiscard]] virtual SizeBits holders(PageId page) const = 0;
};

struct KernelEntry {
  static constexpr const char* kKind = "kernel";

  Description description;  ///< only its policy's name
  std::size_t most_sizes = 1;
  bool (*accepts)(const KernelPlan&) = nullptr;
  std::unique_ptr<Kernel> (*make)(const KernelPlan&) = nullptr;
};
using Kernels = Registry<KernelEntry>;

/// What a loop need not say for itself. It also has a constructor from a KernelPlan, holders(), and
/// replay<kIsPortable>().
struct KernelLoop {
  static constexpr std::size_t kMostSizes = 1;
  static bool accepts(const KernelPlan& /*plan*/) { return true; }
};

template <class Loop>
class KernelOf final : public Kernel {
 public:
  [[gnu::cold]] explicit KernelOf(const KernelPlan& plan)
      : loop_(plan), is_portable_(plan.is_portable) {}
  [[gnu::cold]] ~KernelOf() override = default;

  void replay(const Batch& batch, SizeBits* missed) override {
    run_on_best_instructions(
        [&](auto is_portable) { loop_.template replay<is_portable()>(batch, missed); },
        is_portable_);
  }
  [[nodiscard]] SizeBits holders(PageId page) const override { return loop_.holders(page); }

 private:
  Loop loop_;
  bool is_portable_;
};

/// LoopForOne takes the plans with a single size.
template <class Loop, class LoopForOne = Loop>
[[gnu::cold]] bool add_kernel(const char* policy) {
  const auto make = [](const KernelPlan& plan) -> std::unique_ptr<Kernel> {
    if (plan.sizes.size() == 1) return std::make_unique<KernelOf<LoopForOne>>(plan);
    return std::make_unique<KernelOf<Loop>>(plan);
  };
  return Kernels::add({{.name = policy}, Loop::kMostSizes, Loop::accepts, make});
}

/// For a choice that cannot be predicted, so that the compiler selects and does not branch.
inline bool toss_up(bool condition) {
  return __builtin_expect_with_probability(condition, true, 0.5);
}

/// Four numbers that one instruction works on. A comparison gives -1 where it holds.
using Lanes = std::int32_t __attribute__((vector_size(16)));
inline constexpr std::size_t kLanes = 4;

/// A bit for each lane in which the comparison held.
template <bool kIsPortable>
unsigned bits_of(Lanes comparison) {
#ifdef __x86_64__
  using Floats = float __attribute__((vector_size(16)));
  if constexpr (!kIsPortable) return __builtin_ia32_movmskps(reinterpret_cast<Floats>(comparison));
#endif
  const Lanes bits = comparison & Lanes{1, 2, 4, 8};
  return bits[0] | bits[1] | bits[2] | bits[3];
}

}  // namespace poolbench
