// Reading JSON that users give. Errors are InputError, and name the file.
#pragma once

#include "results/json.hpp"

namespace poolbench {

Json parse_json(const std::string& text, const std::string& path);
Json read_json_file(const std::string& path);

/// Checks the schema's version, and that each field that a reader needs is there, with its type.
/// Optional fields may be absent; in a cell without an `error`, the counts are numbers that
/// agree with each other.
void check_results(const Json& results, const std::string& path);

Json read_result_file(const std::string& path);

}  // namespace poolbench
