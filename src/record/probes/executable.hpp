#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>

#include "base/file.hpp"

namespace poolbench::postgres {

/// What an x86-64 program exports. Stripping leaves that, since extensions link against it.
/// Addresses are as linked, before the program is placed in memory.
class Executable {
 public:
  struct Symbol {
    std::uint64_t address = 0;
    std::uint64_t size = 0;
    /// Whether any code calls or jumps to it. A function that was inlined everywhere is still
    /// exported, but a probe on it would see nothing.
    bool is_called = false;
  };

  struct InnerCall {
    std::uint64_t offset = 0;       ///< in the file
    std::uint32_t frame_bytes = 0;  ///< between the stack's top and the function's return address
  };

  /// Throws Error.
  explicit Executable(File file);

  [[nodiscard]] std::optional<Symbol> find(const std::string& name) const;
  /// Where in the file a probe on the function goes.
  [[nodiscard]] std::uint64_t probe_offset(const Symbol& function) const;
  /// The one call of `callee` in a small function that begins by making room on the stack, if it is
  /// such a function. The kernel has to single-step that beginning, which takes several times as
  /// long as emulating a push or a call.
  [[nodiscard]] std::optional<InnerCall> inner_call(const Symbol& function,
                                                    const Symbol& callee) const;

  [[nodiscard]] std::uint64_t entry_point() const { return entry_point_; }
  /// Leads to this very file, even if an upgrade has replaced it or a container hides it.
  [[nodiscard]] std::string path() const;

 private:
  File file_;
  std::unordered_map<std::string, Symbol> symbols_;
  std::uint64_t entry_point_ = 0;
  std::uint64_t code_address_ = 0;
  std::uint64_t code_offset_ = 0;
};

}  // namespace poolbench::postgres
