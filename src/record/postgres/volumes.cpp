#include "record/postgres/volumes.hpp"

#include <fmt/format.h>

#include <array>

namespace poolbench::postgres {

std::string Volume::name() const {
  constexpr std::uint32_t kDefaultTablespace = 1663;
  constexpr std::uint32_t kGlobalTablespace = 1664;
  constexpr std::array kForks{"", "_fsm", "_vm", "_init"};
  const bool is_usual =
      relation.tablespace == kDefaultTablespace || relation.tablespace == kGlobalTablespace;
  return fmt::format("{}{}/{}{}", is_usual ? "" : fmt::format("{}/", relation.tablespace),
                     relation.database, relation.file,
                     fork < kForks.size() ? kForks[fork] : fmt::format("_{}", fork));
}

Page Volumes::page_of(const page_tag& tag) {
  const Volume volume{{tag.database, tag.file, tag.tablespace}, tag.fork};
  const auto [found, is_new] = numbers_.try_emplace(volume, uses_.size());
  if (is_new) uses_.emplace_back();
  return {found->second, tag.block};
}

void Volumes::mark_used(Page page) {
  Use& use = uses_[page.volume];
  if (page.block >= use.blocks.size()) use.blocks.resize(std::size_t{page.block} + 1);
  use.blocks[page.block] = true;
  use.is_referenced = true;
}

void Volumes::drop(const page_tag& first, const std::function<void(Page)>& visit) {
  const bool is_database = first.file == TAG_ANY;
  const RelationFile relation{first.database, first.file, first.tablespace};
  auto next = numbers_.lower_bound({is_database ? RelationFile{first.database} : relation});
  for (; next != numbers_.end(); ++next) {
    const auto& [volume, number] = *next;
    if (is_database ? volume.relation.database != first.database : volume.relation != relation)
      break;
    if (!is_database && first.fork != TAG_ANY && first.fork != volume.fork) continue;
    std::vector<bool>& blocks = uses_[number].blocks;
    for (std::size_t block = first.block; block < blocks.size(); ++block) {
      if (blocks[block]) visit({number, static_cast<std::uint32_t>(block)});
    }
    blocks.resize(std::min<std::size_t>(blocks.size(), first.block));
    blocks.shrink_to_fit();
  }
}

std::map<Volume, std::uint32_t> Volumes::referenced() const {
  std::map<Volume, std::uint32_t> result = numbers_;
  std::erase_if(result, [this](const auto& entry) { return !uses_[entry.second].is_referenced; });
  return result;
}

}  // namespace poolbench::postgres
