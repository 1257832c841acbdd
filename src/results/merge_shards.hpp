// Works out which shards of an experiment a set of result files holds, and which are missing.
#pragma once

#include "results/merge.hpp"

namespace poolbench {

using ResultParts = std::vector<const ResultPart*>;

/// True unless the part is meant to hold its whole experiment.
bool is_shard(const Results& results);

/// Checks each part's shard numbers and cell indexes, and orders the parts by shard.
/// Throws InputError.
void check_and_order_shards(ResultParts& parts);

/// The missing and incomplete shards, given how many distinct cells the parts hold.
Words shard_gaps(const ResultParts& parts, std::uint64_t cells_held);

/// The `experiment` field for the parts together: that of an unsharded run if they are whole.
Json merged_experiment(const ResultParts& parts, bool is_whole);

/// A part's command, changed to run the whole experiment afresh and write only `output`.
Words unsharded_command(const Results& results, const std::string& output);

}  // namespace poolbench
