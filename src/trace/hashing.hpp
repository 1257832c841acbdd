// XXH3, for the passes over a whole trace. The hashes are the same either way.
#pragma once

#include <xxhash.h>

// xxHash's dispatcher takes the widest vectors. Not every build of the library has it.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" [[gnu::weak]] decltype(XXH3_64bits_withSeed) XXH3_64bits_withSeed_dispatch;
extern "C" [[gnu::weak]] decltype(XXH3_64bits_update) XXH3_64bits_update_dispatch;
// NOLINTEND(readability-identifier-naming)

namespace poolbench {

/// The dispatcher of xxHash 0.8.1 returns with the upper halves of the vector registers in use.
/// Until they are cleared, a policy that computes with doubles runs up to three times slower.
template <class Function, class... Arguments>
[[gnu::noinline]] auto call_and_clear_vectors(Function* function, Arguments... arguments) {
  const auto result = function(arguments...);
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx")) asm volatile("vzeroupper" ::: "memory");
#endif
  return result;
}

/// On some of Intel's processors, AVX-512 lowers the clock for whatever runs next.
template <class Function, class... Arguments>
auto call_quicker([[maybe_unused]] Function* dispatched, Function* plain, Arguments... arguments) {
#ifdef __x86_64__
  const bool is_harmless = __builtin_cpu_is("amd") || !__builtin_cpu_supports("avx512f");
  if (dispatched != nullptr && is_harmless) return call_and_clear_vectors(dispatched, arguments...);
#endif
  return plain(arguments...);
}

inline XXH64_hash_t hash_of_bytes(const void* bytes, size_t size, XXH64_hash_t seed) {
  return call_quicker(XXH3_64bits_withSeed_dispatch, XXH3_64bits_withSeed, bytes, size, seed);
}

inline void add_to_hash(XXH3_state_t* state, const void* bytes, size_t size) {
  call_quicker(XXH3_64bits_update_dispatch, XXH3_64bits_update, state, bytes, size);
}

}  // namespace poolbench
