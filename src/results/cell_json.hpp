// Turns typed results into JSON, and reads them back from the files that users give. A file that
// cannot be read throws InputError, which names it.
#pragma once

#include "results/cell_result.hpp"

namespace poolbench {

Json json_of(const Figure& figure);
Json json_of(const TraceSummary& trace);
Json json_of(const CellSettings& settings);
// A record that was read is written as it was, unknown fields included, except for later changes.
Json json_of(const CellResult& cell);
Json json_of(const TargetResult& target);

// These throw for a field that is missing or of the wrong type. `place` names the object.
CellResult cell_from_json(const Json& object, const std::string& place);
TargetResult target_from_json(const Json& object, const std::string& place);

/// The field that marks a small baseline, which only the gate reads.
inline constexpr const char* kSmallBaselineKey = "small_baseline";

Json parse_json(const std::string& text, const std::string& path);

/// Checks the schema's version, the presence and type of each field, and that each cell's counts
/// agree with each other.
Results results_from_json(Json results, const std::string& path);
Results read_result_file(const std::string& path);
/// A cell at a time, since the JSON of them all would take many times their memory. Throws IoError.
void write_result_file(const std::string& path, const Results& results);

}  // namespace poolbench
