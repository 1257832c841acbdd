#include "answers/check/finding.hpp"

#include <algorithm>
#include <cmath>

#include "answers/check/contract.hpp"
#include "answers/check/subject.hpp"
#include "base/spec.hpp"

namespace poolbench {
namespace {

struct KnownVariant {
  const char* spec;
  const char* meaning;
  bool needs_no_hints = false;  ///< the meaning holds only when hints are left out
};

constexpr std::array kKnownVariants{
    KnownVariant{"lru-k:retain=0", "LRU-K that forgets a page when it is evicted, as BusTub asks"},
    KnownVariant{"lru-k-queues", "the two-queue shortcut that is often taught as LRU-K"},
    KnownVariant{"bustub-arc", "ARC as BusTub asks, which evicts before it adapts its target"},
    KnownVariant{"clock:initial=0", "a clock that sets a page's bit at a hit, but not at its load"},
    KnownVariant{"resting-clock", "a clock whose hand stays on its victim, instead of passing it"},
    KnownVariant{"love-hate", "LRU in order of unpinning, which differs where pins overlap", true}};

// The model that `spec` names, with the subject's k if both have that parameter.
PolicyChoice model_like(const PolicyChoice& subject, const std::string& spec) {
  PolicyChoice model = choose_model(spec);
  for (const Parameter& parameter : model.entry->description.parameters) {
    for (const auto& [name, value] : subject.arguments.values()) {
      if (name == "k" && parameter.name == name && value != parameter.default_value &&
          value >= parameter.minimum && value <= parameter.maximum && value == std::floor(value)) {
        const std::string base = spec_name(spec);
        return choose_model(base + ":k=" + number_text(value) + spec.substr(base.size()));
      }
    }
  }
  return model;
}

struct Candidate {
  PolicyChoice model;
  const KnownVariant* variant = nullptr;
};

std::vector<Candidate> candidates_for(const CheckSubject& subject, bool has_every_builtin) {
  std::vector<Candidate> candidates;
  const auto add = [&](const PolicyChoice& model) {
    const auto is_model = [&](const PolicyChoice& other) {
      return other.entry == model.entry && other.arguments.values() == model.arguments.values();
    };
    const auto found = std::ranges::find_if(candidates, is_model, &Candidate::model);
    if (found != candidates.end()) return &*found;
    return is_model(subject.policy) ? nullptr : &candidates.emplace_back(Candidate{model});
  };
  if (subject.against) add(*subject.against);
  add(choose_policy("lru"));  // before lru-k:k=1 and love-hate, which can be the same
  for (const KnownVariant& variant : kKnownVariants) {
    if (Candidate* added = add(model_like(subject.policy, variant.spec))) added->variant = &variant;
  }
  for (const auto& [name, entry] : Policies::all()) {
    if (has_every_builtin && entry.is_builtin()) add(model_like(subject.policy, name));
  }
  return candidates;
}

// Ordered from leaving out least to most. If the policy uses hints, they are left out last.
std::vector<Omissions> omissions_to_try(bool omits_hints, bool hears_hints) {
  std::vector<Omissions> steps{{.hints = omits_hints},
                               {.hints = omits_hints, .deletes = true},
                               {.hints = omits_hints, .pins = true}};
  if (!omits_hints) steps.insert(hears_hints ? steps.end() : steps.begin() + 1, {.hints = true});
  steps.push_back({.hints = true, .pins = true, .deletes = true});
  return steps;
}

CheckState compare_quietly(const CheckSubject& trial, const std::optional<CheckTrace>& trace,
                           const CheckEffort& effort) {
  const ChildOptions quiet{effort.seconds, true};
  const CheckState state = check_scripts_in_child(trial, effort.scripts, quiet);
  if (state.breach != Breach::kNone || !trace || (trial.omits.pins && trace->trace->pins != 0) ||
      (trial.omits.deletes && trace->trace->deletes != 0)) {
    return state;
  }
  return check_in_child(trial, CheckInput(trial, *trace), quiet);
}

}  // namespace

std::optional<Likeness> find_likeness(const CheckSubject& subject, const CheckFinding& finding,
                                      const CheckEffort& effort) {
  const bool hears_hints = subject.policy.entry->description.uses_hints;
  for (Omissions omits : omissions_to_try(subject.omits.hints, hears_hints)) {
    omits.pins |= subject.omits.pins;
    omits.deletes |= subject.omits.deletes;
    const bool is_whole =
        omits.pins == subject.omits.pins && omits.deletes == subject.omits.deletes;
    for (const auto& [model, variant] : candidates_for(subject, is_whole)) {
      const bool may_hear_hints = hears_hints || model.entry->description.uses_hints;
      if (is_whole && omits != subject.omits && !may_hear_hints) continue;  // a repeat of step one
      const CheckState state =
          compare_quietly({subject.policy, model, subject.seed, omits}, finding.trace, effort);
      if (state.breach == Breach::kNone) {
        const bool has_meaning = is_whole && variant != nullptr &&
                                 (!variant->needs_no_hints || (omits.hints && !hears_hints));
        return Likeness{model.spec,
                        {omits.hints && may_hear_hints, omits.pins, omits.deletes},
                        has_meaning ? variant->meaning : ""};
      }
      // A fault of the subject's own would come again with every model.
      if (state.pass != CheckState::Pass::kAgainst) break;
    }
  }
  return std::nullopt;
}

}  // namespace poolbench
