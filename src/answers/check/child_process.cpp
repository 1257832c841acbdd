#include "answers/check/child_process.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>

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

std::shared_ptr<CheckState> shared_state() {
  void* memory =
      mmap(nullptr, sizeof(CheckState), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
  return {new (memory) CheckState, [](CheckState* state) { munmap(state, sizeof *state); }};
}

void blame_ending(int status, CheckState& state) {
  if (WIFEXITED(status)) {
    state.set_breach(Breach::kCrash,
                     fmt::format("ends the process with status {}", WEXITSTATUS(status)));
  } else if (WTERMSIG(status) == SIGPROF || WTERMSIG(status) == SIGALRM) {
    state.set_breach(Breach::kHang, "does not return within the time limit");
  } else {
    state.set_breach(Breach::kCrash, fmt::format("dies of signal {} ({})", WTERMSIG(status),
                                                 strsignal(WTERMSIG(status))));
  }
}

CheckState check_inputs_in_child(const CheckSubject& subject, std::uint64_t count,
                                 const std::function<CheckInput(std::uint64_t)>& input_at,
                                 const ChildOptions& options) {
  const auto state = shared_state();
  std::signal(SIGCHLD, SIG_DFL);  // if it were ignored, there would be no status to wait for
  std::fflush(nullptr);
  const pid_t child = fork();
  if (child < 0) throw Error(with_cause("cannot start a process for the check", errno));
  if (child == 0) {
    prepare_child(options.is_silent);
    for (; state->input < count; ++state->input) {
      const CheckInput input = input_at(state->input);
      restart_timers(options.seconds);
      check_contract(subject, input, *state, [&] { restart_timers(options.seconds); });
      if (state->breach != Breach::kNone) break;
    }
    std::fflush(nullptr);
    _exit(0);
  }

  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) throw Error(with_cause("cannot wait for the check", errno));
  }
  if (state->breach == Breach::kNone && state->input < count) blame_ending(status, *state);
  return *state;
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
