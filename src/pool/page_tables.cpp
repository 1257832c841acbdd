#include "pool/page_tables.hpp"

#include "poolbench/toolkit/random.hpp"

namespace poolbench {
namespace {

std::uint64_t prime_from(std::uint64_t candidate) {
  for (candidate = std::max<std::uint64_t>(candidate, 2);; ++candidate) {
    std::uint64_t divisor = 2;
    while (divisor * divisor <= candidate && candidate % divisor != 0) ++divisor;
    if (divisor * divisor > candidate) return candidate;
  }
}

}  // namespace

ChainedTable::ChainedTable(PageTableSetup setup)
    : heads_(prime_from(setup.frames), kNoFrame), nodes_(setup.frames) {}

std::size_t ChainedTable::bucket_of(PageId page) const {
  constexpr std::uint64_t kMultiplier = 4'294'967'291;  // a prime above any M, so never 0 mod M
  constexpr std::uint64_t kIncrement = 12'345;
  return (kMultiplier * index(page) + kIncrement) % heads_.size();
}

FrameId ChainedTable::find(PageId page) const {
  FrameId frame = heads_[bucket_of(page)];
  while (frame != kNoFrame && nodes_[frame].page != page) frame = nodes_[frame].next;
  return frame;
}

void ChainedTable::insert(PageId page, FrameId frame) {
  FrameId& head = heads_[bucket_of(page)];
  nodes_[frame] = {page, head};
  head = frame;
}

void ChainedTable::erase(PageId page) {
  FrameId* link = &heads_[bucket_of(page)];
  while (nodes_[*link].page != page) link = &nodes_[*link].next;
  *link = nodes_[*link].next;
}

std::size_t ExtendibleTable::Bucket::slot_of(PageId page) const {
  std::size_t slot = 0;
  while (slot < size && pages[slot] != page) ++slot;
  return slot;
}

void ExtendibleTable::Bucket::add(PageId page, FrameId frame) {
  pages[size] = page;
  frames[size++] = frame;
}

std::uint32_t ExtendibleTable::bucket_of(PageId page) const {
  return directory_[scramble(index(page)) & (directory_.size() - 1)];
}

FrameId ExtendibleTable::find(PageId page) const {
  const Bucket& bucket = buckets_[bucket_of(page)];
  const std::size_t slot = bucket.slot_of(page);
  return slot < bucket.size ? bucket.frames[slot] : kNoFrame;
}

void ExtendibleTable::insert(PageId page, FrameId frame) {
  while (buckets_[bucket_of(page)].size == kBucketSlots) split_bucket_of(page);
  buckets_[bucket_of(page)].add(page, frame);
}

void ExtendibleTable::erase(PageId page) {
  Bucket& bucket = buckets_[bucket_of(page)];
  const std::size_t slot = bucket.slot_of(page);
  --bucket.size;
  bucket.pages[slot] = bucket.pages[bucket.size];
  bucket.frames[slot] = bucket.frames[bucket.size];
}

void ExtendibleTable::split_bucket_of(PageId page) {
  const std::uint32_t original = bucket_of(page);
  const Bucket full = buckets_[original];
  if (full.local_depth == global_depth_) {
    const std::size_t half = directory_.size();
    directory_.resize(2 * half);
    std::copy_n(directory_.data(), half, directory_.data() + half);
    ++global_depth_;
  }
  const auto sibling = static_cast<std::uint32_t>(buckets_.size());
  buckets_.push_back({.local_depth = full.local_depth + 1});
  buckets_[original] = buckets_.back();

  const std::size_t new_bit = std::size_t{1} << full.local_depth;
  const std::size_t first = (scramble(index(page)) & (new_bit - 1)) | new_bit;
  for (std::size_t entry = first; entry < directory_.size(); entry += 2 * new_bit) {
    directory_[entry] = sibling;
  }
  for (std::size_t slot = 0; slot < full.size; ++slot) {
    buckets_[bucket_of(full.pages[slot])].add(full.pages[slot], full.frames[slot]);
  }
}

}  // namespace poolbench
