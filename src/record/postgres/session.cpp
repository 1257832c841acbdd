#include "record/postgres/session.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <csignal>

#include "base/wording.hpp"
#include "os/console.hpp"
#include "os/interrupt.hpp"
#include "os/output_file.hpp"

namespace poolbench::postgres {

Session::Session(const RecordingPlan& plan) : plan_(plan) {
  defer_interrupts();
  std::signal(SIGPIPE, SIG_IGN);  // whoever reads the notes may leave, as when ssh drops
  print_note(plan_.command.empty() ? "recording; Ctrl-C ends it" : "recording");
  if (plan_.command.empty()) return;
  adopt_orphans();
  command_.emplace(plan_.command, Process::Owner::kUser, [&] {
    if (is_standard_output(plan_.output)) dup2(STDERR_FILENO, STDOUT_FILENO);
  });
  if (const int cause = command_->start_error(); cause != 0) {
    throw InputError(with_cause("cannot run " + in_quotes(plan_.command[0]), cause));
  }
}

bool Session::goes_on() {
  return !was_interrupted() && !(command_ && command_->has_ended()) && failure_.empty() &&
         seconds() < plan_.seconds.value_or(INFINITY);
}

std::string Session::time_text() const {
  return fmt::format("{:.0f}{} s", seconds(),
                     plan_.seconds ? fmt::format(" of {:.0f}", *plan_.seconds) : "");
}

void Session::fail(const std::string& cause) {
  if (failure_.empty()) failure_ = cause;
}

void Session::end() {
  if (!command_) return;
  const std::string name = in_quotes(plan_.command[0]);
  if (was_interrupted() || !command_->has_ended()) {
    for (const pid_t each : descendants()) kill(each, SIGTERM);
  } else {
    const ProcessEnding& ending = command_->ending();
    if (ending.signal != 0) fail(fmt::format("{} was ended by signal {}", name, ending.signal));
    if (ending.exit_status != 0) fail(name + " " + ending.text());
    if (!descendants().empty()) {
      print_note("warning: " + name +
                 " left processes running, and their later work is not recorded");
    }
  }
  command_.reset();
}

void Session::save(std::uint64_t references, const std::function<void(const std::string&)>& write) {
  if (references == 0) {
    throw Error("no trace was written: " +
                (failure_.empty() ? "the server used no page in " + duration_text(seconds()) +
                                        "; record while it is busy, or give a command after --"
                                  : failure_ + " before any page was used"));
  }
  show_status("writing the trace");
  is_in_place_ = write_or_rescue(plan_.output, ".trace.zst", write);
}

void Session::throw_if_failed() const {
  if (!is_in_place_) throw Error("the trace is not in " + plan_.output);
  if (!failure_.empty()) throw Error(failure_ + "; the trace holds all until then");
}

}  // namespace poolbench::postgres
