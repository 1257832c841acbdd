#pragma once

#include <optional>

#include "pool/catalog.hpp"

namespace poolbench {

/// What a check leaves out of its scripts. Of a trace it can leave out only the hints.
struct Omissions {
  bool hints = false;
  bool pins = false;
  bool deletes = false;

  bool operator==(const Omissions&) const = default;
};

struct CheckSubject {
  PolicyChoice policy;
  std::optional<PolicyChoice> against;
  std::uint64_t seed = kDefaultSeed;
  Omissions omits;
};

/// The subject again, with one parameter changed on both sides.
struct Variation {
  std::string parameter;
  std::string value;
  CheckSubject subject;
};

/// A fault may show only away from the defaults. These change each parameter that no spec sets, and
/// that the other policy, if there is one, has too, with the same default.
std::vector<Variation> variations_of(const CheckSubject& subject);

/// Like choose_policy(), but also knows the courses' variants "bustub-arc" and "resting-clock".
PolicyChoice choose_model(std::string_view spec);

}  // namespace poolbench
