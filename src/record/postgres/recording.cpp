#include "record/postgres/recording.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <thread>

#include "base/wording.hpp"
#include "os/console.hpp"
#include "os/interrupt.hpp"
#include "os/output_file.hpp"
#include "os/process.hpp"
#include "os/progress.hpp"
#include "record/postgres/caller.hpp"
#include "record/postgres/event_assembler.hpp"
#include "record/postgres/event_spool.hpp"
#include "record/postgres/probes.hpp"
#include "record/postgres/table_names.hpp"
#include "trace/engine_profile.hpp"

namespace poolbench::postgres {
namespace {

constexpr std::chrono::milliseconds kPollInterval{20};

class Recording {
 public:
  explicit Recording(const RecordingPlan& plan)
      : plan_(plan), connection_(plan.conninfo), server_(describe_server(connection_)) {}

  void run() {
    names_.learn(connection_);
    announce();
    Probes probes(server_, ServerProcess::find(server_.own_backend, server_.start_time));
    become_caller();
    test_probes(probes, connection_, server_);

    const std::int64_t counted_before = counted_references(connection_);
    listen(probes);
    std::optional<std::int64_t> counted;
    try {
      counted = counted_references(connection_) - counted_before;
      names_.learn(connection_);
      names_.learn_others(connection_, plan_.conninfo, assembler_.volumes());
    } catch (const IoError& error) {
      print_note(std::string("warning: tables may lack their names: ") + error.what());
      if (!connection_.is_alive()) failure_ = "the server went away";
    }

    if (tally().references == 0) fail_empty();
    const bool is_in_place =
        write_or_rescue(plan_.output, ".trace.zst", [&](const std::string& path) {
          write_recording(path, facts(), assembler_.volumes(), spool_);
        });
    summarise();
    if (counted) compare_with(*counted);
    if (!is_in_place) throw Error("the trace is not in " + plan_.output);
    if (!failure_.empty()) throw Error(failure_ + "; the trace holds all until then");
  }

 private:
  [[nodiscard]] const Tally& tally() const { return assembler_.tally(); }

  void announce() const {
    print_note(fmt::format("PostgreSQL {}, with shared_buffers = {}", server_.version,
                           bytes_text(static_cast<double>(server_.frames) * server_.page_size)));
    print_note(
        "probes slow the server, and any other on the same binary: cached point selects by about "
        "30%, and cached joins and scans by about 80%");
    if (server_.is_standby) {
      print_note("warning: a standby replays its log mostly unseen, so its writes are too few");
    }
  }

  void start_command(std::optional<Process>& command) const {
    adopt_orphans();
    command.emplace(plan_.command, Process::Owner::kUser, [&] {
      if (is_standard_output(plan_.output)) dup2(STDERR_FILENO, STDOUT_FILENO);
    });
    if (const int cause = command->start_error(); cause != 0) {
      throw InputError(with_cause("cannot run " + in_quotes(plan_.command[0]), cause));
    }
  }

  void note_failure(const ProcessEnding& ending) {
    if (ending.signal == 0 && ending.exit_status == 0) return;
    failure_ =
        in_quotes(plan_.command[0]) + " " +
        (ending.signal == 0 ? ending.text() : fmt::format("was ended by signal {}", ending.signal));
  }

