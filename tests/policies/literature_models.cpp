// Policies from papers, each with the paper's own data structures.
#include <cmath>
#include <set>

#include "poolbench/toolkit/random.hpp"
#include "tests/policies/model.hpp"

namespace poolbench::test {
namespace {

// The four lists and the target of ARC and CAR.
struct DirectoryModel : Model {
  using Model::Model;
  Line t1, t2, b1, b2;
  double p = 0;

  static double length(const Line& line) { return static_cast<double>(line.size()); }
  void adapt(Page page) {
    if (b1.has(page)) p += std::max(1.0, length(b2) / length(b1));
    if (b2.has(page)) p -= std::max(1.0, length(b1) / length(b2));
    p = std::clamp(p, 0.0, static_cast<double>(frames_));
  }
  Page demote(Page page) {
    (t1.has(page) ? b1 : b2).push_back(page);
    forget(page);
    return page;
  }
  void make_room_in_directory() {
    if (t1.size() + b1.size() == frames_) {
      b1.pop_oldest();
    } else if (t1.size() + t2.size() + history_size() == 2 * frames_) {
      b2.pop_oldest();
    }
  }
  void load(Page page) override { (b1.drop(page) || b2.drop(page) ? t2 : t1).push_back(page); }
  void forget(Page page) override {
    t1.drop(page);
    t2.drop(page);
  }
  [[nodiscard]] std::size_t history_size() const override { return b1.size() + b2.size(); }
};

struct ArcModel : DirectoryModel {
  using DirectoryModel::DirectoryModel;

  void hit(Page page) override {
    t1.drop(page);
    t2.renew(page);
  }
  Page replace(Page page) {
    const bool from_t1 = !t1.empty() && (length(t1) > p || (b2.has(page) && length(t1) == p));
    return demote(from_t1 ? first_unpinned(t1, t2) : first_unpinned(t2, t1));
  }
  Page miss(Page page, bool is_full) override {
    Page victim = kNone;
    if (b1.has(page) || b2.has(page)) {
      adapt(page);
    } else if (t1.size() == frames_) {
      victim = first_unpinned(t1);
      t1.drop(victim);
    } else {
      make_room_in_directory();
    }
    if (is_full && victim == kNone) victim = replace(page);
    load(page);
    return victim;
  }
};

struct CarModel : DirectoryModel {
  using DirectoryModel::DirectoryModel;
  std::set<Page> referenced;

  void hit(Page page) override { referenced.insert(page); }
  Page replace() {
    for (;;) {
      const Page head =
          length(t1) >= std::max(1.0, p) ? first_unpinned(t1, t2) : first_unpinned(t2, t1);
      if (referenced.erase(head) == 0) return demote(head);
      t1.drop(head);
      t2.renew(head);
    }
  }
  Page miss(Page page, bool is_full) override {
    const Page victim = is_full ? replace() : kNone;
    if (!b1.has(page) && !b2.has(page)) make_room_in_directory();
    adapt(page);
    referenced.erase(page);
    load(page);
    return victim;
  }
};

// With an explicit stack S, pruned as in the paper.
struct LirsModel : Model {
  using Model::Model;
  std::size_t hir_frames = std::max<std::size_t>(share("hir", 0.01), 2);
  std::size_t lir_frames = frames_ > hir_frames ? frames_ - hir_frames : (frames_ > 1 ? 1 : 0);
  std::size_t most_remembered = share("history", 2500);
  Line stack, queue, remembered;
  std::set<Page> lir;
  Page previous = kNone;

