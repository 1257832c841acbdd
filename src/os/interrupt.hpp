// Ctrl-C, SIGTERM and SIGHUP stop the cells that are running, so that the finished ones can be
// saved.
#pragma once

namespace poolbench {

struct Interrupted {};

/// From here on those signals are only noted. A second Ctrl-C still ends the program at once.
void defer_interrupts();
/// For a forked process, which those signals should end at once.
void restore_interrupts();
bool was_interrupted();
void throw_if_interrupted();
/// Dies by the noted signal, if any, so that a shell or scheduler sees the cause.
void end_if_interrupted();

}  // namespace poolbench
