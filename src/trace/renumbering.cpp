#include "trace/renumbering.hpp"

#include <bit>

#include "poolbench/toolkit/random.hpp"

namespace poolbench {

std::size_t Renumbering::home_of(std::uint64_t key) const {
  return scramble(key) & (slots_.size() - 1);
}

std::size_t Renumbering::slot_of(std::uint64_t key) const {
  std::size_t at = home_of(key);
  while (slots_[at].page != kNoPage && slots_[at].key != key) at = (at + 1) & (slots_.size() - 1);
  return at;
}

PageId Renumbering::add(std::uint64_t key) {
  if (keys_.size() == index(kNoPage)) {
    throw InputError("the trace has more distinct pages than 32 bits hold");
  }
  keys_.push_back(key);
  return PageId{static_cast<std::uint32_t>(keys_.size() - 1)};
}

void Renumbering::prepare_for(std::span<const std::uint64_t> keys) {
  if (keys.empty()) return;
  // Any key past the array's end sets the top bit. Unlike a maximum, this loop is vectorised.
  std::uint64_t bits = 0;
  for (const std::uint64_t key : keys) bits |= key | (direct_.size() - 1 - key);
  if (bits >> 63U == 0) return;
  largest_key_ = std::max({largest_key_, std::ranges::max(keys), std::uint64_t{direct_.size()}});

  // The array may be very sparse only while it is small. An existing array gets twice the room of a
  // new one, so that the map cannot flip between array and hash table at every batch.
  constexpr std::uint64_t kSmallArray = std::uint64_t{1} << 24U;
  const std::uint64_t most_pages = keys_.size() + keys.size();
  const std::uint64_t room = std::max(std::min(512 * most_pages, kSmallArray), 12 * most_pages);
  if (largest_key_ < (direct_.empty() ? room : 2 * room)) {
    const bool is_new = direct_.empty();
    slots_ = FlatArray<Slot>();
    direct_.resize(std::max(largest_key_ + largest_key_ / 64 + 1, direct_.size() * 3 / 2));
    keys_.reserve(direct_.size());  // memory is taken only as it is used, and growing would copy
    for (std::uint32_t page = 0; is_new && page < keys_.size(); ++page) {
      direct_[keys_[page]] = page + 1;
    }
  } else if (slots_.size() < 2 * most_pages) {
    direct_ = FlatArray<std::uint32_t>();
    slots_ = FlatArray<Slot>();
    slots_.resize(std::bit_ceil(2 * most_pages));
    for (std::uint32_t page = 0; page < keys_.size(); ++page) {
      slots_[slot_of(keys_[page])] = {keys_[page], PageId{page}};
    }
  }
}

void Renumbering::translate(std::span<const std::uint64_t> keys, PageId* pages) {
  constexpr std::size_t kLookahead = 32;
  prepare_for(keys);
  const auto ahead = [&](std::size_t at) {
    return keys[std::min(at + kLookahead, keys.size() - 1)];
  };
  if (!direct_.empty()) {
    for (std::size_t at = 0; at < keys.size(); ++at) {
      __builtin_prefetch(&direct_[ahead(at)]);
      std::uint32_t& number = direct_[keys[at]];
      if (number == 0) number = index(add(keys[at])) + 1;
      pages[at] = PageId{number - 1};
    }
    return;
  }
  for (std::size_t at = 0; at < keys.size(); ++at) {
    __builtin_prefetch(&slots_[home_of(ahead(at))]);
    Slot& slot = slots_[slot_of(keys[at])];
    if (slot.page == kNoPage) slot = {keys[at], add(keys[at])};
    pages[at] = slot.page;
  }
}

bool Renumbering::knows(std::uint64_t key) const {
  if (!slots_.empty()) return slots_[slot_of(key)].page != kNoPage;
  return key < direct_.size() && direct_[key] != 0;
}

}  // namespace poolbench
