#pragma once

#include <string>

#include "base/amount.hpp"

namespace poolbench {

/// The size of a pool, for a trace of that many pages of that size. Throws InputError.
std::uint32_t frames_of(const Amount& size, std::uint64_t pages, std::uint64_t page_size);

/// Throws InputError, which says what a size may be.
[[noreturn]] void refuse_frames(const std::string& given);

}  // namespace poolbench
