#include "os/progress.hpp"

#include <fmt/format.h>

#include "base/wording.hpp"
#include "os/console.hpp"

namespace poolbench {

Progress::~Progress() { show_status(""); }

void Progress::report(std::uint64_t done, std::uint64_t total) {
  constexpr double kSecondsBetweenShows = 0.25;
  const double now = elapsed_.seconds();
  if (now < next_show_ || done == 0) return;
  next_show_ = now + kSecondsBetweenShows;
  if (total == 0) {
    show_status(fmt::format("{}  {}", bytes_text(static_cast<double>(done)), activity_));
    return;
  }
  const double share = std::min(1.0, static_cast<double>(done) / static_cast<double>(total));
  show_status(fmt::format("{:3.0f}%, about {} left  {}", 100 * share,
                          duration_text(std::max(1.0, now * (1 - share) / share)), activity_));
}

}  // namespace poolbench
