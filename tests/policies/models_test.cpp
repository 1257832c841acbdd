// Each policy against its naive model, victim by victim.
#include <gtest/gtest.h>

#include <sstream>

#include "base/spec.hpp"
#include "tests/policies/model.hpp"
#include "tests/support/drive.hpp"
#include "tests/support/memory_storage.hpp"
#include "tests/support/property.hpp"

namespace poolbench::test {
namespace {

// A policy that is not listed here still gets the tests that need no model.
constexpr const char* kModelledSweeps = R"(
  2q 2q:kin=0/0.6/1:kout=2 2q:kout=0
  arc
  car
  cart
  cflru cflru:window=0/0.29/1
  clock clock:initial=0:max=0/1 clock:initial=2:max=5
  clock-pro clock-pro:cold-min=0.3:cold-max=0.3/0.6 clock-pro:cold-max=1
  fifo
  innodb innodb:old=0.05/0.95:old-time=3 innodb:old-from=4:old-time=3
  leanstore leanstore:cooling=0.5/0.9
  lfu
  lifo
  lirs lirs:hir=0.4:history=0/0.5 lirs:hir=1
  lirs2 lirs2:stack=2.5
  love-hate
  lrfu lrfu:lambda=0/0.1/1
  lru
  lru-k lru-k:k=1/3:crp=0/4 lru-k:crp=2/40:retain=0/12
  lru-k-queues lru-k-queues:k=1/4
  lru-wsr
  merlin merlin:filter=0.3:staging=0.3:ghost=0.2:drift=0/1
  mq mq:queues=1/3:lifetime=0.5:history=1 mq:queues=16:lifetime=0:history=0
  mru
  multi-step-lru multi-step-lru:simd=0 multi-step-lru:m=1/3:p=1/3:simd=0/1
  opt
  postgres postgres:max=2:ring=0/1
  random
  s3-fifo s3-fifo:small=0.4:ghost=2:promote=1/3 s3-fifo:small=1:ghost=0
  sieve
  slru slru:protected=0/0.3/1
  w-tinylfu w-tinylfu:window=0.3:protected=0.5:sample=2/100 w-tinylfu:window=1
  watt watt:write-weight=0/4:samples=3
)";

Words modelled_specs() {
  Words specs;
  std::istringstream sweeps(kModelledSweeps);
  for (std::string sweep; sweeps >> sweep;) {
    for (const std::string& spec : expand_sweep(sweep)) specs.push_back(spec);
  }
  return specs;
}

Models all_models() {
  Models models = classic_models();
  models.merge(literature_models());
  models.merge(adaptive_models());
  models.merge(engine_models());
  return models;
}

void require_same_state(const Simulator& real, const ModelPool& naive) {
  const FrameView frames = real.frames();
  for (std::uint32_t number = 0; number < frames.size(); ++number) {
    const Slot& slot = naive.slots[number];
    const poolbench_frame& frame = frames.data()[number];
    require(frame.page == static_cast<std::uint32_t>(slot.page), "the victim is the model's");
    require(frame.state == 2U * slot.pins + (slot.dirty ? 1 : 0), "pins and dirty bits agree");
  }
  require(real.counters() == naive.counters, "the counters agree");
  require(real.history_size() == naive.model->history_size(), "the history's size agrees");
}

void require_agreement(const std::string& spec, const Script& script) {
  const PolicyChoice policy = choose_policy(spec);
  const ModelPool::Factory model = all_models().at(spec_name(spec));
  PoolPlan plan{.frames = script.frames, .pages = script.pages, .seed = script.seed};
  const auto real = make_simulator(policy, plan);
  ModelPool naive(script, spec, model);
  for (const Step& step : script.steps) {
    if (step.refused) {
      require(throws<Error>([&] { perform(*real, step); }), "the pool refuses the call");
    } else {
      perform(*real, step);
    }
    naive.advance();
    require_same_state(*real, naive);
  }

  // A long batch of references has a loop of its own, if nothing is pinned.
  const auto in_runs = make_simulator(policy, plan);
  replay_in_batches(*in_runs, script, Batches::kOfOneCall);
  require_same_state(*in_runs, naive);

  // Neither the engine, nor batching, nor the page table, nor the sizing hint changes a count.
  plan.page_table = script.page_table();
  const auto batched = make_simulator(policy, plan);
  replay_in_batches(*batched, script);
  require_same_state(*batched, naive);

  plan.pages = script.seed % 2 == 0 ? script.pages : 0;
  MemoryStorage storage(script.pages);
  const auto stored = make_pool(policy, plan, storage);
  for (const Step& step : script.steps) {
    if (!step.refused) perform(*stored, step);
  }
  const Counters counters = stored->counters();
  require(counters == naive.counters, "the stored pool's counters agree");
  require(storage.reads == counters.misses, "each miss is one read");
  require(storage.writes == counters.dirty_evictions + counters.flushes, "writes are counted");
}

testing::AssertionResult agrees(const std::string& spec, const Shape& shape) {
  return holds_for_scripts(shape, [&](const Script& script) { require_agreement(spec, script); });
}

class AgreesWithModel : public testing::TestWithParam<std::string> {};

TEST_P(AgreesWithModel, InTinyPools) { EXPECT_TRUE(agrees(GetParam(), {})); }

TEST_P(AgreesWithModel, WhereEverySegmentHasRoom) {
  const Shape shape{.cases = 6, .least_frames = 32, .most_frames = 100, .steps = 2000};
  EXPECT_TRUE(agrees(GetParam(), shape));
}

INSTANTIATE_TEST_SUITE_P(Policies, AgreesWithModel, testing::ValuesIn(modelled_specs()),
                         kSpecAsName);

// These have a share of 1%, a ring of frames / 8, or a threshold of 512 frames.
class AgreesWithModelAtScale : public testing::TestWithParam<std::string> {};

TEST_P(AgreesWithModelAtScale, AroundFiveHundredFrames) {
  for (const std::uint32_t frames : {511, 512, 700}) {
    const Shape shape{.cases = 4, .least_frames = frames, .most_frames = frames, .steps = 6000};
    EXPECT_TRUE(agrees(GetParam(), shape));
  }
}

INSTANTIATE_TEST_SUITE_P(Policies, AgreesWithModelAtScale,
                         testing::Values("innodb", "innodb:old=0.05:old-time=0",
                                         "innodb:old=0.9:old-time=700", "lirs", "clock-pro",
                                         "w-tinylfu", "postgres"),
                         kSpecAsName);

TEST(Models, AgreeAtTheEndsOfEachParametersRange) {
  for (const auto& [name, model] : all_models()) {
    for (const Parameter& parameter : Policies::find(name).description.parameters) {
      for (const double value : {parameter.minimum, std::min(parameter.maximum, kLargestCount)}) {
        const std::string spec = name + ":" + parameter.name + "=" + number_text(value);
        if (throws<InputError>([&] { choose_policy(spec); })) continue;  // clashes with a default
        EXPECT_TRUE(agrees(spec, {.cases = value == parameter.minimum ? 20 : 5})) << spec;
      }
    }
  }
}

TEST(Models, AgreeAfterMoreHitsThanSixteenBitsCount) {
  Script script = random_script({.steps = 100}, 4, kDefaultSeed);
  script.steps.insert(script.steps.begin(), 65'537, Step{.page = script.pages++});
  script.annotate();
  for (const auto& [name, model] : all_models()) {
    EXPECT_NO_THROW(require_agreement(name, script)) << name;
  }
}

// The reference string of Silberschatz, Galvin and Gagne, Operating System Concepts.
TEST(Models, ReproduceTheTextbookCounts) {
  Script script{.frames = 3, .pages = 8, .steps = {}};
  for (const std::uint32_t page : {7, 0, 1, 2, 0, 3, 0, 4, 2, 3, 0, 3, 2, 1, 2, 0, 1, 7, 0, 1}) {
    script.steps.push_back({.page = page});
  }
  for (const auto& [name, misses] : {std::pair{"fifo", 15U}, {"lru", 12U}, {"opt", 9U}}) {
    ModelPool naive(script, name, all_models().at(name));
    while (naive.position < script.steps.size()) naive.advance();
    EXPECT_EQ(naive.counters.misses, misses) << name;
  }
}

TEST(Models, AreAllUsedWithDefaultsAndWithEveryParameterSet) {
  const Words specs = modelled_specs();
  for (const auto& [name, model] : all_models()) {
    EXPECT_EQ(std::ranges::count(specs, name), 1) << name;
    std::string settings;
    for (const std::string& spec : specs) settings += spec_name(spec) == name ? spec : "";
    for (const Parameter& parameter : Policies::find(name).description.parameters) {
      EXPECT_NE(settings.find(":" + parameter.name + "="), std::string::npos)
          << name << " is never tried with another " << parameter.name;
    }
  }
}

}  // namespace
}  // namespace poolbench::test
