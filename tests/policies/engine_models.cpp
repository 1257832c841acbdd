// Policies from database engines, and the write-aware ones.
#include <set>

#include "poolbench/toolkit/random.hpp"
#include "tests/policies/model.hpp"

namespace poolbench::test {
namespace {

struct PostgresModel : Model {
  using Model::Model;
  std::size_t most = count("max", 5);
  std::size_t ring_size = std::min(count("ring", 32), frames_ / 8);
  std::vector<std::size_t> ring;  // the frames of the last hated loads, oldest first
  std::map<Page, std::size_t> usage;
  std::size_t hand = 0;

  void hit(Page page) override {
    if (step().hint == Hint::kLove ? usage[page] < most : usage[page] == 0) ++usage[page];
  }
  Page choose() override {
    if (step().hint == Hint::kHate && ring_size > 0 && ring.size() == ring_size) {
      const Slot& next = pool_.slots[ring.front()];
      if (next.pins == 0 && usage[next.page] <= 1) return next.page;
    }
    for (;;) {
      const Slot& under = pool_.slots[hand++ % frames_];
      if (under.pins == 0 && usage[under.page]-- == 0) return under.page;
    }
  }
  Page miss(Page page, bool is_full) override {
    const Page victim = is_full ? choose() : kNone;
    usage[page] = 1;
    if (step().hint == Hint::kHate) ring.push_back(&slot(victim) - pool_.slots.data());
    if (ring.size() > ring_size) ring.erase(ring.begin());
    return victim;
  }
};

// One list, of which the first `old` pages are the old part.
struct InnoDbModel : Model {
  using Model::Model;
  double old_share = frames_ < setting("old-from", 512) ? 0 : setting("old", 0.37);
  std::int64_t old_time = static_cast<std::int64_t>(count("old-time", 100));
  Line list;
  std::size_t evictions = 0;
  std::map<Page, std::size_t> evictions_at_move;

  [[nodiscard]] std::size_t old() const { return part(old_share, list.size()); }
  [[nodiscard]] bool is_old(Page page) const {
    return std::ranges::find(list, page) < list.begin() + old();
  }
  void hit(Page page) override {
    if (is_old(page) ? now() - slot(page).references.front() < old_time
                     : evictions - evictions_at_move[page] < (list.size() - old()) / 4) {
      return;
    }
    list.renew(page);
    evictions_at_move[page] = evictions;
  }
  Page miss(Page page, bool is_full) override {
    const Page victim = is_full ? first_unpinned(list) : kNone;
    evictions += is_full ? 1 : 0;
    list.insert(old_share == 0 ? list.end() : list.begin() + old(), page);
    list.drop(victim);
    evictions_at_move[page] = evictions;
    return victim;
  }
  void forget(Page page) override { list.drop(page); }
};

struct LeanStoreModel : Model {
  using Model::Model;
  std::size_t wanted = std::max<std::size_t>(share("cooling", 0.1), 1);
  Random random{pool_.script.seed};
  Line cooling;

  void hit(Page page) override { cooling.drop(page); }
  void top_up() {
    const std::size_t free = std::ranges::count(pool_.slots, kNone, &Slot::page);
    const std::size_t unpinned = std::ranges::count(pool_.slots, 0, &Slot::pins) - free;
    while (cooling.size() + free < wanted && cooling.size() < unpinned) {
      const Slot& drawn = pool_.slots[random.below(frames_)];
      if (drawn.page != kNone && drawn.pins == 0 && !cooling.has(drawn.page)) {
        cooling.push_back(drawn.page);
      }
    }
  }
  void unpin(Page page, bool /*dirty*/, Hint /*hint*/) override {
    if (!pinned(page)) top_up();
  }
  Page choose() override {
    top_up();
    return first_unpinned(cooling);
  }
  void forget(Page page) override { cooling.drop(page); }
};

// Keeps every epoch, and reads only the last few.
struct WattModel : Model {
  using Model::Model;
  using Epochs = std::set<std::size_t, std::greater<>>;
  double write_weight = setting("write-weight", 1);
  std::size_t samples = count("samples", 8);
  Random random{pool_.script.seed};
  std::map<Page, Epochs> accesses, writes;
  std::size_t loads = 0;

  [[nodiscard]] std::size_t epoch() const { return loads / std::max<std::size_t>(frames_ / 4, 1); }
  [[nodiscard]] double best_score(const Epochs& epochs, int kept) const {
    double best = 0;
    int i = 0;
    for (const std::size_t then : epochs) {
      if (++i > kept) break;
      const auto age = static_cast<double>(epoch() - then);
      best = std::max(best, std::min(1.0, (i == 1 ? 0.1 : i) / (age + 1)));
    }
    return best;
  }
  double value(Page page) {
    return best_score(accesses[page], 8) + write_weight * best_score(writes[page], 4);
  }

  void load(Page page) override {
    ++loads;
    hit(page);
  }
  void hit(Page page) override {
    accesses[page].insert(epoch());
    if (step().write) writes[page].insert(epoch());
  }
  void unpin(Page page, bool dirty, Hint /*hint*/) override {
    if (dirty) writes[page].insert(epoch());
  }
  Page choose() override {
    Line drawn;
    while (drawn.size() < samples) {
      const Slot& other = pool_.slots[random.below(frames_)];
      if (other.pins == 0) drawn.push_back(other.page);
    }
    return *std::ranges::min_element(drawn, {}, [&](Page page) { return value(page); });
  }
  void forget(Page page) override {
    accesses.erase(page);
    writes.erase(page);
  }
};

struct RecencyModel : Model {
  using Model::Model;
  Line list;

  void load(Page page) override { hit(page); }
  void hit(Page page) override { list.renew(page); }
  void forget(Page page) override { list.drop(page); }
};

struct CflruModel : RecencyModel {
  using RecencyModel::RecencyModel;
  std::size_t window = share("window", 0.5);

  Page choose() override {
    for (std::size_t at = 0; at < window; ++at) {
      if (!pinned(list[at]) && !slot(list[at]).dirty) return list[at];
    }
    return first_unpinned(list);
  }
};

struct LruWsrModel : RecencyModel {
  using RecencyModel::RecencyModel;
  std::set<Page> cold;

  void hit(Page page) override {
    cold.erase(page);
    list.renew(page);
  }
  Page choose() override {
    for (;;) {
      const Page page = first_unpinned(list);
      if (!slot(page).dirty || cold.contains(page)) return page;
      cold.insert(page);
      list.renew(page);
    }
  }
};

}  // namespace

Models engine_models() {
  return {{"postgres", make_model<PostgresModel>},   {"innodb", make_model<InnoDbModel>},
          {"leanstore", make_model<LeanStoreModel>}, {"watt", make_model<WattModel>},
          {"cflru", make_model<CflruModel>},         {"lru-wsr", make_model<LruWsrModel>}};
}

}  // namespace poolbench::test
