#include "trace/hashing.hpp"

#include <gtest/gtest.h>

#include <cstdint>

namespace poolbench {
namespace {

#ifdef __x86_64__
// Leaves a register as xxHash's dispatcher does, whichever version of it is installed.
int fill_a_wide_register(int result) {
  asm volatile("vcmptrueps %%ymm15, %%ymm15, %%ymm15" ::: "xmm15");
  return result;
}

std::uint64_t upper_half_of_that_register() {
  std::uint64_t bits = 0;
  asm volatile("vextractf128 $1, %%ymm15, %%xmm14; vmovq %%xmm14, %0" : "=r"(bits) : : "xmm14");
  return bits;
}

TEST(Hashing, LeavesTheUpperHalvesOfTheVectorRegistersClear) {
  if (!__builtin_cpu_supports("avx")) GTEST_SKIP() << "needs AVX";
  fill_a_wide_register(0);
  const std::uint64_t without_clearing = upper_half_of_that_register();
  const int result = call_and_clear_vectors(fill_a_wide_register, 7);
  const std::uint64_t with_clearing = upper_half_of_that_register();
  EXPECT_NE(without_clearing, 0);
  EXPECT_EQ(with_clearing, 0);
  EXPECT_EQ(result, 7);
}
#endif

}  // namespace
}  // namespace poolbench
