#include "base/wording.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "base/words.hpp"

namespace poolbench {

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, ",");
  return digits;
}

std::string counted(std::uint64_t number, std::string_view noun) {
  return fmt::format("{} {}{}", with_commas(number), noun, number == 1 ? "" : "s");
}

std::string rounded_text(double number) { return with_commas(std::llround(number)); }

std::string percent_text(double share, int decimals) {
  std::string text = fmt::format("{:.{}f}%", 100 * share, decimals);
  return text == "-0%" ? "0%" : text;
}

std::string signed_percent_text(double share, int decimals) {
  return fmt::format("{:+.{}f}%", 100 * share, decimals);
}

std::string exact_change_text(double share) {
  if (std::isinf(share)) return "from 0";
  if (share == 0) return "0%";
  const int first_digit = -static_cast<int>(std::floor(std::log10(std::abs(100 * share))));
  return signed_percent_text(share, std::max(2, first_digit));
}

std::string duration_text(double seconds) {
  constexpr std::array<std::pair<double, const char*>, 5> kUnits{
      {{3600, "h"}, {60, "min"}, {1, "s"}, {1e-3, "ms"}, {1e-6, "us"}}};
  for (const auto& [size, unit] : kUnits) {
    if (seconds >= size) return fmt::format("{:.1f} {}", seconds / size, unit);
  }
  return fmt::format("{:.0f} ns", seconds * 1e9);
}

std::string bytes_text(double bytes) {
  constexpr std::array kUnits{"KiB", "MiB", "GiB", "TiB", "PiB"};
  std::size_t unit = 0;
  for (bytes /= 1024; bytes >= 1024 && unit + 1 < kUnits.size(); bytes /= 1024) ++unit;
  return fmt::format("{:.1f} {}", bytes, kUnits[unit]);
}

std::string mebibytes_text(double bytes) {
  const double mebibytes = bytes / 0x1p20;
  return (mebibytes >= 100 ? rounded_text(mebibytes) : fmt::format("{:.3g}", mebibytes)) + " MiB";
}

std::string signed_text(std::int64_t number) {
  return (number == 0 ? "" : number > 0 ? "+" : "-") + with_commas(std::abs(number));
}

std::string wrapped(const std::string& text) {
  constexpr std::size_t kWidth = 100;
  std::string lines;
  std::size_t used = 0;
  for (const std::string& word : split(printable(text), ' ')) {
    const bool breaks = used + 1 + word.size() > kWidth;
    if (used != 0) lines += breaks ? '\n' : ' ';
    used = (breaks || used == 0 ? 0 : used + 1) + word.size();
    lines += word;
  }
  return lines + "\n";
}

}  // namespace poolbench
