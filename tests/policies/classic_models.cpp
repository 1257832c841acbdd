// Policies that a sentence or two defines.
#include <cmath>
#include <set>
#include <tuple>

#include "poolbench/toolkit/random.hpp"
#include "tests/policies/model.hpp"

namespace poolbench::test {
namespace {

template <auto Key>
struct KeyModel : Model {
  using Model::Model;
  Page choose() override { return least(Key); }
};

std::int64_t last_used(const Slot& slot) { return slot.references.back(); }
std::int64_t last_used_reversed(const Slot& slot) { return -last_used(slot); }
std::int64_t loaded(const Slot& slot) { return slot.references.front(); }
std::int64_t loaded_reversed(const Slot& slot) { return -loaded(slot); }
auto uses_then_last_used(const Slot& slot) {
  return std::pair(slot.references.size(), last_used(slot));
}

struct LruKQueuesModel : Model {
  using Model::Model;
  std::size_t k = count("k", 2);

  Page choose() override {
    return least([&](const Slot& other) {
      const bool proven = other.references.size() >= k;
      return std::pair(proven, proven ? last_used(other) : loaded(other));
    });
  }
};

// Sums the weight of every reference afresh.
struct LrfuModel : Model {
  using Model::Model;
  double lambda = setting("lambda", 0.001);

  Page choose() override {
    return least([&](const Slot& other) {
      double crf = 0;
      for (const std::int64_t time : other.references) {
        crf += std::exp2(-lambda * static_cast<double>(now() - time));
      }
      return std::pair(crf, last_used(other));
    });
  }
};

// Reads the script itself, not the steps' next_use.
struct OptModel : Model {
  using Model::Model;

  Page choose() override {
    const std::vector<Step>& steps = pool_.script.steps;
    return least([&](const Slot& other) {
      for (std::size_t at = pool_.position; at < steps.size(); ++at) {
        if (steps[at].page != other.page || steps[at].refused) continue;
        if (steps[at].call == Call::kDelete) break;
        if (steps[at].is_reference()) return std::pair(1, -static_cast<std::int64_t>(at));
      }
      return std::pair(0, last_used(other));
    });
  }
};

struct RandomModel : Model {
  using Model::Model;
  Random random{pool_.script.seed};

  Page choose() override {
    for (;;) {
      const Slot& drawn = pool_.slots[random.below(frames_)];
      if (drawn.pins == 0) return drawn.page;
    }
  }
};

struct ClockModel : Model {
  using Model::Model;
  std::size_t initial = count("initial", 1);
  std::size_t most = count("max", 1);
  std::map<Page, std::size_t> counts;
  std::size_t hand = 0;

  void load(Page page) override { counts[page] = initial; }
  void hit(Page page) override { counts[page] = std::min(counts[page] + 1, most); }
  Page choose() override {
    for (;;) {
      const Slot& under = pool_.slots[hand++ % frames_];
      if (under.pins == 0 && counts[under.page]-- == 0) return under.page;
    }
  }
};

struct LruKModel : Model {
  using Model::Model;
  struct Record {
    std::vector<std::int64_t> hist;  // newest first
    std::int64_t last = 0;
  };
  std::size_t k = count("k", 2);
  std::int64_t crp = static_cast<std::int64_t>(count("crp", 0));
  std::int64_t retain = static_cast<std::int64_t>(count("retain", 1e15));
  std::map<Page, Record> resident;
  std::map<Page, Record> evicted;

  void push(Record& record) const {
    record.hist.insert(record.hist.begin(), now());
    if (record.hist.size() > k) record.hist.pop_back();
  }
  void load(Page page) override {
    Record& record = resident[page];
    if (evicted.contains(page) && now() - evicted[page].last <= retain) record = evicted[page];
    evicted.erase(page);
    push(record);
    record.last = now();
  }
  void hit(Page page) override {
    Record& record = resident[page];
    if (now() - record.last > crp) {
      const std::int64_t period = record.last - record.hist[0];
      for (std::int64_t& time : record.hist) time += period;
      push(record);
    }
    record.last = now();
  }
  Page choose() override {
    const Page victim = least([&](const Slot& other) {
      const Record& record = resident[other.page];
      return std::tuple(now() - record.last <= crp, record.hist.size() == k, record.hist.back(),
                        record.last);
    });
    if (retain > 0) evicted[victim] = resident[victim];
    return victim;
  }
  void forget(Page page) override { resident.erase(page); }
  [[nodiscard]] std::size_t history_size() const override { return evicted.size(); }
};

struct LoveHateModel : Model {
  using Model::Model;
  std::set<Page> loved;
  std::map<Page, std::int64_t> released;
  std::int64_t releases = 0;

  void unpin(Page page, bool /*dirty*/, Hint hint) override {
    if (hint == Hint::kLove) loved.insert(page);
    if (!pinned(page)) released[page] = ++releases;
  }
  Page choose() override {
    return least([&](const Slot& other) {
      return loved.contains(other.page) ? released[other.page] : -released[other.page];
    });
  }
  void forget(Page page) override { loved.erase(page); }
};

}  // namespace

Models classic_models() {
  return {{"lru", make_model<KeyModel<last_used>>},
          {"mru", make_model<KeyModel<last_used_reversed>>},
          {"fifo", make_model<KeyModel<loaded>>},
          {"lifo", make_model<KeyModel<loaded_reversed>>},
          {"lfu", make_model<KeyModel<uses_then_last_used>>},
          {"lru-k-queues", make_model<LruKQueuesModel>},
          {"lrfu", make_model<LrfuModel>},
          {"opt", make_model<OptModel>},
          {"random", make_model<RandomModel>},
          {"clock", make_model<ClockModel>},
          {"lru-k", make_model<LruKModel>},
          {"love-hate", make_model<LoveHateModel>}};
}

}  // namespace poolbench::test
