#include "answers/check/subject.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/spec.hpp"

namespace poolbench {
namespace {

// Null unless the policy has the parameter, and its spec leaves it open.
const Parameter* open_parameter(const PolicyChoice& policy, const std::string& name) {
  const std::vector<Parameter>& all = policy.entry->description.parameters;
  const auto found = std::ranges::find(all, name, &Parameter::name);
  const bool is_set = std::ranges::any_of(split(policy.spec, ':'), [&](const std::string& part) {
    return part.find('=') != std::string::npos && split(part, '=')[0] == name;
  });
  return found == all.end() || is_set ? nullptr : &*found;
}

// The least, and some on each side of the default. Scripts are short, so small values matter most.
std::set<double> values_to_try(const Parameter& parameter) {
  const double least = parameter.minimum;
  const double usual = std::isinf(parameter.default_value) ? least : parameter.default_value;
  if (parameter.is_integer) return {least, least + 2, usual + 1, 2 * usual + 1};
  const double most = std::min(parameter.maximum, std::max(4 * usual, 1.0));
  return {least, usual / 2, most / 2, most};
}

PolicyChoice with_setting(const PolicyChoice& policy, const std::string& setting) {
  const std::string spec = policy.spec + ":" + setting;
  return {spec, policy.entry, spec_arguments(spec, policy.entry->description)};
}

}  // namespace

std::vector<Variation> variations_of(const CheckSubject& subject) {
  std::vector<Variation> variations;
  for (const Parameter& own : subject.policy.entry->description.parameters) {
    const Parameter* other = open_parameter(subject.against.value_or(subject.policy), own.name);
    if (open_parameter(subject.policy, own.name) == nullptr || other == nullptr ||
        other->default_value != own.default_value || other->is_integer != own.is_integer) {
      continue;
    }
    for (const double value : values_to_try(own)) {
      if (value == own.default_value || !std::isfinite(value) ||
          value < std::max(own.minimum, other->minimum) ||
          value > std::min(own.maximum, other->maximum)) {
        continue;
      }
      const std::string setting = own.name + "=" + number_text(value);
      CheckSubject varied = subject;
      varied.policy = with_setting(subject.policy, setting);
      if (subject.against) varied.against = with_setting(*subject.against, setting);
      variations.push_back({own.name, number_text(value), varied});
    }
  }
  return variations;
}

}  // namespace poolbench
