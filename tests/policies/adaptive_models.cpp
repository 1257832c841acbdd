// LIRS2, CART and Merlin, with every figure counted afresh where the policies keep a tally.
#include <set>

#include "tests/policies/model.hpp"

namespace poolbench::test {
namespace {

// Stamps are never dropped: whether one is live is worked out from the threshold.
struct Lirs2Model : Model {
  using Model::Model;
  struct Stamps {
    std::int64_t before;
    std::int64_t last;
    bool seen_once;
  };
  std::size_t hir_frames = std::max<std::size_t>(frames_ / 100, 4);
  std::size_t lir_frames = frames_ > hir_frames ? frames_ - hir_frames : (frames_ > 1 ? 1 : 0);
  double most_live = setting("stack", 8) * static_cast<double>(frames_);
  std::map<Page, Stamps> pages;
  std::set<std::int64_t> struck;
  Line lir, queue;
  std::int64_t counter = 0;
  Page previous = kNone;

  void sort_lir() {
    std::ranges::sort(lir, {}, [&](Page page) { return pages.at(page).before; });
  }
  [[nodiscard]] bool is_live(std::int64_t stamp) const {
    return !lir.empty() && stamp >= pages.at(lir.front()).before && !struck.contains(stamp);
  }
  void strike_excess() {
    std::vector<std::int64_t> of_hir_pages;
    for (const auto& [page, stamps] : pages) {
      for (const std::int64_t stamp : {stamps.before, stamps.last}) {
        if (is_live(stamp) && !lir.has(page)) of_hir_pages.push_back(stamp);
      }
    }
    std::ranges::sort(of_hir_pages, std::greater<>());
    while (static_cast<double>(of_hir_pages.size() + 2 * lir.size()) > most_live) {
      struck.insert(of_hir_pages.back());
      of_hir_pages.pop_back();
    }
  }
  void load(Page page) override {
    previous = page;
    const bool is_new = !pages.contains(page);
    const bool takes_vacancy = !lir.has(page) && lir.size() < lir_frames;
    const bool qualifies = !is_new && !pages[page].seen_once && is_live(pages[page].before);
    const std::int64_t before = is_new || takes_vacancy ? ++counter : pages[page].last;
    pages[page] = {before, ++counter, is_new};
    queue.drop(page);
    if (!lir.has(page) && qualifies && !takes_vacancy) queue.push_back(lir.pop_oldest());
    (lir.has(page) || qualifies || takes_vacancy ? lir : queue).renew(page);
    sort_lir();
    strike_excess();
  }
  void hit(Page page) override {
    if (page != previous) load(page);
  }
  Page miss(Page page, bool is_full) override {
    const Page victim = is_full ? first_unpinned(queue, lir) : kNone;
    queue.drop(victim);
    lir.drop(victim);
    load(page);
    return victim;
  }
  void forget(Page page) override {
    queue.drop(page);
    lir.drop(page);
    pages.erase(page);
  }
  [[nodiscard]] std::size_t history_size() const override {
    return std::ranges::count_if(pages, [&](const auto& entry) {
      return is_live(entry.second.last) && !lir.has(entry.first) && !queue.has(entry.first);
    });
  }
};

struct CartModel : Model {
  using Model::Model;
  Line t1, t2, b1, b2;
  std::set<Page> referenced, long_term;
  std::int64_t c = static_cast<std::int64_t>(frames_);
  std::int64_t p = 0;
  std::int64_t q = 0;

