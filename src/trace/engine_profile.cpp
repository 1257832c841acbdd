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
      .has_binary_units = true,
      .setting = [](std::uint32_t frames, std::uint64_t page_size) {
        const std::uint64_t kibibytes = frames * page_size / 1024;
        return kibibytes % 1024 == 0 ? fmt::format("shared_buffers = {}MB", kibibytes / 1024)
                                     : fmt::format("shared_buffers = {}kB", kibibytes);
      }};
  return kProfile;
}

const EngineProfile& sqlite_profile() {
  static const EngineProfile kProfile{.name = "sqlite",
                                      .title = "SQLite",
                                      .policy = "lru",
                                      .has_binary_units = true,
                                      .bytes_beside_page = 136,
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
