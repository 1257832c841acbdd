#include "answers/check/contract.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <thread>

#include "os/process.hpp"
#include "os/shared_array.hpp"

namespace poolbench {
namespace {

// The signals end the process. Processor time is the main limit, so that a busy machine does not
// look like a hang.
void restart_timers(double seconds) {
  for (const auto& [timer, limit] :
       {std::pair(ITIMER_PROF, seconds), {ITIMER_REAL, 10 * seconds}}) {
    const auto microseconds = static_cast<long>(limit * 1e6);
    const itimerval once{{}, {microseconds / 1'000'000, microseconds % 1'000'000}};
    setitimer(timer, &once, nullptr);
  }
}

// A policy that waits for a lock takes no processor time. Unlike one on a busy machine, it takes
// none at all, so it can be called a hang as soon as one that spins.
void watch_for_standstill(double seconds) {
  constexpr int kLooks = 4;
  clockid_t clock{};
  if (pthread_getcpuclockid(pthread_self(), &clock) != 0) return;
  std::thread([=] {
    timespec last{};
    for (int idle = 0; idle < kLooks;) {
      std::this_thread::sleep_for(std::chrono::duration<double>(seconds / kLooks));
      timespec now{};
      clock_gettime(clock, &now);
      idle = now.tv_sec == last.tv_sec && now.tv_nsec == last.tv_nsec ? idle + 1 : 0;
      last = now;
    }
    kill(getpid(), SIGALRM);
  }).detach();
}

void prepare_child(bool is_silent) {
  const rlimit no_core{};
  setrlimit(RLIMIT_CORE, &no_core);
  std::signal(SIGPROF, SIG_DFL);
  std::signal(SIGALRM, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  if (is_silent) dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
  dup2(STDERR_FILENO, STDOUT_FILENO);
}

void blame_ending(const ProcessEnding& ending, CheckState& state) {
  if (ending.signal == 0) {
    state.set_breach(Breach::kCrash,
                     fmt::format("ends the process with status {}", ending.exit_status));
  } else if (ending.signal == SIGPROF || ending.signal == SIGALRM) {
    state.set_breach(Breach::kHang, "does not return within the time limit");
  } else {
    state.set_breach(Breach::kCrash, fmt::format("dies of signal {} ({})", ending.signal,
                                                 strsignal(ending.signal)));
  }
}

CheckState check_inputs_in_child(const CheckSubject& subject, std::uint64_t count,
                                 const std::function<CheckInput(std::uint64_t)>& input_at,
                                 const ChildOptions& options) {
  const SharedArray<CheckState> shared(1);
  CheckState& state = *std::construct_at(&shared[0]);
  Process child([&] {
    prepare_child(options.is_silent);
    watch_for_standstill(options.seconds);
    for (; state.input < count; ++state.input) {
      const CheckInput input = input_at(state.input);
      restart_timers(options.seconds);
      check_contract(subject, input, state, [&] { restart_timers(options.seconds); });
      if (state.breach != Breach::kNone) break;
    }
  });
  const ProcessEnding ending = child.wait();
  if (state.breach == Breach::kNone && state.input < count) blame_ending(ending, state);
  return state;
}

}  // namespace

CheckState check_in_child(const CheckSubject& subject, const CheckInput& input,
                          const ChildOptions& options) {
  return check_inputs_in_child(
      subject, 1, [&](std::uint64_t) { return input; }, options);
}

CheckState check_scripts_in_child(const CheckSubject& subject, std::uint64_t count,
                                  const ChildOptions& options) {
  const auto script_at = [&](std::uint64_t at) {
    return CheckInput(subject, CheckScript::generate(subject.seed, at, subject.omits));
  };
  return check_inputs_in_child(subject, count, script_at, options);
}

}  // namespace poolbench
