#include <fmt/format.h>

#include "sources/toolkit/format.hpp"

namespace poolbench {
namespace {

std::string integers_name(std::size_t width, bool is_big_endian) {
  return fmt::format("int{}-{}", 8 * width, is_big_endian ? "be" : "le");
}

template <class Key, bool kIsBigEndian>
struct IntegerFormat {
  static Fit fit(const Probe& probe) {
    const KeyShape shape = probe.key_shape();
    const bool fits =
        shape.width == sizeof(Key) && shape.is_big_endian.value_or(kIsBigEndian) == kIsBigEndian;
    return fits ? Fit::kPossible : Fit::kNo;
  }

  // Any bytes decode as keys, so warn the user when they seem to be something else.
  static void warn_of_other_shape(Input& input) {
    const Probe probe = probe_bytes(input);
    const KeyShape shape = probe.key_shape();
    if (shape.width == 0 || fit(probe) != Fit::kNo) return;
    input.report().warnings.push_back(
        shape.width == 4 || shape.width == 8
            ? "its bytes look like another width or byte order; try --format " +
                  integers_name(shape.width, shape.is_big_endian.value_or(kIsBigEndian))
            : fmt::format("its bytes look like records of {} bytes, not like bare keys",
                          shape.width));
  }

  static void read(Input& input, TraceBuilder& trace, const ReadOptions& /*options*/) {
    warn_of_other_shape(input);
    for_each_record(input, sizeof(Key), [&](const char* record) {
      trace.add(key_at(record, sizeof(Key), kIsBigEndian));
    });
  }

  static bool add(const char* summary) {
    return Formats::add(
        {.description = {.name = integers_name(sizeof(Key), kIsBigEndian), .summary = summary},
         .is_binary = true,
         .fit = fit,
         .read = read,
         .offered = Offered::kWhenPossible});
  }
};

[[maybe_unused]] const bool kIntegersAdded =
    IntegerFormat<std::uint32_t, true>::add(
        "Big-endian 32-bit keys, as in cache2k's traces; needs --format") &&
    IntegerFormat<std::uint32_t, false>::add("Little-endian 32-bit keys; needs --format") &&
    IntegerFormat<std::uint64_t, true>::add("Big-endian 64-bit keys; needs --format") &&
    IntegerFormat<std::uint64_t, false>::add("Little-endian 64-bit keys; needs --format");

}  // namespace
}  // namespace poolbench
