// Runs the plotting package. Its side of the exchange is tools/plotting/exchange.py.
#pragma once

#include <string>

#include "results/json.hpp"

namespace poolbench {

/// The bytes of the picture or page. Prints the package's notes. Throws InputError if the package
/// refuses the request, and IoError if it fails or no Python can run it.
std::string draw_with_python(const Json& request);

}  // namespace poolbench
