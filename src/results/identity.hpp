// What makes two cells, or two machines, the same.
#pragma once

#include "results/cell_result.hpp"

namespace poolbench {

/// Equal values get equal text, even after a script has reordered keys or rewritten 2 as 2.0.
std::string canonical_text(const Json& value);

/// "16 clients, 2 cleaners", or nothing for a cell without a load.
std::string load_text(const CellSettings& cell);
/// Everything but the policy that decides a cell's counts.
std::string count_settings_key(const CellResult& cell);
/// The policy's name and every parameter, however the spec spelled them.
std::string resolved_policy_key(const CellResult& cell);

/// "lru-k, 100 frames", and the settings that are not the usual ones.
std::string cell_label(const CellResult& cell);
/// The values of those fields that the object has, split by commas.
std::string fields_text(const Json& object, std::initializer_list<const char*> names);
/// The processor, cores and kernel.
std::string machine_text(const Json& machine);

}  // namespace poolbench