  void listen(Probes& probes) {
    const Probes::Listener assemble = [this](const probe_event& event) { assembler_.add(event); };
    defer_interrupts();
    std::signal(SIGPIPE, SIG_IGN);  // whoever reads the notes may leave, as when ssh drops
    probes.set_mode(Probes::Mode::kOn);
    const Stopwatch stopwatch;
    print_note(plan_.command.empty() ? "recording; Ctrl-C ends it" : "recording");
    std::optional<Process> command;
    if (!plan_.command.empty()) start_command(command);

    double next_status = 0;
    while (!was_interrupted() && !(command && command->has_ended()) && connection_.is_alive() &&
           spool_.failure().empty() && stopwatch.seconds() < plan_.seconds.value_or(INFINITY)) {
      if (!probes.drain(assemble)) std::this_thread::sleep_for(kPollInterval);
      if (stopwatch.seconds() < next_status) continue;
      next_status = stopwatch.seconds() + 0.5;
      show_progress(stopwatch.seconds(), probes.lost());
    }
    probes.set_mode(Probes::Mode::kOff);
    seconds_ = stopwatch.seconds();
    if (command && !was_interrupted()) note_failure(command->ending());
    if (!spool_.failure().empty()) failure_ = spool_.failure();
    if (command && command->has_ended() && !was_interrupted() && !descendants().empty()) {
      print_note("warning: " + in_quotes(plan_.command[0]) +
                 " left processes running, and their later work is not recorded");
    }
    if (command && (was_interrupted() || !command->has_ended())) {
      for (const pid_t each : descendants()) kill(each, SIGTERM);
    }
    command.reset();
    probes.detach();
    while (probes.drain(assemble)) {
    }
    assembler_.finish();
    lost_ = probes.lost() + tally().lost;
    show_status("writing the trace");
  }

  void show_progress(double seconds, std::uint64_t lost) const {
    show_status(fmt::format("{:.0f}{} s: {}, {}{}", seconds,
                            plan_.seconds ? fmt::format(" of {:.0f}", *plan_.seconds) : "",
                            counted(tally().references, "reference"),
                            counted(tally().reads, "read"),
                            lost == 0 ? "" : ", " + with_commas(lost) + " lost"));
  }

  [[noreturn]] void fail_empty() const {
    throw Error("no trace was written: " +
                (failure_.empty() ? "the server used no page in " + duration_text(seconds_) +
                                        "; record while it is busy, or give a command after --"
                                  : failure_ + " before any page was used"));
  }

  [[nodiscard]] Facts facts() const {
    Facts facts;
    facts.page_size = server_.page_size;
    facts.tables = names_.facts(assembler_.volumes());
    facts.engine = postgres_profile().name;
    facts.engine_version = server_.version;
    facts.frames = server_.frames;
    facts.lost_events = lost_;
    facts.engine_misses = tally().reads;
    facts.new_pages = tally().new_pages;
    facts.duration = std::round(seconds_ * 1000) / 1000;
    return facts;
  }

  void summarise() const {
    print_note(fmt::format("recorded {}: {}, {}, {}, {}", duration_text(seconds_),
                           counted(tally().references, "reference"),
                           counted(tally().writes, "write"), counted(tally().reads, "read"),
                           counted(tally().new_pages, "new page")));
    if (lost_ != 0) {
      print_note("warning: " + counted(lost_, "event") +
                 " came faster than they could be kept; leave the recorder a processor, or run it "
                 "under nice -n -10");
    }
  }

  // The server's count lags by seconds and includes temporary tables, so only a wide gap tells.
  void compare_with(std::int64_t counted) const {
    constexpr double kTolerance = 0.1;
    constexpr double kOwnReferences = 1000;
    const auto recorded = static_cast<double>(tally().references);
    const double gap = static_cast<double>(counted) - recorded;
    const std::string text = "pg_stat_database counted " +
                             with_commas(std::max<std::int64_t>(counted, 0)) + " references";
    if (std::abs(gap) <= kTolerance * recorded + kOwnReferences) {
      print_note(text + ", which agrees");
    } else if (gap < 0) {
      print_note(text + " so far; it lags, and forgets those of dropped tables");
    } else {
      print_note("warning: " + text +
                 ", so the trace may lack some, unless they were to temporary tables or from just "
                 "before it began; record for longer, and distrust the trace if the gap stays");
    }
  }

  const RecordingPlan& plan_;
  Connection connection_;
  Server server_;
  TableNames names_;
  EventSpool spool_;
  EventAssembler assembler_{server_, spool_};
  double seconds_ = 0;
  std::uint64_t lost_ = 0;
  std::string failure_;
};

}  // namespace

void record(const RecordingPlan& plan) {
  require_privilege();
  act_as_caller();
  check_outputs({plan.output}, {});
  Recording(plan).run();
}

}  // namespace poolbench::postgres
