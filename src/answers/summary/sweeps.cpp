// The settings of one policy, compared with each other.
#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "answers/summary/league.hpp"
#include "base/spec.hpp"
#include "experiment/document.hpp"
#include "pool/catalog.hpp"

namespace poolbench {
namespace {

bool has_default_parameters(const CellResult& cell) {
  const std::string name = spec_name(cell.policy);
  if (cell.policy == name) return true;
  const auto entry = Policies::all().find(name);
  if (entry == Policies::all().end()) return false;  // a plugin, which is not loaded
  Json defaults = Json::object();
  for (const Parameter& parameter : entry->second.description.parameters) {
    defaults[parameter.name] = parameter_json(parameter.default_value);
  }
  return canonical_text(defaults) == canonical_text(cell.parameters);
}

using SweptSettings = std::vector<const Standing*>;  // of one policy, best first

double value_of(const Json& parameter) {
  return parameter.is_number() ? parameter.get<double>() : std::numeric_limits<double>::infinity();
}

double value_of(const Cases& cases, const Standing& setting, const std::string& parameter) {
  return value_of(cases.front()->find(setting.policy)->first().parameters.value(parameter, Json()));
}

// The values of each parameter that varies.
std::map<std::string, std::set<double>> ranges_of(const SweptSettings& settings,
                                                  const Cases& cases) {
  std::map<std::string, std::set<double>> ranges;
  for (const Standing* each : settings) {
    for (const auto& item : cases.front()->find(each->policy)->first().parameters.items()) {
      ranges[item.key()].insert(value_of(item.value()));
    }
  }
  std::erase_if(ranges, [](const auto& range) { return range.second.size() < 2; });
  return ranges;
}

bool is_limit(const std::string& policy, const std::string& name, double value) {
  const auto entry = Policies::all().find(policy);
  if (entry == Policies::all().end()) return std::isinf(value);
  return std::ranges::any_of(entry->second.description.parameters, [&](const Parameter& each) {
    return each.name == name && (value <= each.minimum || value >= each.maximum);
  });
}

void add_ranges(Sweep& sweep, const SweptSettings& settings, const Cases& cases) {
  const auto ranges = ranges_of(settings, cases);
  for (const auto& [name, values] : ranges) {
    const double best = value_of(cases, *settings.front(), name);
    const auto does_as_well = [&, &parameter = name](const Standing* other) {
      return value_of(cases, *other, parameter) != best &&
             scores_alike(cases, settings.front()->policy, other->policy);
    };
    const bool is_largest = best == *values.rbegin();
    if (values.size() > 2 && (is_largest || best == *values.begin()) &&
        !is_limit(sweep.policy, name, best) && std::ranges::none_of(settings, does_as_well)) {
      sweep.sentence += fmt::format(" {}={} is at the edge of the range, so try a {} one.", name,
                                    number_text(best), is_largest ? "larger" : "smaller");
    }
    if (ranges.size() <= 2) sweep.axes.push_back(name);
  }
  if (sweep.axes.empty()) return;
  for (const Standing* each : settings) {
    std::vector<double> place;
    for (const std::string& name : sweep.axes) place.push_back(value_of(cases, *each, name));
    sweep.means[place] = each->mean_reduction;
  }
}

Sweep sweep_of(const std::string& name, const SweptSettings& settings, const Cases& cases,
               const Evidence& evidence) {
  const Standing& best = *settings.front();
  const auto figures = [](const Standing& each) {
    return fmt::format("mean rank {:.2f}, reduction {}", *each.mean_rank,
                       reduction_text(each.mean_reduction));
  };
  Sweep sweep{.policy = name, .best = best.policy};
  const auto usual = std::ranges::find_if(settings, [&](const Standing* each) {
    return has_default_parameters(cases.front()->find(each->policy)->first());
  });
  std::string comparison = fmt::format("; add {} to --policy to compare the default", name);
  if (usual != settings.end()) {
    const std::string& policy = (*usual)->policy;
    sweep.default_setting = policy;
    if (scores_alike(cases, best.policy, policy)) {
      sweep.best = policy;
      comparison = fmt::format("; {} is the default", policy);
    } else {
      comparison =
          fmt::format("; the default, {}, {} ({})", policy,
                      stays_ahead(cases, evidence, best, **usual) ? "is behind"
                                                                  : "cannot be told apart from it",
                      figures(**usual));
    }
  }
  Words equals{sweep.best};
  for (const Standing* each : settings) {
    if (each->policy != sweep.best && scores_alike(cases, best.policy, each->policy))
      equals.push_back(each->policy);
  }
  sweep.sentence =
      fmt::format("Of {} settings of {}, the best here {} {} ({}){}.", settings.size(), name,
                  equals.size() > 1 ? "are" : "is", listed(equals), figures(best), comparison);
  add_ranges(sweep, settings, cases);
  return sweep;
}

}  // namespace

std::vector<Sweep> sweeps_of(const StudySummary& summary, const Cases& cases) {
  // Settings are compared under the same hints, which the rest of a label tells.
  std::map<std::pair<std::string, std::string>, SweptSettings> families;
  for (const Standing& standing : summary.overall.standings) {
    if (!standing.mean_rank) continue;
    const std::string& spec = cases.front()->find(standing.policy)->first().policy;
    families[{spec_name(spec), standing.policy.substr(spec.size())}].push_back(&standing);
  }
  std::vector<Sweep> sweeps;
  for (const auto& [family, settings] : families) {
    if (settings.size() > 1)
      sweeps.push_back(sweep_of(family.first, settings, cases, summary.overall.evidence));
  }
  return sweeps;
}

}  // namespace poolbench
