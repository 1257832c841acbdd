#include "experiment/policies.hpp"

#include <set>

#include "base/spec.hpp"
#include "os/console.hpp"

namespace poolbench {
namespace {

void leave_out(std::vector<PolicyChoice>& policies, const std::string& unwanted) {
  Policies::find(spec_name(unwanted));  // for the hint at a misspelt name
  const auto is_unwanted = [&](const PolicyChoice& policy) {
    return is_spec_or_its_name(policy.spec, unwanted);
  };
  if (std::erase_if(policies, is_unwanted) == 0) {
    throw InputError(in_quotes("-" + unwanted) +
                     " leaves out nothing that comes before it; write it as in all,-mru");
  }
}

}  // namespace

bool is_spec_or_its_name(const std::string& spec, const std::string& wanted) {
  return lower(spec) == lower(wanted) || lower(spec).starts_with(lower(wanted) + ":");
}

std::vector<PolicyChoice> choose_policies(const Words& lists) {
  std::vector<PolicyChoice> policies;
  for (const std::string& item : lists.empty() ? lists : split(join(lists, ","), ',')) {
    if (item.starts_with('-')) {
      leave_out(policies, item.substr(1));
      continue;
    }
    if (spec_name(item).find('=') != std::string::npos) {
      throw InputError(in_quotes(item) +
                       " is no policy; parameters follow colons: lru-k:k=3:crp=5");
    }
    for (const std::string& spec : lower(item) == "all" ? Policies::names() : expand_sweep(item)) {
      policies.push_back(choose_policy(spec));
    }
  }
  if (!lists.empty() && policies.empty()) throw InputError("--policy leaves out every policy");
  return policies;
}

std::vector<PolicyChoice> with_plugin_policies(const std::string& list) {
  Words specs{list};
  for (const auto& [name, entry] : Policies::all()) {
    if (!entry.is_builtin()) specs.push_back(name);
  }
  return choose_policies(specs);
}

void note_unused_plugins(const std::vector<PolicyChoice>& policies) {
  std::set<std::string> unused;
  for (const auto& [name, entry] : Policies::all()) {
    if (!entry.is_builtin()) unused.insert(entry.plugin_path);
  }
  for (const PolicyChoice& policy : policies) unused.erase(policy.entry->plugin_path);
  for (const std::string& path : unused) {
    print_note("the plugin " + path + " is not used: --policy names none of its policies");
  }
}

}  // namespace poolbench
