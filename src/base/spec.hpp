// Parses specs, which have the form `name[:key=value]...`. A bad spec throws InputError.
#pragma once

#include <string>
#include <string_view>

#include "base/words.hpp"
#include "poolbench/description.hpp"

namespace poolbench {

std::string spec_name(std::string_view spec);

/// The spec's values, checked against the declared ranges, with defaults for the rest.
Arguments spec_arguments(std::string_view spec, const Description& description);

/// The specs that a sweep stands for, in lower case: `a:x=1/2` gives `a:x=1` and `a:x=2`.
Words expand_sweep(std::string_view spec);

/// The parameter's range in words, such as "a whole number from 1 to 256".
std::string allowed_values(const Parameter& parameter);

/// One value, checked against the parameter's range.
double parse_value(std::string_view text, const Parameter& parameter);

}  // namespace poolbench
