// A naive pool, and the base of the naive policies that the real ones are compared with.
// Models name pages, not frames, and use plain vectors and linear scans.
#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "tests/support/script.hpp"

namespace poolbench::test {

using Page = std::int64_t;
inline constexpr Page kNone = -1;

/// Pages, oldest first.
struct Line : std::vector<Page> {
  [[nodiscard]] bool has(Page page) const { return std::find(begin(), end(), page) != end(); }
  /// Says whether the page was there.
  bool drop(Page page) { return std::erase(*this, page) != 0; }
  /// Makes the page the newest, whether or not it was there.
  void renew(Page page) {
    drop(page);
    push_back(page);
  }
  Page pop_oldest() {
    const Page page = at(0);
    erase(begin());
    return page;
  }
  void keep_newest(std::size_t count) {
    while (size() > count) pop_oldest();
  }
};

struct Slot {
  Page page = kNone;
  int pins = 0;
  bool dirty = false;
  std::vector<std::int64_t> references{};  ///< their times, since the page was loaded
};

class Model;

class ModelPool {
 public:
  using Factory = std::unique_ptr<Model> (*)(const ModelPool&);

  ModelPool(const Script& script, std::string spec, Factory make_model);
  ~ModelPool();

  /// Carries out the script's next step, unless it is refused.
  void advance();

  const Script& script;
  const std::string spec;
  std::size_t position = 0;  ///< of the step under way
  std::int64_t now = 0;
  std::vector<Slot> slots;
  Counters counters;
  std::unique_ptr<Model> model;

 private:
  Slot* find(Page page);
  void fetch(const Step& step);
  void unpin(const Step& step);
};

class Model {
 public:
  explicit Model(const ModelPool& pool) : pool_(pool), frames_(pool.slots.size()) {}
  virtual ~Model() = default;

  /// Admits the page, and returns the victim if the pool is full.
  virtual Page miss(Page page, bool is_full);
  virtual void hit(Page /*page*/) {}
  virtual void unpin(Page /*page*/, bool /*dirty*/, Hint /*hint*/) {}
  /// The resident page is being deleted.
  virtual void forget(Page /*page*/) {}
  [[nodiscard]] virtual std::size_t history_size() const { return 0; }

 protected:
  // The halves of the usual miss(), which has forget() drop the victim between them.
  virtual Page choose() { return kNone; }
  virtual void load(Page /*page*/) {}

  /// The spec's value. Models state the defaults again, so that those are checked too.
  [[nodiscard]] double setting(const std::string& name, double fallback) const;
  [[nodiscard]] std::size_t count(const std::string& name, double fallback) const {
    return part(setting(name, fallback), 1);
  }
  [[nodiscard]] std::size_t share(const std::string& name, double fallback) const {
    return part(setting(name, fallback), frames_);
  }
  static std::size_t part(double fraction, std::size_t whole) {
    return static_cast<std::size_t>(fraction * static_cast<double>(whole) + 1e-9);
  }

  [[nodiscard]] std::int64_t now() const { return pool_.now; }
  [[nodiscard]] const Step& step() const { return pool_.script.steps[pool_.position]; }
  [[nodiscard]] const Slot& slot(Page page) const;
  [[nodiscard]] bool pinned(Page page) const { return slot(page).pins > 0; }
  /// The first unpinned page of `line`, or else of `fallback`, or else kNone.
  [[nodiscard]] Page first_unpinned(const Line& line, const Line& fallback = {}) const;

  /// The unpinned page whose slot has the least key.
  template <class Key>
  [[nodiscard]] Page least(Key key) const {
    const Slot* best = nullptr;
    for (const Slot& other : pool_.slots) {
      if (other.pins == 0 && (best == nullptr || key(other) < key(*best))) best = &other;
    }
    return best == nullptr ? kNone : best->page;
  }

  const ModelPool& pool_;
  const std::size_t frames_;
};

template <class Kind>
std::unique_ptr<Model> make_model(const ModelPool& pool) {
  return std::make_unique<Kind>(pool);
}

/// By policy name.
using Models = std::map<std::string, ModelPool::Factory>;
Models classic_models();
Models literature_models();
Models adaptive_models();
Models engine_models();

}  // namespace poolbench::test
