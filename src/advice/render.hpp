#pragma once

#include "advice/sizing.hpp"

namespace poolbench {

/// One screen.
std::string render_sizing(const Sizing& sizing);
/// A result file without cells, which has `advice`, `sizes` and `tables`.
Json sizing_json(const Sizing& sizing, const Words& command);

}  // namespace poolbench
