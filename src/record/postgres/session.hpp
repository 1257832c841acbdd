// How long a recording lasts, and how it ends, whichever way it is made.
#pragma once

#include "os/process.hpp"
#include "os/progress.hpp"
#include "record/postgres/recording.hpp"

namespace poolbench::postgres {

class Session {
 public:
  /// Starts the clock and the plan's command. From here on, an interrupt only ends the session.
  /// Throws InputError.
  explicit Session(const RecordingPlan& plan);

  /// False once the time is up, the command has ended, the user has interrupted, or it has failed.
  bool goes_on();
  [[nodiscard]] double seconds() const { return stopwatch_.seconds(); }
  /// "12 of 600 s"
  [[nodiscard]] std::string time_text() const;
  /// The first cause is kept. An empty one is no failure.
  void fail(const std::string& cause);
  /// Stops the command and all that it started, if they still run.
  void end();

  /// Writes the trace, elsewhere if it must. Throws Error if there is no reference to write.
  void save(std::uint64_t references, const std::function<void(const std::string& path)>& write);
  /// Throws Error for a failure, or if the trace is not in its place.
  void throw_if_failed() const;

 private:
  const RecordingPlan& plan_;
  Stopwatch stopwatch_;
  std::optional<Process> command_;
  std::string failure_;
  bool is_in_place_ = false;
};

}  // namespace poolbench::postgres
