/* Exports the policies that are linked in with it, each as twin-NAME. */
#include <stdio.h>

#include "poolbench/plugin.h"

enum { kMostTwins = 16, kLongestName = 32 };

const poolbench_plugin* entry_with_builtin_names(void);

const poolbench_plugin* poolbench_plugin_entry(void) {
  static poolbench_policy policies[kMostTwins];
  static char names[kMostTwins][kLongestName];
  static poolbench_plugin plugin;
  plugin = *entry_with_builtin_names();
  if (plugin.policy_count > kMostTwins) return NULL;
  for (uint32_t at = 0; at < plugin.policy_count; ++at) {
    policies[at] = plugin.policies[at];
    snprintf(names[at], kLongestName, "twin-%s", policies[at].name);
    policies[at].name = names[at];
  }
  plugin.policies = policies;
  return &plugin;
}

poolbench_error explain_by_builtin_name(const char* policy, const void* state, const char** text);

poolbench_error poolbench_explain_state(const char* policy, const void* state, const char** text) {
  return explain_by_builtin_name(policy + sizeof "twin-" - 1, state, text);
}
