#pragma once

#include <bpf/libbpf.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "record/postgres/server.hpp"
#include "record/probes/probe_events.h"
#include "record/probes/server_process.hpp"

namespace poolbench::postgres {

/// Throws InputError unless this process may attach probes.
void require_privilege();

/// Probes on one cluster's buffer manager. The kernel takes them away when this process ends, in
/// whatever way. Only the constructor needs privilege.
class Probes {
 public:
  enum class Mode : std::uint8_t { kOff, kTesting, kOn };
  using Listener = std::function<void(const probe_event&)>;

  /// They start off. Throws InputError, with the remedy.
  Probes(const Server& server, const ServerProcess& process);
  Probes(const Probes&) = delete;
  Probes& operator=(const Probes&) = delete;

  void set_mode(Mode mode);
  /// Hands over events that are waiting, in the order in which they happened. True if more may be.
  bool drain(const Listener& listener);
  /// Ends their cost to the server. Events that are waiting stay.
  void detach() { links_.clear(); }
  [[nodiscard]] std::uint64_t lost() const;

 private:
  template <class Handle>
  using Owned = std::unique_ptr<Handle, void (*)(Handle*)>;

  void load();
  void attach(const Executable& executable, const char* function, const char* program,
              std::uint64_t offset);
  static int deliver(void* self, void* event, std::size_t size);

  Owned<bpf_object> object_{nullptr, nullptr};
  Owned<probe_state> state_{nullptr, nullptr};
  Owned<ring_buffer> events_{nullptr, nullptr};
  std::vector<Owned<bpf_link>> links_;
  std::vector<probe_event> delivered_;
};

/// Reads a small catalog in two ways, and throws InputError unless the probes saw exactly that.
/// Leaves them off, with no event waiting.
void test_probes(Probes& probes, Connection& connection, const Server& server);

}  // namespace poolbench::postgres
