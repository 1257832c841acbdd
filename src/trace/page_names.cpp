#include "trace/page_names.hpp"

#include <algorithm>

#include "base/words.hpp"
#include "input/numbers.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

void check_page_name(std::string_view name) {
  const auto is_bad = [](char letter) { return is_control(letter) || letter == '\n'; };
  if (std::any_of(name.begin(), name.end(), is_bad)) {
    throw InputError("the name " + in_quotes(name) + " holds control characters");
  }
}

}  // namespace

std::uint64_t PageNames::first_key(std::string_view name, std::uint64_t high_half) {
  if (empty() || groups_[last_used_].high_half != high_half || groups_[last_used_].name != name) {
    const auto [found, is_new] =
        numbers_.try_emplace({std::string(name), high_half}, groups_.size());
    if (is_new) {
      check_page_name(name);
      groups_.push_back(found->first);
    }
    last_used_ = found->second;
  }
  return last_used_ << 32U;
}

std::uint64_t PageNames::key_of_block(std::string_view volume, std::uint64_t block) {
  return first_key(volume, block >> 32U) | (block & UINT32_MAX);
}

std::uint64_t PageNames::key_of_name(std::string_view name) {
  const std::size_t colon = name.rfind(':');
  if (colon != std::string_view::npos) {
    const std::string_view tail = name.substr(colon + 1);
    const auto block = try_whole_number(tail);
    if (block && std::to_string(*block) == tail) return key_of_block(name.substr(0, colon), *block);
  }
  return first_key(name, kNoBlock);
}

bool PageNames::is_one_volume() const {
  return !empty() && std::all_of(groups_.begin(), groups_.end(), [this](const Group& group) {
    return group.high_half != kNoBlock && group.name == groups_.front().name;
  });
}

std::uint64_t PageNames::block_of(std::uint64_t key) const {
  return (groups_[key >> 32U].high_half << 32U) | (key & UINT32_MAX);
}

std::string_view PageNames::volume_of(std::uint64_t key) const {
  const Group& group = groups_[key >> 32U];
  const std::string_view name = group.name;
  if (group.high_half != kNoBlock) return name;
  for (std::size_t at = 1; at < name.size(); ++at) {
    if (name[at] == ':' && name[at - 1] != '\\') return name.substr(0, at);
  }
  return "";
}

std::string PageNames::label(std::uint64_t key) const {
  if (empty()) return std::to_string(key);
  const Group& group = groups_[key >> 32U];
  return group.high_half == kNoBlock ? group.name
                                     : group.name + ":" + std::to_string(block_of(key));
}

}  // namespace poolbench
