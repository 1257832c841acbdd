// The user who typed sudo. All but attaching the probes is done as that user: connecting, running
// the command and writing files. Without sudo, these do nothing. They throw IoError.
#pragma once

namespace poolbench::postgres {

/// Acts as the caller from here on, but keeps the right to be root again.
void act_as_caller();
void act_as_root();
/// Gives up root for good.
void become_caller();

}  // namespace poolbench::postgres
