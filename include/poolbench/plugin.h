/* The C interface of a replacement policy in a shared library. See docs/writing-a-policy.md.
 *
 * The layouts below are frozen for ABI version 1. One policy state is used by one thread at a
 * time, but several states may run at once, so keep nothing in globals. */
#ifndef POOLBENCH_PLUGIN_H
#define POOLBENCH_PLUGIN_H

/* NOLINTBEGIN(modernize-*, readability-identifier-naming): this header is also C. */
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define POOLBENCH_ABI_VERSION 1U
#define POOLBENCH_EXPORT __attribute__((visibility("default")))

/* Bits of poolbench_policy.flags. */
#define POOLBENCH_USES_HINTS 1U
#define POOLBENCH_READS_FUTURE 2U

/* What the pool knows about a frame. Pins are up to date during evict. */
typedef struct poolbench_frame {
  uint32_t page;
  uint32_t state; /* pin count * 2 + dirty bit */
} poolbench_frame;

static inline int poolbench_is_pinned(const poolbench_frame* frame) { return frame->state > 1U; }
static inline int poolbench_is_dirty(const poolbench_frame* frame) {
  return (frame->state & 1U) != 0U;
}

typedef struct poolbench_setup {
  const poolbench_frame* frames; /* owned by the pool; valid until destroy */
  uint32_t frame_count;
  uint32_t expected_pages; /* a sizing hint: larger page ids may follow */
  uint64_t seed;
  const double* parameters; /* in declared order; valid during create only */
} poolbench_setup;

typedef struct poolbench_access {
  uint32_t frame; /* not yet known in evict */
  uint32_t page;
  uint64_t time;     /* references, from 1 */
  uint64_t next_use; /* UINT64_MAX for never; needs POOLBENCH_READS_FUTURE */
  uint32_t is_write;
  uint32_t is_hated;
} poolbench_access;

typedef struct poolbench_parameter {
  const char* name;
  const char* help;
  double default_value;
  double minimum;
  double maximum; /* INFINITY also admits the word "all" */
  uint32_t is_integer;
  uint32_t unit; /* 1 counts references or pages, 2 is a rate for each reference, 0 is neither */
} poolbench_parameter;

/* NULL for success, or a message that stays valid until the thread's next call. */
typedef const char* poolbench_error;

typedef struct poolbench_policy {
  const char* name; /* lower-case letters, digits, '-' and '_' */
  const char* summary;
  const char* source;  /* may be NULL */
  const char* variant; /* may be NULL */
  const char* history; /* may be NULL */
  const poolbench_parameter* parameters;
  uint32_t parameter_count;
  uint32_t flags;

  /* Required. The calls mean what they do in replacer.hpp. */
  poolbench_error (*create)(const poolbench_setup* setup, void** state);
  void (*destroy)(void* state);
  poolbench_error (*record_load)(void* state, const poolbench_access* access);
  poolbench_error (*evict)(void* state, const poolbench_access* incoming, uint32_t* victim);

  /* Optional: NULL does nothing. */
  poolbench_error (*record_hit)(void* state, const poolbench_access* access);
  poolbench_error (*record_unpin)(void* state, uint32_t frame, uint32_t dirty, uint32_t is_hated);
  poolbench_error (*set_evictable)(void* state, uint32_t frame, uint32_t evictable);
  poolbench_error (*record_flush)(void* state, uint32_t frame);
  poolbench_error (*remove)(void* state, uint32_t frame);
  uint64_t (*history_size)(const void* state);
} poolbench_policy;

typedef struct poolbench_plugin {
  uint32_t abi_version; /* first in every version */
  uint32_t policy_count;
  const poolbench_policy* policies;
} poolbench_plugin;

/* The one symbol that a plugin must export. What it returns must never be freed. */
POOLBENCH_EXPORT const poolbench_plugin* poolbench_plugin_entry(void);

/* Optional, for `run --explain-state`. It may set *text to a line about a state of the policy of
 * that name, in which {17} stands for page 17. The text lasts as an error's message does. */
POOLBENCH_EXPORT poolbench_error poolbench_explain_state(const char* policy, const void* state,
                                                         const char** text);

#ifdef __cplusplus
}
#endif
/* NOLINTEND(modernize-*, readability-identifier-naming) */

#endif
