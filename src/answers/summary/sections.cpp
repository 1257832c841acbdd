#include <set>

#include "answers/summary/cases.hpp"

namespace poolbench {
namespace {

// Cells that are meant to have each policy on each pool.
struct Block {
  std::set<std::string> policies{};
  std::set<std::string> pools{};
  bool has_load = false;

  [[nodiscard]] std::size_t area() const { return policies.size() * pools.size(); }
};

std::size_t shared_count(const std::set<std::string>& one, const std::set<std::string>& other) {
  return std::ranges::count_if(one, [&](const std::string& each) { return other.contains(each); });
}

// Joins them only if that leaves no hole.
bool try_join(Block& block, Block other) {
  const std::size_t policies = shared_count(block.policies, other.policies);
  const std::size_t pools = shared_count(block.pools, other.pools);
  const std::size_t whole = (block.policies.size() + other.policies.size() - policies) *
                            (block.pools.size() + other.pools.size() - pools);
  if (block.has_load != other.has_load || whole != block.area() + other.area() - policies * pools) {
    return false;
  }
  block.policies.merge(other.policies);
  block.pools.merge(other.pools);
  return true;
}

Block block_of(const std::vector<StudyCell>& cells) {
  Block block{.has_load = cells.front().result->has_load()};
  for (const StudyCell& own : cells) {
    const CellResult& cell = *own.result;
    const bool is_workload = cell.trace.format == "workload";
    block.policies.insert(label_of(cell));
    block.pools.insert(canonical_text(
        {is_workload ? cell.trace.name : cell.trace.digest, cell.frames, conditions_key(cell)}));
  }
  return block;
}

// A file that joins several experiments does not say which cell is whose, so there each trace
// stands alone.
std::string experiment_of(const Study& study, const StudyCell& cell) {
  const Results& file = *study.files[cell.file];
  if (file.names_experiment()) return file.header.at("experiment").at("id");
  if (!file.header.contains("merged_commands")) return std::to_string(cell.file);
  return canonical_text({cell.file, cell.result->trace.name, cell.result->has_load()});
}

}  // namespace

std::vector<Study> sections_of(const Study& study) {
  std::vector<Block> blocks;
  std::vector<Study> sections;
  const auto experiment = [&](const StudyCell& cell) { return experiment_of(study, cell); };
  for (const std::vector<StudyCell>& cells : groups_of(study.cells, experiment)) {
    const Block own = block_of(cells);
    std::size_t at = 0;
    while (at < blocks.size() && !try_join(blocks[at], own)) ++at;
    if (at == blocks.size()) {
      blocks.push_back(own);
      sections.push_back({study.paths, study.files, {}, study.titles});
    }
    sections[at].cells.insert(sections[at].cells.end(), cells.begin(), cells.end());
  }
  std::erase_if(sections, [](const Study& each) {
    return std::ranges::none_of(each.cells, &StudyCell::is_chosen);
  });
  return sections;
}

}  // namespace poolbench
