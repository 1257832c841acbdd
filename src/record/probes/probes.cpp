#include "record/probes/probes.hpp"

#include <linux/capability.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cerrno>

#include "poolbench/error.hpp"
#include "record/postgres/caller.hpp"

namespace poolbench::postgres {
namespace {

// probes.bpf.c, compiled.
alignas(8) constexpr unsigned char kProbeObject[] = {
#include "probes.inc"
};

struct ProbePoint {
  const char* function;
  const char* program;
  std::uint32_t first_version = 0;
  std::uint32_t last_version = UINT32_MAX;
  bool is_called_by_pointer = false;
};

constexpr std::array kProbePoints{
    ProbePoint{"BufTableLookup", "on_lookup"},
    ProbePoint{"BufTableInsert", "on_insert"},
    ProbePoint{"MarkBufferDirty", "on_dirty"},
    ProbePoint{"MarkBufferDirtyHint", "on_hint"},
    ProbePoint{"XLogInsert", "on_log"},
    ProbePoint{"smgrextend", "on_extend", 15, 15},
    ProbePoint{"ExtendBufferedRelBy", "on_extend_by", 16},
    ProbePoint{"ReadBufferExtended", "on_read", 15, 16},
    ProbePoint{"ReadBufferWithoutRelcache", "on_read_of_file", 15, 16},
    ProbePoint{"StartReadBuffer", "on_start_read", 17},
    ProbePoint{"StartReadBuffers", "on_start_reads", 17},
    ProbePoint{"GetAccessStrategy", "on_new_strategy"},
    ProbePoint{"GetAccessStrategyWithSize", "on_new_strategy", 16},
    ProbePoint{"heapgetpage", "on_scan", 15, 16},
    ProbePoint{"heap_prepare_pagescan", "on_scan", 17},
    ProbePoint{"mdunlink", "on_unlink", 15, UINT32_MAX, true},
    ProbePoint{"DropRelFileNodeBuffers", "on_truncate", 15, 15},
    ProbePoint{"DropRelationBuffers", "on_truncate", 16},
    ProbePoint{"DropDatabaseBuffers", "on_drop_database"},
};

constexpr std::size_t kEventsAtOnce = 16384;

[[noreturn]] void fail_bpf(const std::string& step) {
  throw InputError(with_cause("cannot " + step, errno) +
                   "; recording needs Linux 5.12 or later with CONFIG_BPF_SYSCALL and "
                   "CONFIG_UPROBE_EVENTS, not in lockdown, and root outside any container");
}

std::vector<ProbePoint> points_in(const Executable& executable, std::uint32_t version) {
  std::vector<ProbePoint> points;
  for (const ProbePoint& point : kProbePoints) {
    if (version < point.first_version || version > point.last_version) continue;
    const auto symbol = executable.find(point.function);
    if (!symbol) fail_build(std::string("it does not export ") + point.function);
    if (!point.is_called_by_pointer && !symbol->is_called) {
      fail_build(std::string(point.function) + " was inlined away");
    }
    points.push_back(point);
  }
  return points;
}

probe_state initial_state(const Server& server, const ServerProcess& process) {
  const auto range_of = [&](const char* function) {
    const Executable::Symbol symbol = process.locate(function);
    return code_range{symbol.address, symbol.size};
  };
  probe_state state{};
  state.major_version = server.major_version;
  state.start_time = server.start_time;
  state.start_time_at = process.locate("PgStartTime").address;
  state.pid_at = process.locate("MyProcPid").address;
  state.resource_owner_at = process.locate("CurrentResourceOwner").address;
  state.buffer_descriptors = process.read<std::uint64_t>("BufferDescriptors");
  state.prefetchers[0] = range_of("PrefetchSharedBuffer");
  state.prefetchers[1] = range_of("PrefetchBuffer");
  return state;
}

}  // namespace

void require_privilege() {
  __user_cap_header_struct header{_LINUX_CAPABILITY_VERSION_3, 0};
  std::array<__user_cap_data_struct, _LINUX_CAPABILITY_U32S_3> sets{};
  syscall(SYS_capget, &header, sets.data());
  constexpr std::uint32_t kNeeded = (1U << CAP_SYS_ADMIN) | (1U << CAP_SYS_PTRACE);
  if ((sets[0].permitted & kNeeded) != kNeeded) {
    throw InputError(geteuid() == 0 ? "root lacks CAP_SYS_ADMIN or CAP_SYS_PTRACE here, which "
                                      "probes need; run this outside any container"
                                    : "attaching probes needs root; run this with sudo");
  }
}

Probes::Probes(const Server& server, const ServerProcess& process) {
  const Executable& executable = process.executable();
  const std::vector<ProbePoint> points = points_in(executable, server.major_version);
  const probe_state state = initial_state(server, process);
  load();
  *state_ = state;
  for (const ProbePoint& point : points) {
    const Executable::Symbol function = executable.find(point.function).value();
    const auto search = executable.find("hash_search_with_hash_value");
    const auto call = search && point.program == std::string_view("on_lookup")
                          ? executable.inner_call(function, *search)
                          : std::nullopt;
    if (call) state_->lookup_frame_bytes = call->frame_bytes;
    attach(executable, point.function, point.program,
           call ? call->offset : executable.probe_offset(function));
  }
}

void Probes::load() {
  libbpf_set_print(nullptr);
  const AsRoot root;
  object_ = {bpf_object__open_mem(kProbeObject, sizeof kProbeObject, nullptr), bpf_object__close};
  if (!object_ || bpf_object__load(object_.get()) != 0) fail_bpf("load the BPF programs");

  void* shared = mmap(nullptr, sizeof(probe_state), PROT_READ | PROT_WRITE, MAP_SHARED,
                      bpf_object__find_map_fd_by_name(object_.get(), "shared"), 0);
  if (shared == MAP_FAILED) fail_bpf("map the probes' state");
  state_ = {static_cast<probe_state*>(shared),
            [](probe_state* state) { munmap(state, sizeof *state); }};

  const int events = bpf_object__find_map_fd_by_name(object_.get(), "events");
  events_ = {ring_buffer__new(events, deliver, this, nullptr), ring_buffer__free};
  if (!events_) fail_bpf("map the probes' events");
  delivered_.reserve(kEventsAtOnce);
}

// A probe on one process would miss the backends that start later, so it goes on the file.
void Probes::attach(const Executable& executable, const char* function, const char* program,
                    std::uint64_t offset) {
  constexpr pid_t kEveryProcess = -1;
  const AsRoot root;
  bpf_link* link =
      bpf_program__attach_uprobe(bpf_object__find_program_by_name(object_.get(), program), false,
                                 kEveryProcess, executable.path().c_str(), offset);
  if (link == nullptr) fail_bpf(std::string("attach a probe to ") + function);
  links_.emplace_back(link, [](bpf_link* attached) { bpf_link__destroy(attached); });
}

void Probes::set_mode(Mode mode) {
  __atomic_store_n(&state_->is_testing, mode == Mode::kTesting, __ATOMIC_SEQ_CST);
  __atomic_store_n(&state_->is_on, mode != Mode::kOff, __ATOMIC_SEQ_CST);
}

// A negative value ends the round, which on a busy server would otherwise never end.
int Probes::deliver(void* self, void* event, std::size_t /*size*/) {
  std::vector<probe_event>& delivered = static_cast<Probes*>(self)->delivered_;
  delivered.push_back(*static_cast<const probe_event*>(event));
  return delivered.size() < kEventsAtOnce ? 0 : -EAGAIN;
}

// The listener runs outside libbpf, so that it may throw.
bool Probes::drain(const Listener& listener) {
  delivered_.clear();
  ring_buffer__consume(events_.get());
  for (const probe_event& event : delivered_) listener(event);
  return delivered_.size() == kEventsAtOnce;
}

std::uint64_t Probes::lost() const { return __atomic_load_n(&state_->lost, __ATOMIC_SEQ_CST); }

}  // namespace poolbench::postgres
