// Runs in the kernel when a backend enters one of the functions that probes.cpp lists. It only
// reads the backend's memory. Offsets are those of PostgreSQL 15 to 18 on x86-64.
#include <asm/ptrace.h>
#include <linux/bpf.h>
// After the kernel's headers, whose types it uses.
#include <bpf/bpf_helpers.h>

#include "probe_events.h"

// The kernel offers bpf_probe_read_user only to programs whose terms are compatible with its own.
char LICENSE[] SEC("license") = "Dual BSD/GPL";

struct {
  __uint(type, BPF_MAP_TYPE_ARRAY);
  __uint(map_flags, BPF_F_MMAPABLE);
  __uint(max_entries, 1);
  __type(key, __u32);
  __type(value, struct probe_state);
} shared SEC(".maps");

struct {
  __uint(type, BPF_MAP_TYPE_RINGBUF);
  __uint(max_entries, 32 << 20);
} events SEC(".maps");

enum {
  FILE_BYTES = 12,  // a RelFileLocator, with which a Relation and an SMgrRelation begin
  DESCRIPTOR_BYTES = 64,
  SCAN_ALLOWS_STRATEGY = 1 << 6,
  MOST_OWNERS = 3,
  MOST_RESOURCES = 32,
  MOST_FORKS = 4,
  FIRST_MANAGER_OF_PAGES = 9,  // RM_HEAP2_ID
  RECORD_OF_HINT = 0xa0,       // XLOG_FPI_FOR_HINT
};

struct call {
  struct probe_state* state;
  struct probe_event event;
  long has_failed;
};

#define INLINE static __always_inline

INLINE void copy(struct call* call, void* to, __u32 bytes, __u64 address) {
  call->has_failed |= bpf_probe_read_user(to, bytes, (const void*)address);
}

INLINE __u32 read_32(struct call* call, __u64 address) {
  __u32 value;
  copy(call, &value, sizeof value, address);
  return value;
}

INLINE __u64 read_64(struct call* call, __u64 address) {
  __u64 value;
  copy(call, &value, sizeof value, address);
  return value;
}

// Says whether the calling process is to be recorded.
INLINE int begin(struct call* call, enum probe_kind kind) {
  const __u32 only = 0;
  call->state = bpf_map_lookup_elem(&shared, &only);
  if (!call->state || !call->state->is_on) return 0;
  call->event.kind = kind;
  return (__s64)read_64(call, call->state->start_time_at) == call->state->start_time;
}

// The recorder polls, since waking it would cost the backend more than the probe does.
INLINE int send(struct call* call) {
  call->event.backend = read_32(call, call->state->pid_at);
  if (call->has_failed ||
      bpf_ringbuf_output(&events, &call->event, sizeof call->event, BPF_RB_NO_WAKEUP) != 0) {
    __sync_fetch_and_add(&call->state->lost, 1);
  }
  return 0;
}

INLINE __u64 descriptor_of(const struct probe_state* state, __u64 buffer) {
  return state->buffer_descriptors + (buffer - 1) * DESCRIPTOR_BYTES;
}

// `resource` may be anything that a backend owns. One that is not a buffer's number matches no
// page.
__noinline int holds_page(__u64 descriptors, __u64 resource, const struct page_tag* page) {
  struct page_tag found;
  if (!page || resource == 0 || resource >> 31 != 0) return 0;
  bpf_probe_read_user(&found, sizeof found,
                      (const void*)(descriptors + (resource - 1) * DESCRIPTOR_BYTES));
  return found.block == page->block && found.file == page->file && found.fork == page->fork &&
         found.database == page->database;
}

// A ResourceOwner lists its pins: before 17 in an array of their own, and since then in pairs of
// resource and kind. Reading that spares two more probes for each reference.
__noinline int owner_pins(const struct probe_state* state, __u64 owner,
                          const struct page_tag* page) {
  if (!state) return 0;
  __u64 list = owner + 40;
  __u64 stride = 16;
  __u32 count = 0;
  if (state->major_version < 17) {
    bpf_probe_read_user(&count, 4, (const void*)(owner + 52));
    if (count != 0) bpf_probe_read_user(&list, 8, (const void*)(owner + 32));
    stride = 8;
  } else {
    bpf_probe_read_user(&count, 1, (const void*)(owner + 35));
  }
  for (__u32 at = 0; at < MOST_RESOURCES && at < count; ++at) {
    __u64 resource;
    bpf_probe_read_user(&resource, 8, (const void*)(list + at * stride));
    if (holds_page(state->buffer_descriptors, resource, page)) return 1;
  }
  return 0;
}

