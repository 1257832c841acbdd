#include "cli/amounts.hpp"

#include <array>

#include "base/numbers.hpp"
#include "base/spec.hpp"
#include "experiment/experiment.hpp"
#include "poolbench/file_storage.hpp"

namespace poolbench {
namespace {

// Empty unless the text ends in a unit of bytes.
std::optional<double> bytes_with_unit(const std::string& text) {
  constexpr std::array<std::pair<std::string_view, double>, 9> kUnits{{{"kib", 0x1p10},
                                                                       {"mib", 0x1p20},
                                                                       {"gib", 0x1p30},
                                                                       {"tib", 0x1p40},
                                                                       {"kb", 1e3},
                                                                       {"mb", 1e6},
                                                                       {"gb", 1e9},
                                                                       {"tb", 1e12},
                                                                       {"b", 1}}};
  for (const auto& [unit, size] : kUnits) {
    if (!lower(text).ends_with(unit)) continue;
    const auto number = parse_quantity(text.substr(0, text.size() - unit.size()));
    return number ? std::optional(*number * size) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace

std::uint64_t parse_count(const std::string& option, const std::string& text, double minimum,
                          double maximum) {
  return static_cast<std::uint64_t>(parse_value(text, integer(option, 0, minimum, maximum, "")));
}

double parse_share(const std::string& option, const std::string& text) {
  const bool is_percent = text.ends_with('%');
  const auto number = parse_quantity(text.substr(0, text.size() - (is_percent ? 1 : 0)));
  const double share = number.value_or(-1) / (is_percent ? 100 : 1);
  if (share < 0 || share > 1) {
    throw InputError(option + " must be from 0 to 1, or from 0% to 100%, not " + in_quotes(text));
  }
  return share;
}

std::uint64_t parse_page_size(const std::string& text) {
  // No power of two is a multiple of 1,000, so "8k" and "8KB" can only mean 8KiB.
  std::string binary = lower(text);
  if (binary.ends_with("kb") || binary.ends_with("mb")) binary.pop_back();
  if (binary.ends_with('k') || binary.ends_with('m')) binary += "ib";
  const auto with_unit = bytes_with_unit(binary);
  const std::uint64_t bytes =
      parse_count("--page-size", with_unit ? number_text(*with_unit) : text, 0, kLargestCount);
  check_page_size(bytes);
  return bytes;
}

Amount parse_frames(const std::string& text) {
  if (text.ends_with('%')) {
    const double share = parse_quantity(text.substr(0, text.size() - 1)).value_or(0) / 100;
    if (share > 0 && share <= 10)
      return {.value = share, .is_share = true, .at_least = 1, .text = text};
  } else if (const auto bytes = bytes_with_unit(text)) {
    const auto binary = bytes_with_unit(text.substr(0, text.size() - 1) + "iB");
    if (*bytes > 0) {
      return {.value = *bytes, .is_bytes = true, .text = text, .binary_bytes = binary.value_or(0)};
    }
  } else if (text.starts_with('-')) {
    const auto kibibytes = static_cast<double>(try_whole_number(text.substr(1)).value_or(0));
    if (kibibytes > 0) {
      return {.value = 1024 * kibibytes, .is_bytes = true, .text = text, .is_negative = true};
    }
  } else {
    const double frames = parse_quantity(text).value_or(0);
    if (frames >= 1 && frames <= kMaxFrames && frames == std::floor(frames)) {
      return {.value = frames, .text = text};
    }
  }
  refuse_frames(in_quotes(text) + (text.starts_with("00") ? " (commas separate sizes)" : ""));
}

Amount parse_count_or_share(const std::string& option, const std::string& text) {
  if (text.ends_with('%')) return {parse_share(option, text), true};
  try {
    return {static_cast<double>(parse_count(option, text, 0, kLargestCount))};
  } catch (const InputError&) {
    throw InputError(option + " must be a whole number (500) or a share (10%), not " +
                     in_quotes(text));
  }
}

Words list_items(const Words& lists) {
  return lists.empty() ? lists : split(join(lists, ","), ',');
}

Words size_items(const Words& lists) {
  constexpr std::uint64_t kLongestRange = 100'000;
  Words sizes;
  for (const std::string& item : list_items(lists)) {
    const Words ends = split(item, '-');
    if (ends.size() != 2 || !parse_quantity(ends[0]) || !parse_quantity(ends[1])) {
      sizes.push_back(item);
      continue;
    }
    const std::uint64_t first = parse_frames(ends[0]).of(0);
    const std::uint64_t last = parse_frames(ends[1]).of(0);
    if (first > last || last - first >= kLongestRange) {
      throw InputError("a range of --frames goes upward, over at most 100,000 sizes; not " +
                       in_quotes(item));
    }
    for (std::uint64_t size = first; size <= last; ++size) sizes.push_back(std::to_string(size));
  }
  return sizes;
}

}  // namespace poolbench
