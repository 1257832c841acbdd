// The edge between typed results and their JSON.
#pragma once

#include "results/cell_result.hpp"

namespace poolbench {

Json json_of(const Figure& figure);
Json json_of(const TraceSummary& trace);
Json json_of(const CellSettings& settings);
// What was read comes back as it was, unknown fields and all, but for the fields changed since.
Json json_of(const CellResult& cell);
Json json_of(const TargetResult& target);
Json json_of(const Results& results);

// These throw InputError for a field that is missing or of the wrong type. `place` is the object's.
CellResult cell_from_json(const Json& object, const std::string& place);
TargetResult target_from_json(const Json& object, const std::string& place);

// Reading JSON that users give. Errors are InputError, and name the file.

/// The field that marks a small baseline, which only the gate reads.
inline constexpr const char* kSmallBaselineKey = "small_baseline";

Json parse_json(const std::string& text, const std::string& path);

/// Checks the schema's version, the presence and type of each field, and that each cell's counts
/// agree with each other.
Results results_from_json(Json results, const std::string& path);
Results read_result_file(const std::string& path);

}  // namespace poolbench