  void prune() {
    while (!stack.empty() && !lir.contains(stack.front())) stack.pop_oldest();
  }
  void reference(Page page) {
    previous = page;
    queue.drop(page);
    if (stack.has(page) || lir.size() < lir_frames) {
      lir.insert(page);
    } else {
      queue.push_back(page);
    }
    stack.renew(page);
    prune();
    if (lir.size() > lir_frames) {
      lir.erase(stack.front());
      queue.push_back(stack.front());
      prune();
    }
  }
  void hit(Page page) override {
    if (page != previous) reference(page);
  }
  Page miss(Page page, bool is_full) override {
    Page victim = kNone;
    if (is_full) {
      Line lir_pages = stack;
      std::erase_if(lir_pages, [&](Page other) { return !lir.contains(other); });
      victim = first_unpinned(queue, lir_pages);
      queue.drop(victim);
      lir.erase(victim);
      prune();
      if (stack.has(victim)) remembered.push_back(victim);
    }
    remembered.drop(page);
    reference(page);
    while (remembered.size() > most_remembered) stack.drop(remembered.pop_oldest());
    return victim;
  }
  void forget(Page page) override {
    stack.drop(page);
    queue.drop(page);
    lir.erase(page);
    prune();
  }
  [[nodiscard]] std::size_t history_size() const override { return remembered.size(); }
};

// One list of hot, cold and non-resident pages, from its tail to its head.
struct ClockProModel : Model {
  using Model::Model;
  struct Entry {
    Page page;
    bool hot;
    bool in_test;
    bool resident = true;
    bool referenced = false;
    bool overtaken = false;
  };
  std::size_t cold_min = cold_frames(share("cold-min", 0.01));
  std::size_t cold_max = cold_frames(share("cold-max", 0.99));
  std::size_t cold = cold_min;
  std::vector<Entry> list;
  Page previous = kNone;
  bool filling = true;

  [[nodiscard]] std::size_t cold_frames(std::size_t wanted) const {
    return frames_ <= 2 ? 1 : std::clamp<std::size_t>(wanted, 2, frames_ - 1);
  }
  auto entry(Page page) { return std::ranges::find(list, page, &Entry::page); }
  auto first_hot() { return std::ranges::find(list, true, &Entry::hot); }
  [[nodiscard]] std::size_t hot_pages() const {
    return std::ranges::count(list, true, &Entry::hot);
  }
  void to_head(Page page, bool hot, bool in_test) {
    forget(page);
    list.push_back({page, hot, in_test});
  }

  void end_tests_before(std::vector<Entry>::iterator stop) {
    for (auto passed = list.begin(); passed != stop; ++passed) {
      passed->in_test = false;
      if (!passed->resident && cold > cold_min) --cold;
    }
    std::erase_if(list, [](const Entry& other) { return !other.resident && !other.in_test; });
  }
  void turn_hot_hand() {
    end_tests_before(first_hot());
    to_head(first_hot()->page, first_hot()->referenced, false);
    if (hot_pages() > 0) end_tests_before(first_hot());
  }
  void try_to_promote(Page page) {
    const auto has_room = [&] { return hot_pages() + cold < frames_; };
    while (!has_room() && hot_pages() > 0 && entry(page)->in_test) turn_hot_hand();
    to_head(page, has_room(), !has_room());
  }
  Page turn_cold_hand() {
    for (;;) {
      const auto under = std::ranges::find_if(list, [&](const Entry& other) {
        return other.resident && !other.hot && !pinned(other.page);
      });
      if (under == list.end()) {
        turn_hot_hand();
      } else if (under->referenced && under->in_test) {
        try_to_promote(under->page);
      } else if (under->referenced) {
        to_head(under->page, false, true);
      } else {
        return retire(under);
      }
    }
  }
  Page retire(std::vector<Entry>::iterator victim) {
    const Page page = victim->page;
    if (victim->in_test && !victim->overtaken) {
      victim->resident = false;
      std::for_each(list.begin(), victim, [](Entry& older) { older.overtaken = true; });
    } else {
      list.erase(victim);
    }
    return page;
  }

  void hit(Page page) override {
    if (page != previous) entry(page)->referenced = true;
    previous = page;
  }
  Page miss(Page page, bool is_full) override {
    const Page victim = is_full ? turn_cold_hand() : kNone;
    filling &= !is_full;
    previous = page;
    if (entry(page) != list.end()) {
      entry(page)->resident = true;
      if (cold < cold_max) ++cold;
      try_to_promote(page);
    } else {
      to_head(page, filling && hot_pages() + cold < frames_, true);
    }
    if (history_size() > frames_) {
      end_tests_before(std::ranges::find(list, false, &Entry::resident) + 1);
    }
    return victim;
  }
  void forget(Page page) override {
    if (entry(page) != list.end()) list.erase(entry(page));
  }
  [[nodiscard]] std::size_t history_size() const override {
    return std::ranges::count(list, false, &Entry::resident);
  }
};

struct TwoQueueModel : Model {
  using Model::Model;
  std::size_t kin = share("kin", 0.25);
  std::size_t kout = share("kout", 0.5);
  Line a1in, a1out, am;

