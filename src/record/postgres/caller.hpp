// The user who typed sudo. Root is used only to open the server's files in /proc, and to attach the
// probes. All else is done as that user. Without sudo, these do nothing. They throw IoError.
#pragma once

namespace poolbench::postgres {

/// Is the caller from here on, but keeps the right to be root again.
void act_as_caller();
/// Gives up root for good.
void become_caller();
/// The same, for a forked helper. It becomes nobody where the caller is root.
void become_harmless();

/// Acts as root while it lives.
class AsRoot {
 public:
  AsRoot();
  AsRoot(const AsRoot&) = delete;
  AsRoot& operator=(const AsRoot&) = delete;
  ~AsRoot();
};

}  // namespace poolbench::postgres
