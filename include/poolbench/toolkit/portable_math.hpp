// Logarithms and powers from + - * / alone. The C library's differ in the last bit between
// versions and processors, which is enough to change a count. Compile with -ffp-contract=off.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <limits>
#include <numbers>

namespace poolbench::portable {

namespace detail {

inline constexpr int kMantissaBits = 52;
inline constexpr int kExponentBias = 1023;

// Even and odd terms run as two chains, which halves the latency.
template <std::size_t Terms>
constexpr double polynomial(const std::array<double, Terms>& coefficients, double x) {
  static_assert(Terms % 2 == 0);
  const double square = x * x;
  double even = 0;
  double odd = 0;
#pragma GCC unroll 8
  for (std::size_t term = Terms; term > 0; term -= 2) {
    even = even * square + coefficients[term - 2];
    odd = odd * square + coefficients[term - 1];
  }
  return even + odd * x;
}

inline constexpr auto kAtanhSeries = [] {
  std::array<double, 10> series{};
  for (std::size_t n = 0; n < series.size(); ++n) series[n] = 1.0 / static_cast<double>(2 * n + 1);
  return series;
}();

inline constexpr auto kExpSeries = [] {
  std::array<double, 14> series{1.0};
  for (std::size_t n = 1; n < series.size(); ++n)
    series[n] = series[n - 1] / static_cast<double>(n);
  return series;
}();

inline constexpr int kLeastExponent = 1 - kExponentBias;

// This has no branch and no 64-bit conversion, so that a loop over it can be vectorised.
constexpr double exp2_in_range(double x) {
  const auto biased = static_cast<std::int32_t>(x + (kExponentBias + 0.5));
  const double rest = x - static_cast<double>(biased - kExponentBias);
  return std::bit_cast<double>(static_cast<std::uint64_t>(biased) << kMantissaBits) *
         polynomial(kExpSeries, rest * std::numbers::ln2);
}

}  // namespace detail

/// For positive, normal x.
constexpr double log2(double x) {
  // Split into 2^exponent times a mantissa within a factor sqrt(2) of 1.
  constexpr auto kOne = std::bit_cast<std::uint64_t>(1.0);
  const auto bits = std::bit_cast<std::uint64_t>(x) + kOne;
  const std::uint64_t biased =
      (bits - std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2)) >> detail::kMantissaBits;
  const std::int32_t exponent = static_cast<std::int32_t>(biased) - detail::kExponentBias;
  const auto mantissa = std::bit_cast<double>(bits - (biased << detail::kMantissaBits));
  const double ratio = (mantissa - 1) / (mantissa + 1);
  const double natural = 2 * ratio * detail::polynomial(detail::kAtanhSeries, ratio * ratio);
  return static_cast<double>(exponent) + natural * std::numbers::log2e;
}

constexpr double exp2(double x) {
  if (x < detail::kLeastExponent) return 0;
  if (x > detail::kExponentBias) return std::numeric_limits<double>::infinity();
  return detail::exp2_in_range(x);
}

/// For a positive, normal base.
constexpr double pow(double base, double exponent) { return exp2(exponent * log2(base)); }

}  // namespace poolbench::portable