INLINE int is_held(struct call* call) {
  __u64 owner = read_64(call, call->state->resource_owner_at);
  for (int depth = 0; depth < MOST_OWNERS && owner != 0; ++depth) {
    if (owner_pins(call->state, owner, &call->event.page)) return 1;
    owner = read_64(call, owner);  // its parent
  }
  return 0;
}

INLINE int send_strategy(struct call* call, __u64 strategy) {
  if (strategy != 0) {
    call->event.object = strategy;
    call->event.strategy = read_32(call, strategy);
    call->event.ring_frames = read_32(call, strategy + 4);
  }
  return send(call);
}

// A RelFileLocator that is passed by value takes two registers.
INLINE void set_file(struct page_tag* page, __u64 first, __u64 second) {
  page->tablespace = (__u32)first;
  page->database = first >> 32;
  page->file = (__u32)second;
}

#define PROBE(name) SEC("uprobe") int name(struct pt_regs* registers)
#define BEGIN(kind)       \
  struct call call = {0}; \
  if (!begin(&call, kind)) return 0

// (tag), or inside the function (table, tag)
PROBE(on_lookup) {
  BEGIN(PROBE_LOOKUP);
  const __u32 frame_bytes = call.state->lookup_frame_bytes;
  // Volatile, or the compiler would choose between the addresses, which the verifier forbids.
  const volatile __u64 first = registers->rdi;
  const volatile __u64 second = registers->rsi;
  // A prefetch only asks whether the page is there.
  const __u64 caller = read_64(&call, registers->rsp + frame_bytes);
  for (int at = 0; at < 2; ++at) {
    const struct code_range* range = &call.state->prefetchers[at];
    if (caller - range->start < range->size) return 0;
  }
  copy(&call, &call.event.page, sizeof call.event.page, frame_bytes == 0 ? first : second);
  if (is_held(&call)) call.event.kind = PROBE_HELD_LOOKUP;
  return send(&call);
}

// (tag)
PROBE(on_insert) {
  BEGIN(PROBE_INSERT);
  copy(&call, &call.event.page, sizeof call.event.page, registers->rdi);
  return send(&call);
}

// (smgr, fork, block)
PROBE(on_extend) {
  BEGIN(PROBE_EXTEND);
  copy(&call, &call.event.page, FILE_BYTES, registers->rdi);
  call.event.page.fork = registers->rsi;
  call.event.page.block = registers->rdx;
  return send(&call);
}

// (buffer), which is negative for a temporary table's
INLINE int change(struct pt_regs* registers, enum probe_kind kind) {
  const __s32 buffer = (__s32)registers->rdi;
  if (buffer <= 0) return 0;
  BEGIN(kind);
  copy(&call, &call.event.page, sizeof call.event.page, descriptor_of(call.state, buffer));
  return send(&call);
}
PROBE(on_dirty) { return change(registers, PROBE_DIRTY); }
PROBE(on_hint) { return change(registers, PROBE_HINT); }

// (resource manager, kind of record). Others, such as commits, are about no page.
PROBE(on_log) {
  const __u8 manager = registers->rdi;
  const __u8 record = registers->rsi;
  if (manager < FIRST_MANAGER_OF_PAGES && (manager != 0 || record != RECORD_OF_HINT)) return 0;
  BEGIN(PROBE_LOG);
  return send(&call);
}

// (relation, fork, block, mode, strategy)
PROBE(on_read) {
  BEGIN(PROBE_STRATEGY);
  if (registers->r8 == 0 && !call.state->is_testing) return 0;
  copy(&call, &call.event.page, FILE_BYTES, registers->rdi);
  call.event.page.fork = registers->rsi;
  call.event.page.block = registers->rdx;
  call.event.pages = 1;
  return send_strategy(&call, registers->r8);
}

