#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "poolbench/error.hpp"
#include "poolbench/types.hpp"

namespace poolbench {

/// The value of a parameter given as "all".
inline constexpr double kAll = std::numeric_limits<double>::infinity();
/// Whole numbers up to this one are exact in a double, and so in JSON.
inline constexpr double kLargestCount = 9'007'199'254'740'991.0;

/// How a parameter has to shrink with the trace, when only a sample of the pages is replayed.
enum class Unit : std::uint8_t { kNone, kCount, kRate };

/// A number that a spec may set, as in `lru-k:k=3`.
struct Parameter {
  std::string name;
  double default_value = 0;
  double minimum = 0;
  double maximum = 0;
  bool is_integer = false;
  std::string help;
  Unit unit = Unit::kNone;  ///< kCount: references or pages. kRate: for each reference
};

inline Parameter integer(std::string name, double initial, double minimum, double maximum,
                         std::string help, Unit unit = Unit::kNone) {
  return {std::move(name), initial, minimum, maximum, true, std::move(help), unit};
}

inline Parameter real(std::string name, double initial, double minimum, double maximum,
                      std::string help, Unit unit = Unit::kNone) {
  return {std::move(name), initial, minimum, maximum, false, std::move(help), unit};
}

/// What a policy or workload says of itself. Help, `list` and the manual's tables come from it.
struct Description {
  std::string name{};
  std::string summary{};
  std::string source{};   ///< the paper or engine
  std::string variant{};  ///< departures from the source, and choices that it leaves open
  std::string history{};  ///< the bound on what is remembered of evicted pages; empty for nothing
  std::vector<Parameter> parameters{};
  bool uses_hints = false;    ///< without this, a replay turns every hint into love
  bool reads_future = false;  ///< Access::next_use is filled in only when this is set
};

/// `share` times `whole`, rounded down.
inline std::uint64_t share_of(double share, std::uint64_t whole) {
  // In binary, 0.29 x 100 falls just short of 29.
  constexpr double kRoundingSlack = 1 + 1e-15;
  return static_cast<std::uint64_t>(share * static_cast<double>(whole) * kRoundingSlack);
}

/// A value for every declared parameter, in declared order.
class Arguments {
 public:
  using Values = std::vector<std::pair<std::string, double>>;

  Arguments() = default;
  explicit Arguments(Values values) : values_(std::move(values)) {}

  [[nodiscard]] double real(std::string_view name) const {
    for (const auto& [key, value] : values_) {
      if (key == name) return value;
    }
    throw PolicyError("parameter '" + std::string(name) + "' is read but not declared");
  }

  /// "all" reads as kNever.
  [[nodiscard]] std::uint64_t integer(std::string_view name) const {
    const double value = real(name);
    return std::isinf(value) ? kNever : static_cast<std::uint64_t>(value);
  }

  /// The parameter times `whole`, rounded down.
  [[nodiscard]] std::uint64_t share(std::string_view name, std::uint64_t whole) const {
    return share_of(real(name), whole);
  }

  [[nodiscard]] const Values& values() const { return values_; }

 private:
  Values values_;
};

}  // namespace poolbench
