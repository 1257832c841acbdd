#include "tests/policies/model.hpp"

#include <stdexcept>
#include <utility>

namespace poolbench::test {

ModelPool::ModelPool(const Script& to_follow, std::string policy, Factory make_model)
    : script(to_follow), spec(std::move(policy)), slots(script.frames), model(make_model(*this)) {}

ModelPool::~ModelPool() = default;

void ModelPool::advance() {
  const Step& step = script.steps.at(position);
  if (!step.refused) {
    if (step.is_reference()) fetch(step);
    if (step.call == Call::kReference || step.call == Call::kUnpin) unpin(step);
    if (step.call == Call::kDelete && find(step.page) != nullptr) {
      model->forget(step.page);
      *find(step.page) = {};
    }
    if (step.call == Call::kFlushAll) {
      for (Slot& slot : slots) counters.flushes += std::exchange(slot.dirty, false) ? 1 : 0;
    }
  }
  ++position;
}

Slot* ModelPool::find(Page page) {
  const auto found = std::ranges::find(slots, page, &Slot::page);
  return found == slots.end() ? nullptr : &*found;
}

void ModelPool::fetch(const Step& step) {
  ++now;
  Slot* slot = find(step.page);
  if (slot != nullptr) {
    ++counters.hits;
    model->hit(step.page);
  } else {
    ++counters.misses;
    const Page victim = model->miss(step.page, find(kNone) == nullptr);
    slot = find(victim);
    if (slot == nullptr || slot->pins > 0) throw std::logic_error("the model has a bad victim");
    if (victim != kNone) ++counters.evictions;
    if (slot->dirty) ++counters.dirty_evictions;
    *slot = {.page = step.page};
  }
  ++slot->pins;
  slot->dirty |= step.write;
  slot->references.push_back(now);
}

void ModelPool::unpin(const Step& step) {
  Slot& slot = *find(step.page);
  --slot.pins;
  slot.dirty |= step.write;
  model->unpin(step.page, step.write, step.hint);
}

Page Model::miss(Page page, bool is_full) {
  const Page victim = is_full ? choose() : kNone;
  if (is_full) forget(victim);
  load(page);
  return victim;
}

double Model::setting(const std::string& name, double fallback) const {
  const std::string key = ":" + name + "=";
  const std::size_t at = pool_.spec.find(key);
  return at == std::string::npos ? fallback : std::stod(pool_.spec.substr(at + key.size()));
}

const Slot& Model::slot(Page page) const {
  const auto found = std::ranges::find(pool_.slots, page, &Slot::page);
  if (found == pool_.slots.end()) throw std::logic_error("the model lists an absent page");
  return *found;
}

Page Model::first_unpinned(const Line& line, const Line& fallback) const {
  for (const Line* pages : {&line, &fallback}) {
    for (const Page page : *pages) {
      if (!pinned(page)) return page;
    }
  }
  return kNone;
}

}  // namespace poolbench::test