  void hit(Page page) override {
    if (am.has(page)) am.renew(page);
  }
  Page miss(Page page, bool is_full) override {
    const bool returns = a1out.drop(page);
    Page victim = kNone;
    if (is_full) {
      victim = a1in.size() > kin ? first_unpinned(a1in, am) : first_unpinned(am, a1in);
      if (a1in.has(victim)) a1out.push_back(victim);
      a1out.keep_newest(kout);
      forget(victim);
    }
    (returns ? am : a1in).push_back(page);
    return victim;
  }
  void forget(Page page) override {
    a1in.drop(page);
    am.drop(page);
  }
  [[nodiscard]] std::size_t history_size() const override { return a1out.size(); }
};

struct SlruModel : Model {
  using Model::Model;
  std::size_t most_protected = share("protected", 0.8);
  Line probation, guarded;

  void load(Page page) override { probation.push_back(page); }
  void hit(Page page) override {
    probation.drop(page);
    guarded.renew(page);
    if (guarded.size() > most_protected) probation.push_back(guarded.pop_oldest());
  }
  Page choose() override { return first_unpinned(probation, guarded); }
  void forget(Page page) override {
    probation.drop(page);
    guarded.drop(page);
  }
};

// A window in front of an SLRU. The sketch's hash is the policy's; its storage is not.
struct WTinyLfuModel : SlruModel {
  std::size_t window_frames = std::max<std::size_t>(share("window", 0.01), 1);
  std::size_t sample = share("sample", 10);
  std::size_t seen = 0;
  std::map<std::pair<int, std::uint64_t>, int> sketch;
  Line window;

  explicit WTinyLfuModel(const ModelPool& pool) : SlruModel(pool) {
    most_protected = part(setting("protected", 0.8), frames_ - window_frames);
  }
  int& counter(Page page, int row) {
    return sketch[{row, scale_to(scramble(4 * page + row + 1), 4 * frames_)}];
  }
  int frequency(Page page) {
    return std::min({counter(page, 0), counter(page, 1), counter(page, 2), counter(page, 3)});
  }
  void record(Page page) {
    for (int row = 0; row < 4; ++row) counter(page, row) = std::min(counter(page, row) + 1, 15);
    if (++seen == sample) {
      seen /= 2;
      for (auto& [place, value] : sketch) value /= 2;
    }
  }

  void load(Page page) override {
    record(page);
    window.push_back(page);
    if (window.size() > window_frames) SlruModel::load(window.pop_oldest());
  }
  void hit(Page page) override {
    record(page);
    if (window.has(page)) return window.renew(page);
    SlruModel::hit(page);
  }
  Page choose() override {
    const Page candidate = first_unpinned(window);
    const Page incumbent = SlruModel::choose();
    if (candidate == kNone || incumbent == kNone) return std::max(candidate, incumbent);
    return frequency(candidate) > frequency(incumbent) ? incumbent : candidate;
  }
  void forget(Page page) override {
    window.drop(page);
    SlruModel::forget(page);
  }
};

struct MqModel : Model {
  using Model::Model;
  std::vector<Line> queues = std::vector<Line>(count("queues", 8));
  std::int64_t lifetime = static_cast<std::int64_t>(share("lifetime", 4));
  std::size_t most_out = share("history", 4);
  Line out;
  std::map<Page, double> frequency;
  std::map<Page, std::int64_t> expiry;

  void enqueue(Page page, std::size_t level) {
    queues[level].push_back(page);
    expiry[page] = now() + lifetime;
  }
  void hit(Page page) override {
    forget(page);
    const auto level = static_cast<std::size_t>(std::log2(++frequency[page]));
    enqueue(page, std::min(level, queues.size() - 1));
    --expiry[page];
    for (std::size_t k = 1; k < queues.size(); ++k) {
      if (!queues[k].empty() && expiry[queues[k].front()] < now()) {
        enqueue(queues[k].pop_oldest(), k - 1);
      }
    }
  }
  void load(Page page) override {
    if (!out.drop(page)) frequency[page] = 0;
    out.keep_newest(most_out);
    hit(page);
  }
  Page choose() override {
    Line all;
    for (const Line& queue : queues) all.insert(all.end(), queue.begin(), queue.end());
    out.push_back(first_unpinned(all));
    return out.back();
  }
  void forget(Page page) override {
    for (Line& queue : queues) queue.drop(page);
  }
  [[nodiscard]] std::size_t history_size() const override { return out.size(); }
};

struct SieveModel : Model {
  using Model::Model;
  Line queue;
  std::set<Page> visited;
  std::size_t hand = 0;

