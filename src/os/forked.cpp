#include "os/forked.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <utility>

#include "base/file.hpp"
#include "os/interrupt.hpp"
#include "os/shared_array.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

std::atomic<std::uint64_t> unshared_reference = 0;
std::atomic<std::uint64_t>* noted_reference = &unshared_reference;

File file_in_memory() {
  const int descriptor = memfd_create("answer", MFD_CLOEXEC);
  if (descriptor < 0) throw IoError(with_cause("cannot make a file in memory", errno));
  return {descriptor, "the answer of a policy's process"};
}

// While it lives, the signal of a child's end is held for wait().
class ChildSignal {
 public:
  ChildSignal() {
    sigemptyset(&awaited_);
    sigaddset(&awaited_, SIGCHLD);
    pthread_sigmask(SIG_BLOCK, &awaited_, &usual_);
  }
  ChildSignal(const ChildSignal&) = delete;
  ChildSignal& operator=(const ChildSignal&) = delete;
  ~ChildSignal() { pthread_sigmask(SIG_SETMASK, &usual_, nullptr); }

  // Also returns in time to show progress, and to notice an interrupt.
  void wait() const {
    constexpr timespec kLongest{0, 50'000'000};
    sigtimedwait(&awaited_, nullptr, &kLongest);
  }

 private:
  sigset_t awaited_{};
  sigset_t usual_{};
};

}  // namespace

std::atomic<std::uint64_t>& reference_in_hand() { return *noted_reference; }

pid_t fork_dependent() {
  std::signal(SIGCHLD, SIG_DFL);  // if it were ignored, there would be no status to wait for
  std::fflush(nullptr);
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) throw Error(with_cause("cannot start a process", errno));
  if (child == 0 && (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)) _exit(1);
  return child;
}

std::string ending_text(int status) {
  if (WIFEXITED(status)) return fmt::format("exited with status {}", WEXITSTATUS(status));
  return fmt::format("died of signal {} ({})", WTERMSIG(status), strsignal(WTERMSIG(status)));
}

class ForkedTasks::Process {
 public:
  Process(Work work, Ending ending, Progress* progress)
      : work_(std::move(work)), ending_(std::move(ending)), progress_(progress) {
    id_ = fork_dependent();
    if (id_ == 0) do_work();
  }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() { stop(); }

  /// An interrupt ends it.
  bool has_ended() {
    const std::uint64_t now = state_[0].reference;
    if (progress_ != nullptr) progress_->advance(now - (now < reported_ ? 0 : reported_));
    reported_ = now;
    if (was_interrupted()) stop();
    if (id_ != 0 && waitpid(id_, &status_, WNOHANG) != 0) id_ = 0;
    return id_ == 0;
  }

  void call_ending() const {
    ending_([this] { return answer(); });
  }

 private:
  enum class End : std::uint8_t { kNone, kReturned, kOutOfMemory, kPoolFull, kIoError, kError };
  struct State {
    std::atomic<std::uint64_t> reference;
    End end;
  };

  [[nodiscard]] std::pair<End, std::string> try_work() const try {
    return {End::kReturned, work_()};
  } catch (const std::bad_alloc&) {
    return {End::kOutOfMemory, ""};
  } catch (const PoolFullError& error) {
    return {End::kPoolFull, error.what()};
  } catch (const IoError& error) {
    return {End::kIoError, error.what()};
  } catch (const std::exception& error) {
    return {End::kError, error.what()};
  }

  [[noreturn]] void do_work() const {
    restore_interrupts();
    dup2(STDERR_FILENO, STDOUT_FILENO);
    noted_reference = &state_[0].reference;
    if (progress_ != nullptr) progress_->silence();
    try {
      const auto [end, text] = try_work();
      text_.write(text);
      state_[0].end = end;
    } catch (...) {  // nothing may unwind into the parent's copy of the stack
      _exit(1);
    }
    std::fflush(nullptr);
    _exit(0);
  }

  void stop() {
    if (id_ == 0) return;
    kill(id_, SIGKILL);
    while (waitpid(id_, &status_, 0) < 0 && errno == EINTR) {
    }
    id_ = 0;
  }

  [[nodiscard]] std::string answer() const {
    const End end = state_[0].end;
    std::string text = text_.content();
    if (end == End::kReturned) return text;
    throw_if_interrupted();  // which may be what ended it
    if (end == End::kOutOfMemory) throw std::bad_alloc();
    if (end == End::kPoolFull) throw PoolFullError(text);
    if (end == End::kIoError) throw IoError(text);
    if (end == End::kError) throw Error(text);
    const std::uint64_t time = state_[0].reference;
    throw PolicyError(
        fmt::format("{}: its process {}",
                    time == 0 ? "before the first reference" : fmt::format("at reference {}", time),
                    ending_text(status_)));
  }

  Work work_;
  Ending ending_;
  Progress* progress_;
  SharedArray<State> state_{1};
  File text_ = file_in_memory();
  pid_t id_ = 0;  // 0 once it has ended
  int status_ = 0;
  std::uint64_t reported_ = 0;
};

ForkedTasks::ForkedTasks(std::size_t at_once, Progress* progress)
    : at_once_(at_once), progress_(progress) {}

ForkedTasks::~ForkedTasks() = default;

void ForkedTasks::start(Work work, Ending ending) {
  make_room();
  running_.emplace_back(std::move(work), std::move(ending), progress_);
}

void ForkedTasks::wait_until_at_most(std::size_t running) {
  const ChildSignal signal;
  while (running_.size() > running) {
    const std::size_t ended = running_.remove_if([](Process& process) {
      if (!process.has_ended()) return false;
      process.call_ending();
      return true;
    });
    if (ended == 0) signal.wait();
  }
}

std::string call_forked(const ForkedTasks::Work& work) {
  std::string result;
  ForkedTasks tasks(1, nullptr);
  tasks.start(work, [&](const ForkedTasks::Answer& answer) { result = answer(); });
  tasks.finish();
  return result;
}

}  // namespace poolbench
