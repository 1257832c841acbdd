// Work that is compiled twice, so that a portable build still uses a recent processor well.
#pragma once

#include <type_traits>

namespace poolbench {

#ifdef __x86_64__
template <class Work>
[[gnu::flatten, gnu::target("avx2,bmi,bmi2,popcnt")]] void run_with_avx2(const Work& work) {
  work(std::false_type());
}
#endif

/// Calls work(is_portable), with a std::bool_constant. Both ways must give the same result.
template <class Work>
void run_on_best_instructions(const Work& work, [[maybe_unused]] bool is_portable = false) {
#ifdef __x86_64__
  if (!is_portable && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) {
    return run_with_avx2(work);
  }
#endif
  work(std::true_type());
}

}  // namespace poolbench
