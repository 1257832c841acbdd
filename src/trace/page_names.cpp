#include "trace/page_names.hpp"

#include <algorithm>
#include <cstring>

#include "base/numbers.hpp"
#include "base/words.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

void check_page_name(std::string_view name) {
  const auto is_bad = [](char letter) { return is_control(letter) || letter == '\n'; };
  if (std::ranges::any_of(name, is_bad)) {
    throw InputError("the name " + in_quotes(name) + " holds control characters");
  }
}

struct [[gnu::packed]] StoredGroup {
  std::uint64_t high_half;
  std::uint32_t name_bytes;
};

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
  came_as_names_ = true;
  const std::size_t colon = name.rfind(':');
  if (colon != std::string_view::npos) {
    const std::string_view tail = name.substr(colon + 1);
    const auto block = try_whole_number(tail);
    if (block && std::to_string(*block) == tail) return key_of_block(name.substr(0, colon), *block);
  }
  return first_key(name, kNoBlock);
}

std::uint64_t PageNames::key_from(const PageNames& other, std::uint64_t key) {
  if (other.empty()) return key;
  came_as_names_ = other.came_as_names_;
  const Group& group = other.groups_[key >> 32U];
  return first_key(group.name, group.high_half) | (key & UINT32_MAX);
}

std::string PageNames::bytes() const {
  std::string all(empty() ? 0 : 1, static_cast<char>(came_as_names_));
  for (const auto& [name, high_half] : groups_) {
    const StoredGroup stored{high_half, static_cast<std::uint32_t>(name.size())};
    all.append(reinterpret_cast<const char*>(&stored), sizeof stored).append(name);
  }
  return all;
}

PageNames PageNames::from_bytes(std::string_view bytes) {
  PageNames names;
  if (bytes.empty()) return names;
  const char came_as_names = bytes[0];
  bytes.remove_prefix(1);
  for (std::size_t count = 1; !bytes.empty(); ++count) {
    StoredGroup stored{};
    std::memcpy(&stored, bytes.data(), std::min(sizeof stored, bytes.size()));
    if (sizeof stored + stored.name_bytes > bytes.size()) throw InputError("a name is cut short");
    const std::string_view name = bytes.substr(sizeof stored, stored.name_bytes);
    bytes.remove_prefix(sizeof stored + name.size());
    if (stored.high_half != kNoBlock) {
      names.key_of_block(name, stored.high_half << 32U);
    } else if (!name.empty()) {
      names.key_of_name(name);
    }
    if (names.groups_.size() != count || names.groups_.back().high_half != stored.high_half) {
      throw InputError("the name " + in_quotes(name) + " is repeated, or is not valid");
    }
  }
  if (names.empty() || (came_as_names != 1 && (came_as_names != 0 || names.came_as_names_))) {
    throw InputError("the first byte of the names does not fit the rest");
  }
  names.came_as_names_ = came_as_names == 1;
  return names;
}

bool PageNames::knows(std::uint64_t key) const {
  return key >> 32U < groups_.size() &&
         (groups_[key >> 32U].high_half != kNoBlock || (key & UINT32_MAX) == 0);
}

bool PageNames::is_one_volume() const {
  const auto is_like_first = [this](const Group& group) { return group.name == groups_[0].name; };
  return !empty() && !came_as_names_ && std::ranges::all_of(groups_, is_like_first);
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
