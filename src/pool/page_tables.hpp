// Maps from page to frame. Each has find (kNoFrame if absent), insert (of an absent page) and
// erase (of a present one).
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "poolbench/toolkit/arrays.hpp"

namespace poolbench {

struct PageTableSetup {
  std::uint32_t frames;
  std::uint32_t pages;
  const poolbench_frame* entries = nullptr;  ///< the pool's, one for each frame
};

/// An array with a slot for every page.
class FlatTable {
 public:
  explicit FlatTable(PageTableSetup setup) : frames_(setup.pages, kNoFrame) {}

  [[nodiscard]] FrameId find(PageId page) const { return frames_.get(page); }
  void insert(PageId page, FrameId frame) { frames_[page] = frame; }
  void erase(PageId page) { frames_[page] = kNoFrame; }

 private:
  PageArray<FrameId> frames_;
};

/// The same, for a replay that looks ahead and knows its pages. A slot keeps the frame that its
/// page last had, and the frame says whether it still has it. So an eviction need not wait for its
/// page's slot, which no look ahead can foresee.
class LastFrameTable {
 public:
  explicit LastFrameTable(PageTableSetup setup) : frames_(setup.entries), slots_(setup.pages) {}

  [[nodiscard]] FrameId find(PageId page) const {
    const FrameId frame = slots_[index(page)];
    if (frame == kNoFrame) __builtin_unreachable();
    return frames_[index(frame)].page == index(page) ? frame : kNoFrame;
  }
  void insert(PageId page, FrameId frame) { slots_[index(page)] = frame; }
  void erase(PageId /*page*/) const {}

  void prefetch(PageId page) const { prefetch_element(slots_, index(page)); }
  /// The frame that the page has or last had; at first frame 0.
  [[nodiscard]] FrameId likely_frame(PageId page) const { return slots_[index(page)]; }

 private:
  const poolbench_frame* frames_;
  FlatArray<FrameId> slots_;
};

/// A prime number M of buckets, h = (a x page + b) mod M, and chains linked through the frames.
class ChainedTable {
 public:
  explicit ChainedTable(PageTableSetup setup);

  [[nodiscard]] FrameId find(PageId page) const;
  void insert(PageId page, FrameId frame);
  void erase(PageId page);
  [[nodiscard]] std::size_t bucket_count() const { return heads_.size(); }

 private:
  struct Node {
    PageId page;
    FrameId next;
  };
  [[nodiscard]] std::size_t bucket_of(PageId page) const;

  FlatArray<FrameId> heads_;
  FrameArray<Node> nodes_;
};

/// Extendible hashing (Fagin, Nievergelt, Pippenger and Strong, 1979). Buckets never merge.
class ExtendibleTable {
 public:
  explicit ExtendibleTable(PageTableSetup /*setup*/) : directory_(1, 0), buckets_(1) {}

  [[nodiscard]] FrameId find(PageId page) const;
  void insert(PageId page, FrameId frame);
  void erase(PageId page);
  [[nodiscard]] unsigned global_depth() const { return global_depth_; }
  [[nodiscard]] std::size_t bucket_count() const { return buckets_.size(); }

 private:
  static constexpr std::size_t kBucketSlots = 15;  // with the header, two cache lines
  struct Bucket {
    std::uint32_t local_depth = 0;
    std::uint32_t size = 0;
    std::array<PageId, kBucketSlots> pages{};
    std::array<FrameId, kBucketSlots> frames{};

    [[nodiscard]] std::size_t slot_of(PageId page) const;
    void add(PageId page, FrameId frame);
  };
  [[nodiscard]] std::uint32_t bucket_of(PageId page) const;
  void split_bucket_of(PageId page);

  unsigned global_depth_ = 0;
  std::vector<std::uint32_t> directory_;
  FlatArray<Bucket> buckets_;
};

}  // namespace poolbench
