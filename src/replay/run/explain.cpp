#include "replay/run/explain.hpp"

#include <fmt/format.h>

#include <charconv>

#include "base/text_grid.hpp"
#include "base/wording.hpp"
#include "os/console.hpp"
#include "os/forked.hpp"
#include "pool/plugin_loader.hpp"
#include "poolbench/toolkit/state_text.hpp"
#include "replay/run/followed_pool.hpp"
#include "replay/run/measure.hpp"
#include "trace/event_text.hpp"

namespace poolbench {
namespace {

using StoryWriter = std::function<void(std::string_view)>;

std::string story_line(const std::string& time, const std::string& event, const char* result,
                       const std::string& victim, const std::string& pool) {
  return fmt::format("{:>6}  {:<18}  {:<6}  {:<8}  {}\n", time, event, result, victim, pool);
}

constexpr std::string_view kStoryColumns =
    "trace,policy,frames,seed,hint_noise,time,page,write,hint,pin,result,frame,victim,"
    "victim_dirty,warmup,state\n";

class Narrator {
 public:
  Narrator(const Cell& cell, const Settings& settings, const Explanation& wishes,
           const PageKeys& keys)
      : cell_(cell),
        wishes_(wishes),
        keys_(keys),
        pool_(make_simulator(*cell.policy, cell.plan(settings))),
        content_(pool_->frames().size()) {}

  void narrate(const Events& events, const StoryWriter& write) {
    ChunkReader reader;
    std::vector<FrameId> frames;
    for (std::size_t chunk = 0; chunk < events.chunks(); ++chunk) {
      const Batch batch = reader.read(events, chunk);
      frames.resize(batch.size());
      const bool is_early = time_ + batch.size() < wishes_.first;
      if (is_early) pool_->replay_and_note(batch, frames.data());
      for (std::size_t at = 0; at < batch.size(); ++at) {
        const EventKind kind = batch.kind(at);
        if ((time_ += kind.is_reference() ? 1 : 0) > wishes_.last) return;
        const std::uint64_t misses = is_early ? 0 : pool_->counters().misses;
        if (!is_early) pool_->replay_and_note(batch.slice(at, 1), &frames[at]);
        PoolContent::Change change = content_.take(batch.pages[at], kind, frames[at]);
        if (time_ < wishes_.first) continue;
        change.is_miss = pool_->counters().misses != misses;  // even for a plugin that cheats
        if (!wishes_.is_csv) {
          write(line_for(batch.pages[at], kind, change));
        } else if (kind.is_reference()) {
          write(row_for(batch.pages[at], kind, frames[at], change));
        }
      }
    }
  }

 private:
  [[nodiscard]] std::string line_for(PageId page, EventKind kind,
                                     const PoolContent::Change& change) const {
    const std::string event = printable(label(page)) + kind_words(kind);
    std::string pool = frames_text() + (time_ <= cell_.warmup ? "  (warm-up)" : "");
    if (const std::string own = state(); !own.empty()) pool += "  " + own;
    if (!kind.is_reference()) return story_line("", event, "", "", printable(pool));
    return story_line(std::to_string(time_), event, change.is_miss ? "miss" : "hit",
                      printable(label(change.gone)) + (change.is_written_back ? "*" : ""),
                      printable(pool));
  }

  [[nodiscard]] std::string row_for(PageId page, EventKind kind, FrameId frame,
                                    const PoolContent::Change& change) const {
    return fmt::format("{},{},{},{},{},{},{},{:d},{},{:d},{},{},{},{:d},{:d},{}\n",
                       csv_text(cell_.trace->name), csv_text(cell_.policy->spec), cell_.frames,
                       cell_.seed, cell_.hint_noise, time_, csv_text(label(page)), kind.is_write(),
                       kind.hint() == Hint::kHate ? "hate" : "love", kind.action() == Action::kPin,
                       change.is_miss ? "miss" : "hit", index(frame), csv_text(label(change.gone)),
                       change.is_written_back, time_ <= cell_.warmup, csv_text(state()));
  }

  [[nodiscard]] std::string label(PageId page) const {
    return page == kNoPage ? "" : keys_.label(page);
  }

  [[nodiscard]] std::string frames_text() const {
    const FrameView frames = pool_->frames();
    return list_text(cell_.frames, [&](std::uint32_t number) {
      const FrameId frame{number};
      if (number >= frames.size() || frames.page(frame) == kNoPage) return std::string("-");
      return label(frames.page(frame)) + (frames.dirty(frame) ? "*" : "") +
             (frames.pinned(frame) ? "^" : "");
    });
  }

  // With the trace's name for each page that page_text() stands for.
  [[nodiscard]] std::string state() const {
    const std::string own = wishes_.shows_state ? pool_->explain_state() : "";
    std::string text;
    for (const char* next = own.c_str(); *next != '\0'; ++next) {
      std::uint32_t page = index(kNoPage);
      const char* end =
          *next == '{' ? std::from_chars(next + 1, own.data() + own.size(), page).ptr : next;
      if (page < keys_.keys.size() && *end == '}') {
        text += label(PageId{page});
        next = end;
      } else {
        text += *next;
      }
    }
    return text;
  }

  const Cell& cell_;
  const Explanation& wishes_;
  const PageKeys& keys_;
  std::unique_ptr<Simulator> pool_;
  PoolContent content_;
  std::uint64_t time_ = 0;
};

void explain_cell(const Cell& cell, const Settings& settings, const Explanation& wishes,
                  const PageKeys& keys, const StoryWriter& write) {
  const auto tell = [&](const std::string& text) { write(wishes.is_csv ? "" : text); };
  tell(fmt::format("{} on {}, {} (* dirty, ^ pinned)\n", printable(cell.policy->spec),
                   printable(cell.trace->name), counted(cell.frames, "frame")));
  tell(story_line("t", "event", "result", "victim", "frames"));
  try {
    const Events events = CellEvents().of(cell, settings);
    const auto narrate = [&] {
      Narrator(cell, settings, wishes, keys).narrate(events, write);
      return std::string();
    };
    python_traits(*cell.policy->entry) != nullptr ? call_forked(narrate) : narrate();
  } catch (const IoError&) {
    throw;
  } catch (const Error& error) {
    tell("  stopped: " + printable_lines(error.what()) + "\n");
    if (wishes.is_csv)
      print_note("warning: the rows of " + cell.policy->spec + " stop early: " + error.what());
  }
  tell("\n");
}

}  // namespace

void explain(const std::vector<Cell>& cells, const Settings& settings, const Explanation& wishes,
             const StoryWriter& write) {
  for (const Cell& cell : cells) {
    if (wishes.first <= cell.trace->references) continue;
    throw InputError(fmt::format("{}: --explain-window begins after its {}", cell.trace->name,
                                 counted(cell.trace->references, "reference")));
  }
  if (wishes.is_csv) write(kStoryColumns);
  const Trace* trace = nullptr;
  PageKeys keys;
  for (const Cell& cell : cells) {
    if (std::exchange(trace, cell.trace) != cell.trace) keys = trace->keys.load();
    explain_cell(cell, settings, wishes, keys, write);
  }
}

}  // namespace poolbench
