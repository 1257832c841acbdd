#include "experiment/experiment.hpp"

#include <cmath>

#include "base/spec.hpp"
#include "poolbench/error.hpp"
#include "poolbench/types.hpp"

namespace poolbench {

std::uint32_t frames_of(const Amount& size, std::uint64_t pages, std::uint64_t page_size) {
  if (!size.is_bytes) return std::min<std::uint64_t>(size.of(pages), kMaxFrames);
  const double frames = std::floor(size.value / static_cast<double>(page_size));
  if (frames >= 1 && frames <= kMaxFrames) return static_cast<std::uint32_t>(frames);
  refuse_frames(number_text(size.value) + " bytes, with pages of " + std::to_string(page_size));
}

void refuse_frames(const std::string& given) {
  throw InputError("--frames takes 1 to " + std::to_string(kMaxFrames) +
                   " frames, as a count (64k), bytes (128MiB) or a share of the pages (10%, at "
                   "most 1000%); not " +
                   given);
}

}  // namespace poolbench