  void load(Page page) override { queue.push_back(page); }
  void hit(Page page) override { visited.insert(page); }
  Page choose() override {
    while (pinned(queue[hand]) || visited.erase(queue[hand]) != 0) hand = (hand + 1) % queue.size();
    return queue[hand];
  }
  void forget(Page page) override {
    if (std::ranges::find(queue, page) < queue.begin() + hand) --hand;
    queue.drop(page);
    visited.erase(page);
    if (hand == queue.size()) hand = 0;
  }
};

struct S3FifoModel : Model {
  using Model::Model;
  std::size_t small_frames = std::max<std::size_t>(share("small", 0.1), 1);
  std::size_t most_ghosts = share("ghost", 0.9);
  std::size_t promote = count("promote", 2);
  Line small, main, ghosts;
  std::map<Page, std::size_t> hits;
  bool filling = true;

  void hit(Page page) override { hits[page] = std::min<std::size_t>(hits[page] + 1, 3); }
  Page choose() override {
    const bool from_main = main.size() + small_frames > frames_ && first_unpinned(main) != kNone;
    for (;;) {
      const Page page = from_main ? first_unpinned(main) : first_unpinned(small, main);
      const bool in_small = small.has(page);
      if (hits[page] < (in_small ? promote : 1)) return page;
      hits[page] = in_small ? 0 : hits[page] - 1;
      small.drop(page);
      main.renew(page);
    }
  }
  Page miss(Page page, bool is_full) override {
    const bool returns = ghosts.drop(page);
    const Page victim = is_full ? choose() : kNone;
    if (small.has(victim)) ghosts.push_back(victim);
    ghosts.keep_newest(most_ghosts);
    forget(victim);
    filling &= !is_full;
    hits[page] = 0;
    (returns || (filling && small.size() >= small_frames) ? main : small).push_back(page);
    return victim;
  }
  void forget(Page page) override {
    small.drop(page);
    main.drop(page);
  }
  [[nodiscard]] std::size_t history_size() const override { return ghosts.size(); }
};

// A set is one row of m x p places, from the first vector's head to the last one's tail.
struct MultiStepLruModel : Model {
  using Model::Model;
  std::size_t p = count("p", 8);
  std::size_t places = count("m", 2) * p;
  std::vector<std::vector<Page>> sets{std::max<std::size_t>(frames_ / places, 1),
                                      std::vector<Page>(places, kNone)};
  Line waiting;

  [[nodiscard]] std::size_t set_of(Page page) const {
    return scale_to(scramble(page), sets.size());
  }
  void load(Page page) override {
    std::vector<Page>& set = sets[set_of(page)];
    const auto gap = std::find(set.end() - p, set.end(), kNone);
    if (gap == set.end()) waiting.push_back(set.back());
    set.erase(gap == set.end() ? gap - 1 : gap);
    set.insert(set.begin() + (places - p), page);
  }
  void hit(Page page) override {
    if (waiting.drop(page)) return load(page);
    std::vector<Page>& set = sets[set_of(page)];
    const std::size_t from = std::ranges::find(set, page) - set.begin();
    const std::size_t to = from % p == 0 && from > 0 ? from - 1 : from - from % p;
    set.erase(set.begin() + from);
    set.insert(set.begin() + to, page);
  }
  Page choose() override {
    Line order = waiting;
    for (std::size_t further = 0; further < sets.size(); ++further) {
      const std::vector<Page>& set = sets[(set_of(step().page) + further) % sets.size()];
      order.insert(order.end(), set.rbegin(), set.rend());
    }
    order.drop(kNone);
    return first_unpinned(order);
  }
  void forget(Page page) override {
    waiting.drop(page);
    std::ranges::replace(sets[set_of(page)], page, kNone);
  }
};

}  // namespace

Models literature_models() {
  return {{"arc", make_model<ArcModel>},
          {"car", make_model<CarModel>},
          {"lirs", make_model<LirsModel>},
          {"clock-pro", make_model<ClockProModel>},
          {"2q", make_model<TwoQueueModel>},
          {"slru", make_model<SlruModel>},
          {"w-tinylfu", make_model<WTinyLfuModel>},
          {"mq", make_model<MqModel>},
          {"sieve", make_model<SieveModel>},
          {"s3-fifo", make_model<S3FifoModel>},
          {"multi-step-lru", make_model<MultiStepLruModel>}};
}

}  // namespace poolbench::test
