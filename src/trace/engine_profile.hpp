// All that depends on which database engine a trace came from. Nothing else tests an engine's name.
#pragma once

#include <cstdint>
#include <string>

namespace poolbench {

struct EngineProfile {
  std::string name;      ///< as a trace's facts and `record` spell it; empty for no engine
  std::string title;     ///< as people write it
  std::string policy{};  ///< the spec that models its replacement; empty if none is known
  /// Whether a recording joins a running server, whose pool may be warm. Such a recording says of
  /// each reference whether the page was cached, read or new.
  bool may_start_warm = false;
  bool has_binary_units = false;  ///< its kB is 1,024 bytes, and its MB 1,024 kB
  /// If not 0, a size of -N means N KiB, of which each page takes this many bytes beyond its own.
  std::uint32_t bytes_beside_page = 0;
  /// What gives its pool that many frames: "shared_buffers = 128MB", or else "16,384 frames".
  std::string (*setting)(std::uint32_t frames, std::uint64_t page_size) = nullptr;
};

const EngineProfile& postgres_profile();
const EngineProfile& sqlite_profile();
/// Any other name gets a profile that assumes nothing.
EngineProfile engine_profile(const std::string& name);

}  // namespace poolbench
