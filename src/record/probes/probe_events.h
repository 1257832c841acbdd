// What the BPF programs and the recorder share. It is C, and needs only the kernel's types.
#pragma once

#include "record/postgres/page_tag.h"

enum probe_kind {
  PROBE_LOOKUP,       // a reference to `page`
  PROBE_HELD_LOOKUP,  // the same, by a backend that has it pinned
  PROBE_INSERT,       // `page` is given a frame
  PROBE_EXTEND,       // `page` is appended to its file
  PROBE_DIRTY,        // `page` is changed
  PROBE_HINT,         // `page` gets a hint bit
  PROBE_LOG,          // the backend logs its last changes
  PROBE_STRATEGY,     // the backend's next `pages` references, from `page` on, use a ring
  PROBE_NEW_STRATEGY,
  PROBE_SCAN,  // a sequential scan is at `page`
  PROBE_DROP,  // `page` and all after it are gone
};

/// PostgreSQL's BufferAccessStrategyType.
enum strategy_type { STRATEGY_NONE, STRATEGY_BULK_READ, STRATEGY_BULK_WRITE, STRATEGY_VACUUM };

struct probe_event {
  __u32 kind;
  __u32 backend;
  struct page_tag page;
  __u32 pages;
  __u64 object;  // the address of the strategy or scan
  __u32 strategy;
  __u32 ring_frames;
  __u32 table_pages;
  __u32 start_block;
};

struct code_range {
  __u64 start;
  __u64 size;
};

/// The one value of a map that the recorder has in its own memory too.
struct probe_state {
  __u32 is_on;
  __u32 is_testing;  // report reads without a strategy too
  __u64 lost;

  __u32 major_version;
  __u32 lookup_frame_bytes;  // if not 0, that probe is on the call inside BufTableLookup
  __s64 start_time;          // tells this cluster from others that run the same binary
  // Backends are forks of one process, so an address holds for all of them.
  __u64 start_time_at;
  __u64 pid_at;
  __u64 resource_owner_at;
  __u64 buffer_descriptors;
  struct code_range prefetchers[2];
};