  void raise_q() {
    if (ssize(long_term) + ssize(b2) >= c) q = std::min(q + 1, 2 * c - ssize(t1));
  }
  Page replace() {
    while (referenced.contains(first_unpinned(t2))) {
      t1.push_back(first_unpinned(t2));
      t2.drop(t1.back());
      referenced.erase(t1.back());
      raise_q();
    }
    for (Page head = first_unpinned(t1); referenced.contains(head) || long_term.contains(head);
         head = first_unpinned(t1)) {
      if (referenced.erase(head) != 0) {
        t1.renew(head);
        if (ssize(t1) >= std::min(p + 1, ssize(b1))) long_term.insert(head);
      } else {
        t1.drop(head);
        t2.push_back(head);
        q = std::max(q - 1, c - ssize(t1));
      }
    }
    const Page victim =
        ssize(t1) >= 1 && ssize(t1) >= p ? first_unpinned(t1, t2) : first_unpinned(t2, t1);
    (t1.has(victim) ? b1 : b2).push_back(victim);
    forget(victim);
    return victim;
  }
  void hit(Page page) override { referenced.insert(page); }
  Page miss(Page page, bool is_full) override {
    const Page victim = is_full ? replace() : kNone;
    const bool in_b1 = b1.has(page);
    const bool in_b2 = b2.has(page);
    if (!in_b1 && !in_b2 && history_size() > frames_) {
      (ssize(b1) > std::max<std::int64_t>(0, q) || b2.empty() ? b1 : b2).pop_oldest();
    }
    const std::int64_t short_term = ssize(t1) + ssize(t2) - ssize(long_term);
    if (in_b1) p += std::max<std::int64_t>(1, short_term / ssize(b1));
    if (in_b2) p -= std::max<std::int64_t>(1, ssize(long_term) / ssize(b2));
    p = std::clamp<std::int64_t>(p, 0, c);
    if (b1.drop(page) || b2.drop(page)) long_term.insert(page);
    t1.push_back(page);
    if (in_b2) raise_q();
    return victim;
  }
  void forget(Page page) override {
    t1.drop(page);
    t2.drop(page);
    referenced.erase(page);
    long_term.erase(page);
  }
  [[nodiscard]] std::size_t history_size() const override { return b1.size() + b2.size(); }
};

struct MerlinModel : Model {
  using Model::Model;
  std::size_t filter_frames = std::max<std::size_t>(share("filter", 0.1), 1);
  std::size_t staging_frames = std::max<std::size_t>(share("staging", 0.05), 1);
  std::size_t most_ghosts = share("ghost", 1);
  Line filter, staging, core, ghosts;
  std::map<Page, int> counts, ghost_counts;
  std::set<Page> from_ghosts;
  std::vector<int> left_out;  // of the authors' tally
  int guard = 2;

  std::int64_t with_at_least(int least) {
    std::int64_t entries = 0;
    for (const int value : left_out) entries -= value >= least ? 1 : 0;
    for (const auto& [page, value] : counts) entries += value >= least ? 1 : 0;
    for (const Page page : ghosts) entries += ghost_counts[page] >= least ? 1 : 0;
    return entries;
  }
  void adapt() {
    if (with_at_least(guard) > ssize(core)) {
      while (with_at_least(guard) > ssize(core)) ++guard;
    } else {
      while (guard > 1 && with_at_least(guard - 1) < ssize(core)) --guard;
    }
  }
  void to_core(Page page, int value) {
    filter.drop(page);
    staging.drop(page);
    core.renew(page);
    counts[page] = value;
  }
  Page from_filter() {
    for (Page page = first_unpinned(filter); page != kNone; page = first_unpinned(filter)) {
      if (counts[page] < guard) {
        ghosts.push_back(page);
        ghost_counts[page] = counts[page];
        return page;
      }
      to_core(page, 0);
    }
    return kNone;
  }
  Page from_staging() {
    for (;;) {
      while (!core.empty() && core.size() + filter_frames + staging_frames > frames_) {
        staging.push_back(core.pop_oldest());
      }
      Page page = first_unpinned(staging, core);
      while (page != kNone && counts[page] > 0) {
        to_core(page, counts[page] - 1);
        if (from_ghosts.erase(page) != 0) ghosts.drop(page);
        page = first_unpinned(staging);
      }
      if (page != kNone) return page;
    }
  }
  void hit(Page page) override { counts[page] = std::min(counts[page] + 1, 7); }
  Page miss(Page page, bool is_full) override {
    const bool is_ghost = ghosts.has(page);
    const int value = is_ghost ? ghost_counts[page] = std::min(ghost_counts[page] + 1, 7) : 0;
    const bool is_hot = value >= guard;
    Page victim = kNone;
    while (is_full && victim == kNone) {
      adapt();
      const bool filter_is_due = filter.size() >= filter_frames && first_unpinned(filter) != kNone;
      victim =
          filter_is_due || first_unpinned(staging, core) == kNone ? from_filter() : from_staging();
      ghosts.keep_newest(most_ghosts);
    }
    take_out(victim);
    if (filter.empty() && staging.empty()) {
      to_core(page, 0);
    } else if (is_hot) {
      to_core(page, value);
      if (!ghosts.drop(page) && count("drift", 1) == 1) left_out.push_back(value);
    } else {
      (is_ghost ? staging : filter).push_back(page);
      if (is_ghost) from_ghosts.insert(page);
    }
    return victim;
  }
  void take_out(Page page) {
    for (Line* line : {&filter, &staging, &core}) line->drop(page);
    counts.erase(page);
    from_ghosts.erase(page);
  }
  void forget(Page page) override {
    take_out(page);
    ghosts.drop(page);
  }
  [[nodiscard]] std::size_t history_size() const override { return ghosts.size(); }
};

}  // namespace

Models adaptive_models() {
  return {{"lirs2", make_model<Lirs2Model>},
          {"cart", make_model<CartModel>},
          {"merlin", make_model<MerlinModel>}};
}

}  // namespace poolbench::test
