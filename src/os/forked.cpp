#include "os/forked.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <utility>

#include "base/file.hpp"
#include "os/interrupt.hpp"
#include "os/process.hpp"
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

class ForkedTasks::Task {
 public:
  Task(Work work, Ending ending, Progress* progress)
      : work_(std::move(work)), ending_(std::move(ending)), progress_(progress) {}

  /// An interrupt stops the process.
  bool has_ended() {
    const std::uint64_t now = state_[0].reference;
    if (progress_ != nullptr) progress_->advance(now - (now < reported_ ? 0 : reported_));
    reported_ = now;
    if (was_interrupted()) process_.stop();
    return process_.has_ended();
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

  void do_work() const {
    restore_interrupts();
    dup2(STDERR_FILENO, STDOUT_FILENO);
    noted_reference = &state_[0].reference;
    if (progress_ != nullptr) progress_->silence();
    const auto [end, text] = try_work();
    text_.write(text);
    state_[0].end = end;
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
                    process_.ending().text()));
  }

  Work work_;
  Ending ending_;
  Progress* progress_;
  SharedArray<State> state_{1};
  File text_ = file_in_memory();
  std::uint64_t reported_ = 0;
  Process process_{[this] { do_work(); }};  // last, since the child uses all the rest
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
    const std::size_t ended = running_.remove_if([](Task& task) {
      if (!task.has_ended()) return false;
      task.call_ending();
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
