#include "trace/engine_profile.hpp"

#include <fmt/format.h>

#include "base/wording.hpp"

namespace poolbench {

const EngineProfile& postgres_profile() {
  static const EngineProfile kProfile{
      .name = "postgres",
      .title = "PostgreSQL",
      .policy = "postgres",
      .may_start_warm = true,
      .default_frames = 16384,
      .setting = [](std::uint32_t frames, std::uint64_t page_size) {
        const std::uint64_t kibibytes = frames * page_size / 1024;  // its MB is 1,024 kB
        return kibibytes % 1024 == 0 ? fmt::format("shared_buffers = {}MB", kibibytes / 1024)
                                     : fmt::format("shared_buffers = {}kB", kibibytes);
      }};
  return kProfile;
}

const EngineProfile& sqlite_profile() {
  static const EngineProfile kProfile{.name = "sqlite",
                                      .title = "SQLite",
                                      .policy = "lru",
                                      .default_frames = 500,
                                      .setting = [](std::uint32_t frames, std::uint64_t /*size*/) {
                                        return fmt::format("PRAGMA cache_size = {}", frames);
                                      }};
  return kProfile;
}

EngineProfile engine_profile(const std::string& name) {
  for (const EngineProfile* known : {&postgres_profile(), &sqlite_profile()}) {
    if (known->name == name) return *known;
  }
  return {.name = name, .title = name, .setting = [](std::uint32_t frames, std::uint64_t /*size*/) {
            return counted(frames, "frame");
          }};
}

}  // namespace poolbench