// (file, fork, block, mode, strategy)
PROBE(on_read_of_file) {
  if (registers->r9 == 0) return 0;
  BEGIN(PROBE_STRATEGY);
  set_file(&call.event.page, registers->rdi, registers->rsi);
  call.event.page.fork = registers->rdx;
  call.event.page.block = registers->rcx;
  call.event.pages = 1;
  return send_strategy(&call, registers->r9);
}

// (operation, buffers, block, ...), where the operation is {relation, smgr, char, fork, strategy}
INLINE int start_read(struct pt_regs* registers, int has_count) {
  BEGIN(PROBE_STRATEGY);
  const __u64 strategy = read_64(&call, registers->rdi + 24);
  if (strategy == 0 && !call.state->is_testing) return 0;
  const __u64 smgr = read_64(&call, registers->rdi + 8);
  copy(&call, &call.event.page, FILE_BYTES, smgr);
  call.event.page.fork = read_32(&call, registers->rdi + 20);
  call.event.page.block = registers->rdx;
  call.event.pages = has_count ? read_32(&call, registers->rcx) : 1;
  call.event.table_pages = read_32(&call, smgr + 20);  // its length when last asked for
  return send_strategy(&call, strategy);
}
PROBE(on_start_read) { return start_read(registers, 0); }
PROBE(on_start_reads) { return start_read(registers, 1); }

// (a structure on the stack, fork, strategy, flags, pages)
PROBE(on_extend_by) {
  if (registers->rsi == 0) return 0;
  BEGIN(PROBE_STRATEGY);
  call.event.page.block = TAG_ANY;
  call.event.pages = registers->rcx;
  return send_strategy(&call, registers->rsi);
}

// (type)
PROBE(on_new_strategy) {
  BEGIN(PROBE_NEW_STRATEGY);
  call.event.strategy = registers->rdi;
  return send(&call);
}

// (scan, block) before 17, and (scan) since
PROBE(on_scan) {
  BEGIN(PROBE_SCAN);
  const __u64 scan = registers->rdi;
  const __u64 heap_part = scan + (call.state->major_version < 18 ? 56 : 64);
  const __u64 flags_at = scan + (call.state->major_version < 18 ? 44 : 48);
  if (!(read_32(&call, flags_at) & SCAN_ALLOWS_STRATEGY)) return 0;
  copy(&call, &call.event.page, FILE_BYTES, read_64(&call, scan));
  call.event.page.block = registers->rsi;
  if (call.state->major_version >= 17) call.event.page.block = read_32(&call, heap_part + 16);
  call.event.object = scan;
  call.event.table_pages = read_32(&call, heap_part);
  call.event.start_block = read_32(&call, heap_part + 4);
  return send(&call);
}

// (file and backend, fork), where the backend is -1 but for a temporary table
PROBE(on_unlink) {
  if (registers->rsi >> 32 != TAG_ANY) return 0;
  BEGIN(PROBE_DROP);
  set_file(&call.event.page, registers->rdi, registers->rsi);
  call.event.page.fork = registers->rdx;
  return send(&call);
}

// (smgr, forks, count, first blocks)
PROBE(on_truncate) {
  BEGIN(PROBE_DROP);
  if (read_32(&call, registers->rdi + FILE_BYTES) != TAG_ANY) return 0;
  copy(&call, &call.event.page, FILE_BYTES, registers->rdi);
  const __u64 forks = registers->rsi;
  const __u64 blocks = registers->rcx;
  const __u32 count = registers->rdx;
  for (__u32 at = 0; at < MOST_FORKS && at < count; ++at) {
    call.event.page.fork = read_32(&call, forks + 4 * at);
    call.event.page.block = read_32(&call, blocks + 4 * at);
    send(&call);
  }
  return 0;
}

// (database)
PROBE(on_drop_database) {
  BEGIN(PROBE_DROP);
  call.event.page.database = registers->rdi;
  call.event.page.file = TAG_ANY;
  return send(&call);
}
