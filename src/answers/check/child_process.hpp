#pragma once

#include "answers/check/contract.hpp"

namespace poolbench {

struct ChildOptions {
  /// Of processor time, for each script. A policy that only waits gets ten times as long.
  double seconds = 0;
  bool is_silent = false;  ///< otherwise, whatever the policy prints goes to standard error
};

// These check in one forked process, up to the first breach. A crash or a hang is a breach too.
// The caller must have no other thread.
CheckState check_in_child(const CheckSubject& subject, const CheckInput& input,
                          const ChildOptions& options);
/// The first `count` scripts of the subject's seed.
CheckState check_scripts_in_child(const CheckSubject& subject, std::uint64_t count,
                                  const ChildOptions& options);

}  // namespace poolbench
