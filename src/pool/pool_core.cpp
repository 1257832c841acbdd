#include "pool/pool_core.hpp"

namespace poolbench {

void fail_pool_full(std::size_t frames) {
  throw PoolFullError("every frame is pinned (" + std::to_string(frames) + " of " +
                      std::to_string(frames) + "); the pool needs more frames");
}

void fail_bad_victim(FrameId victim, std::size_t frames) {
  if (victim == kNoFrame) throw PolicyError("chose no victim, though a frame is unpinned");
  const std::string chose = "chose frame " + std::to_string(index(victim)) + " as its victim, ";
  if (index(victim) < frames) throw PolicyError(chose + "which is pinned");
  throw PolicyError(chose + "which is unknown: the frames are 0 to " + std::to_string(frames - 1));
}

void fail_pin_count(PageId page, const char* problem) {
  throw PinError("page " + std::to_string(index(page)) + " " + problem);
}

FrameId FreeFrames::take_lowest() {
  assert(!empty() && count_ == frames_ - first_unused_ + given_back_.size());
  --count_;
  if (given_back_.empty()) return FrameId{first_unused_++};
  const FrameId frame = given_back_.top();
  given_back_.pop();
  return frame;
}

void FreeFrames::give_back(FrameId frame) {
  assert(index(frame) < first_unused_ && given_back_.size() < first_unused_);
  given_back_.push(frame);
  ++count_;
}

}  // namespace poolbench
