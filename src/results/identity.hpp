// What makes two cells comparable, or the same. Every command that sets cells side by side asks
// here.
#pragma once

#include "results/cell_result.hpp"

namespace poolbench {

/// Where counts vary, a difference of up to this share shows nothing.
inline constexpr double kNoiseUnderLoad = 0.02;

/// Equal values get equal text, even after a script has reordered keys or rewritten 2 as 2.0.
std::string canonical_text(const Json& value);

/// "16 clients, 2 cleaners", or nothing for a cell without a load.
std::string load_text(const CellSettings& cell);
/// What rivals must share besides their trace and frames: the warm-up, the sample and the load.
std::string conditions_key(const CellResult& cell);
/// Everything but the policy that decides a cell's counts.
std::string count_settings_key(const CellResult& cell);
/// The same without the trace's content, for a trace that is made again.
std::string settings_key_for_any_trace(const CellResult& cell);
/// Times compare only where this is the same too: "disk, direct, flat, page_size 4096".
std::string timing_setup_of(const CellResult& cell);
/// The policy's name and every parameter, however the spec spelled them.
std::string resolved_policy_key(const CellResult& cell);
/// That, and the plugin's code. Cells of different versions are never pooled as one policy's.
std::string policy_version_key(const CellResult& cell);
/// Whether either of two finished cells with one spec and count_settings_key() can stand for both.
/// Counts that vary cannot show a change, so then the policy's version has to be the same.
bool repeats(const CellResult& one, const CellResult& other);

/// Whether the policy's hints came from a workload, which knows its cold pages as no engine can.
bool has_perfect_hints(const CellResult& cell);

/// "lru-k, 100 frames", and the settings that are not the usual ones.
std::string cell_label(const CellResult& cell);
/// The values of those fields that the object has, split by commas.
std::string fields_text(const Json& object, std::initializer_list<const char*> names);
/// The processor, cores and kernel.
std::string machine_text(const Json& machine);

}  // namespace poolbench
