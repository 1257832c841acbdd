#include "replay/run/run_cells.hpp"

#include <fmt/format.h>

#include "base/wording.hpp"
#include "os/console.hpp"
#include "os/forked.hpp"
#include "pool/plugin_loader.hpp"
#include "replay/run/measure.hpp"
#include "trace/event_text.hpp"

namespace poolbench {
namespace {

constexpr std::uint32_t kFramesShown = 32;

class Narrator {
 public:
  Narrator(const Cell& cell, const Settings& settings, const PageKeys& keys)
      : cell_(cell),
        keys_(keys),
        pool_(make_simulator(*cell.policy, cell.plan(settings))),
        occupants_(pool_->frames().size(), kNoPage) {}

  std::string step(const Batch& event) {
    const PageId page = event.pages[0];
    const Counters before = pool_->counters();
    pool_->replay(event);
    const Counters change = pool_->counters() - before;

    std::string victim;
    if (change.misses != 0) {
      const PageId previous = std::exchange(occupants_[index(pool_->frame_of(page))], page);
      if (change.evictions != 0)
        victim = label(previous) + (change.dirty_evictions != 0 ? "*" : "");
    }
    const std::uint64_t time = pool_->counters().references();
    const bool is_reference = event.kind(0).is_reference();
    return line(is_reference ? std::to_string(time) : "", label(page) + kind_words(event.kind(0)),
                is_reference ? (change.hits != 0 ? "hit" : "miss") : "", victim,
                content() + (time <= cell_.warmup ? "  (warm-up)" : ""));
  }

  static std::string line(const std::string& time, const std::string& event, const char* result,
                          const std::string& victim, const std::string& pool) {
    return fmt::format("{:>6}  {:<18}  {:<6}  {:<8}  {}\n", time, event, result, victim, pool);
  }

 private:
  [[nodiscard]] std::string label(PageId page) const { return printable(keys_.label(page)); }

  [[nodiscard]] std::string content() const {
    const FrameView frames = pool_->frames();
    Words pages;
    for (std::uint32_t number = 0; number < std::min(cell_.frames, kFramesShown); ++number) {
      const FrameId frame{number};
      if (number >= frames.size() || frames.page(frame) == kNoPage) {
        pages.emplace_back("-");
      } else {
        pages.push_back(label(frames.page(frame)) + (frames.dirty(frame) ? "*" : "") +
                        (frames.pinned(frame) ? "^" : ""));
      }
    }
    if (cell_.frames > kFramesShown) pages.emplace_back("...");
    return "[" + join(pages, " ") + "]";
  }

  const Cell& cell_;
  const PageKeys& keys_;
  std::unique_ptr<Simulator> pool_;
  std::vector<PageId> occupants_;
};

void explain_cell(const Cell& cell, const Settings& settings, const PageKeys& keys,
                  const std::function<void(std::string_view)>& write) {
  write(fmt::format("{} on {}, {} (* dirty, ^ pinned)\n", printable(cell.policy->spec),
                    printable(cell.trace->name), counted(cell.frames, "frame")));
  write(Narrator::line("t", "event", "result", "victim", "frames"));
  try {
    const Events events = CellEvents().of(cell, settings);
    const auto narrate = [&] {
      Narrator narrator(cell, settings, keys);
      ChunkReader reader;
      for (std::size_t chunk = 0; chunk < events.chunks(); ++chunk) {
        const Batch batch = reader.read(events, chunk);
        for (std::size_t at = 0; at < batch.size(); ++at) write(narrator.step(batch.slice(at, 1)));
      }
      return std::string();
    };
    python_traits(*cell.policy->entry) != nullptr ? call_forked(narrate) : narrate();
  } catch (const IoError&) {
    throw;
  } catch (const Error& error) {
    write("  stopped: " + printable_lines(error.what()) + "\n");
  }
  write("\n");
}

}  // namespace

void explain(const std::vector<Cell>& cells, const Settings& settings,
             const std::function<void(std::string_view)>& write) {
  const Trace* trace = nullptr;
  PageKeys keys;
  for (const Cell& cell : cells) {
    if (std::exchange(trace, cell.trace) != cell.trace) keys = trace->keys.load();
    explain_cell(cell, settings, keys, write);
  }
}

}  // namespace poolbench
