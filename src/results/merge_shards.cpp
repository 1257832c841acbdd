#include "results/merge_shards.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "base/sorting.hpp"
#include "base/wording.hpp"
#include "poolbench/error.hpp"
#include "results/commands.hpp"

namespace poolbench {
namespace {

using ShardSet = std::set<std::uint64_t>;

std::uint64_t shard_count_of(const Results& results) {
  return results.header.at("experiment").at("shard_count");
}

ShardSet shards_of(const Results& results) { return results.header.at("experiment").at("shards"); }

std::uint64_t widest_split(const ResultParts& parts) {
  std::uint64_t count = 1;
  for (const ResultPart* part : parts) count = std::max(count, shard_count_of(part->results));
  return count;
}

// The shards held by the parts that come from a split into `count` shards.
ShardSet shards_among(const ResultParts& parts, std::uint64_t count, bool only_complete) {
  ShardSet shards;
  for (const ResultPart* part : parts) {
    if (shard_count_of(part->results) != count) continue;
    if (!only_complete || part->results.is_complete()) shards.merge(shards_of(part->results));
  }
  return shards;
}

// "shards 1, 4-7 of 8 are missing"
std::string missing_shards_text(ShardSet held, std::uint64_t count) {
  const bool is_one = count - held.size() == 1;
  held.insert(count);
  Words ranges;
  std::uint64_t first = 0;
  for (const std::uint64_t end : held) {
    if (end - first == 1) ranges.push_back(std::to_string(first));
    if (end - first > 1) ranges.push_back(fmt::format("{}-{}", first, end - 1));
    first = end + 1;
  }
  return fmt::format("shard{} {} of {} {} missing", is_one ? "" : "s", join(ranges), count,
                     is_one ? "is" : "are");
}

void check_numbering(const ResultPart& part) {
  const ShardSet shards = shards_of(part.results);
  if (shards.empty() || *shards.rbegin() >= shard_count_of(part.results)) {
    throw InputError(part.path + ": experiment.shards must list numbers below shard_count");
  }
  const std::uint64_t cells = part.results.header.at("experiment").at("cells");
  std::size_t at = 0;
  for (const CellResult& cell : part.results.cells) {
    if (cell.index.value_or(cells) >= cells) {
      throw InputError(
          fmt::format("{}: runs[{}].index must be a number below experiment.cells", part.path, at));
    }
    ++at;
  }
}

}  // namespace

bool is_shard(const Results& results) {
  return results.names_experiment() && shard_count_of(results) > 1;
}

void check_and_order_shards(ResultParts& parts) {
  const std::uint64_t count = widest_split(parts);
  for (const ResultPart* part : parts) {
    check_numbering(*part);
    if (is_shard(part->results) && shard_count_of(part->results) != count) {
      throw InputError(fmt::format("{} is from a split into {} shards, and others from one into {}",
                                   part->path, shard_count_of(part->results), count));
    }
    if (part->results.header.at("experiment").at("cells") !=
        parts[0]->results.header["experiment"]["cells"]) {
      throw InputError(parts[0]->path + " and " + part->path + " differ in experiment.cells");
    }
  }
  sort_by(parts, [](const ResultPart* part) { return shards_of(part->results); });
}

Words shard_gaps(const ResultParts& parts, std::uint64_t cells_held) {
  const std::uint64_t count = widest_split(parts);
  const std::uint64_t cells = parts[0]->results.header.at("experiment").at("cells");
  Words gaps;
  const ShardSet held = shards_among(parts, count, false);
  if (held.size() < count && shards_among(parts, 1, true).empty()) {
    gaps.push_back(missing_shards_text(held, count));
  }
  if (cells_held == cells) return gaps;

  const ShardSet finished = shards_among(parts, count, true);
  for (const ResultPart* part : parts) {
    if (part->results.is_complete()) continue;
    const ShardSet own = shards_of(part->results);
    if (!is_shard(part->results) || own.size() != 1) {
      gaps.push_back(part->path + " is incomplete");
    } else if (!finished.contains(*own.begin())) {
      gaps.push_back(
          fmt::format("shard {} of {} ({}) is incomplete", *own.begin(), count, part->path));
    }
  }
  gaps.push_back(
      fmt::format("the files hold {} of {}", with_commas(cells_held), counted(cells, "cell")));
  return gaps;
}

Json merged_experiment(const ResultParts& parts, bool is_whole) {
  const std::uint64_t count = is_whole ? 1 : widest_split(parts);
  Json experiment = parts[0]->results.header.at("experiment");
  experiment["shard_count"] = count;
  experiment["shards"] = is_whole ? ShardSet{0} : shards_among(parts, count, false);
  return experiment;
}

Words unsharded_command(const Results& results, const std::string& output) {
  const Words words = results.header.at("command");
  Words command = without_options(words, "--shard --json --csv --markdown");
  // A shard that the command line did not ask for came from the experiment file.
  const auto names = [&](const char* option) {
    return without_options(words, option) != without_options(words, "");
  };
  if (is_shard(results) && names("--config") && !names("--shard")) {
    command = with_options(command, {"--shard", "0/1"});
  }
  return with_options(command, {"--json", to_utf8(output)});
}

}  // namespace poolbench
