// The command lines that results record, changed so that they can be run again.
#pragma once

#include "base/words.hpp"
#include "results/json.hpp"

namespace poolbench {

/// Leaves out --resume, and each of those options with its value. `names` are split by spaces.
Words without_options(const Words& command, std::string_view names);
/// Adds them at the end, but before a "--".
Words with_options(Words command, const Words& options);

/// The command without its outputs, its shard, and what ties it to one machine.
Words standalone(const Words& command);
/// One for each experiment in the file. Each needs no experiment file, unless an old release ran
/// it.
std::vector<Words> standalone_commands(const Json& header);

}  // namespace poolbench
