#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "poolbench/description.hpp"
#include "poolbench/plugin.h"
#include "poolbench/types.hpp"

namespace poolbench {

/// A policy's read-only window on the pool's frames.
class FrameView {
 public:
  explicit FrameView(std::span<const poolbench_frame> frames) : frames_(frames) {}

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(frames_.size()); }
  [[nodiscard]] PageId page(FrameId frame) const { return PageId{at(frame)->page}; }
  /// Up to date during evict(); elsewhere follow set_evictable().
  [[nodiscard]] bool pinned(FrameId frame) const { return poolbench_is_pinned(at(frame)) != 0; }
  [[nodiscard]] bool dirty(FrameId frame) const { return poolbench_is_dirty(at(frame)) != 0; }
  [[nodiscard]] const poolbench_frame* data() const { return frames_.data(); }

 private:
  [[nodiscard]] const poolbench_frame* at(FrameId frame) const { return &frames_[index(frame)]; }

  std::span<const poolbench_frame> frames_;
};

/// What a policy is built from. It lives only as long as the constructor runs.
struct Setup {
  FrameView frames;
  std::uint32_t expected_pages;  ///< a sizing hint: larger page ids may follow
  std::uint64_t seed;
  const Arguments& arguments;

  /// That parameter's share of the frames, rounded down.
  [[nodiscard]] std::uint64_t share(std::string_view name) const {
    return arguments.share(name, frames.size());
  }
};

/// One reference to a page.
struct Access {
  FrameId frame = kNoFrame;  ///< not yet known in evict()
  PageId page = kNoPage;
  std::uint64_t time = 0;           ///< references, from 1
  std::uint64_t next_use = kNever;  ///< for policies that declare reads_future
  bool is_write = false;
  Hint hint = Hint::kLove;  ///< advance notice, if the caller has it; see record_unpin()
  // What a recording of an engine adds. The plugin ABI does not carry these.
  bool is_held = false;  ///< a hit by a client that has the page pinned already
  Ring ring{};           ///< only with Hint::kHate
  Logging logging = Logging::kUnknown;
};

/// The base of a policy. The pool keeps the score, pins and dirty bits; a policy only ranks.
///
/// Calls are bound at compile time: a policy hides the defaults below, and adds
///
///     static Description describe();
///     void record_load(const Access&);        // the frame now holds the page, and is pinned
///     FrameId evict(const Access& incoming);  // choose an unpinned frame, and forget it
///
/// evict() is called only when every frame holds a page and at least one is unpinned. Usually
/// record_load() of the incoming page follows. If the write-back fails, the victim is loaded again
/// instead; if the read fails, the frame stays free.
class Replacer {
 public:
  explicit Replacer(const Setup& setup) : frames_(setup.frames) {}

  void record_hit(const Access& /*access*/) {}
  /// Called at every unpin, before set_evictable(). `dirty` is that unpin's flag.
  void record_unpin(FrameId /*frame*/, bool /*dirty*/, Hint /*hint*/) {}
  /// The pin count has reached 0, or is about to leave it for a hit.
  void set_evictable(FrameId /*frame*/, bool /*evictable*/) {}
  /// The page was written and stays resident, now clean.
  void record_flush(FrameId /*frame*/) {}
  /// The frame's unpinned page is being deleted: forget it, and keep no history of it.
  void remove(FrameId /*frame*/) {}
  /// How many evicted pages are remembered.
  [[nodiscard]] std::uint64_t history_size() const { return 0; }
  /// A line for `run --explain-state`. It names a page by page_text(), and changes nothing.
  [[nodiscard]] std::string explain_state() const { return ""; }

  /// The frame will probably be hit soon, or the page referenced. These calls are only for speed.
  void prefetch_frame(FrameId /*frame*/) const {}
  void prefetch_page(PageId /*page*/) const {}

 protected:
  [[nodiscard]] const FrameView& frames() const { return frames_; }

 private:
  FrameView frames_;
};

}  // namespace poolbench
