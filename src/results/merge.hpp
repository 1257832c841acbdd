// Joins result files: the shards of one experiment, or whole results of several.
#pragma once

#include <vector>

#include "base/words.hpp"
#include "results/cell_result.hpp"

namespace poolbench {

struct ResultPart {
  std::string path;
  Results results;
};

struct Merged {
  Results results;
  Words gaps{};   ///< what is missing; if anything is, the results are marked incomplete
  Words notes{};  ///< for the user
};

/// `output` is where the result will be written, and `merge_command` is the command line to record.
/// Throws InputError for parts that contradict each other.
Merged merge_results(const std::vector<ResultPart>& parts, const std::string& output,
                     const Words& merge_command);

}  // namespace poolbench
