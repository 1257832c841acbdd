#include "os/interrupt.hpp"

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace poolbench {
namespace {

std::atomic<int> noted_signal = 0;

}  // namespace

void defer_interrupts() {
  struct sigaction action {};
  action.sa_handler = [](int number) {
    // `timeout` and Slurm may send SIGTERM twice, so only a second Ctrl-C ends the program at once.
    if (noted_signal.exchange(number) != 0 && number == SIGINT) end_if_interrupted();
  };
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  struct sigaction before {};
  sigaction(SIGHUP, nullptr, &before);
  if (before.sa_handler != SIG_IGN) sigaction(SIGHUP, &action, nullptr);  // nohup ignores it
}

void restore_interrupts() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(number, SIG_DFL) == SIG_IGN) std::signal(number, SIG_IGN);
  }
}

bool was_interrupted() { return noted_signal != 0; }

void throw_if_interrupted() {
  if (was_interrupted()) throw Interrupted{};
}

void end_if_interrupted() {
  if (!was_interrupted()) return;
  std::signal(noted_signal, SIG_DFL);
  std::raise(noted_signal);
}

}  // namespace poolbench
