/* A plugin that the loader must refuse. A macro chooses its one flaw. */
#include <stdlib.h>

#include "poolbench/plugin.h"

#ifdef NO_SYMBOL
#define poolbench_plugin_entry misspelt_entry
#endif

static poolbench_error create(const poolbench_setup* setup, void** state) {
  (void)setup;
  *state = NULL;
  return NULL;
}

static poolbench_error record_load(void* state, const poolbench_access* access) {
  (void)state;
  (void)access;
  return NULL;
}

static poolbench_error evict(void* state, const poolbench_access* incoming, uint32_t* victim) {
  *victim = 0;
  return record_load(state, incoming);
}

const poolbench_plugin* poolbench_plugin_entry(void) {
  static poolbench_policy policies[2];
  static poolbench_plugin plugin = {POOLBENCH_ABI_VERSION, 1, policies};
  policies[0] = policies[1] = (poolbench_policy){.name = "flawed",
                                                 .create = create,
                                                 .destroy = free,
                                                 .record_load = record_load,
                                                 .evict = evict};
#if defined(NEXT_ABI)
  plugin.abi_version = POOLBENCH_ABI_VERSION + 1;
#elif defined(NO_EVICT)
  policies[0].evict = NULL;
#elif defined(BAD_NAME)
  policies[0].name = "My:Policy";
#elif defined(TWICE)
  plugin.policy_count = 2;
#endif
  return &plugin;
}
