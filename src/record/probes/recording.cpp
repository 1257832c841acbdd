#include "record/postgres/recording.hpp"

#include <fmt/format.h>

#include <cmath>
#include <thread>

#include "base/wording.hpp"
#include "os/console.hpp"
#include "os/output_file.hpp"
#include "record/postgres/caller.hpp"
#include "record/postgres/event_spool.hpp"
#include "record/postgres/session.hpp"
#include "record/postgres/table_names.hpp"
#include "record/probes/event_assembler.hpp"
#include "record/probes/probes.hpp"
#include "trace/engine_profile.hpp"

namespace poolbench::postgres {
namespace {

constexpr std::chrono::milliseconds kPollInterval{20};

void or_by_polls(const std::function<void()>& prepare_probes) try {
  prepare_probes();
} catch (const InputError& error) {
  throw ProbesUnusable(error.what());
}

class Recording {
 public:
  explicit Recording(const RecordingPlan& plan)
      : plan_(plan), connection_(plan.conninfo), server_(describe_server(connection_)) {}

  void run() {
    connection_.rows("SET idle_session_timeout = 0");
    names_.learn(connection_);
    const std::optional<std::uint64_t> data_bytes = size_of_databases(connection_);
    announce();
    std::optional<Probes> probes;
    or_by_polls([&] {
      probes.emplace(server_, ServerProcess::find(server_.own_backend, server_.start_time));
      become_caller();
      test_probes(*probes, connection_, server_);
    });

    const std::int64_t counted_before = counted_references(connection_);
    probes->set_mode(Probes::Mode::kOn);
    Session session(plan_);
    listen(*probes, session);
    std::optional<std::int64_t> counted;
    try {
      counted = counted_references(connection_) - counted_before;
      names_.learn_all(connection_, plan_.conninfo, assembler_.volumes());
    } catch (const IoError& error) {
      print_note(std::string("warning: tables may lack their names: ") + error.what());
      if (!connection_.is_alive()) session.fail("the server went away");
    }

    Facts all = facts();
    all.data_bytes = data_bytes;
    session.save(tally().references, [&](const std::string& path) {
      write_recording(path, all, assembler_.volumes(), spool_);
    });
    summarise();
    if (counted) compare_with(*counted);
    session.throw_if_failed();
  }

 private:
  [[nodiscard]] const Tally& tally() const { return assembler_.tally(); }

  void announce() const {
    print_note(server_.introduction());
    print_note(
        "probes slow the server, and any other on the same binary: cached point selects by about "
        "30%, and cached joins and scans by about 80%");
    if (server_.is_standby) {
      print_note("warning: a standby replays its log mostly unseen, so its writes are too few");
    }
  }

  void listen(Probes& probes, Session& session) {
    const Probes::Listener assemble = [this](const probe_event& event) { assembler_.add(event); };
    for (double next_status = 0; session.goes_on() && connection_.is_alive();) {
      if (!probes.drain(assemble)) std::this_thread::sleep_for(kPollInterval);
      session.fail(spool_.failure());
      if (session.seconds() < next_status) continue;
      next_status = session.seconds() + 0.5;
      const std::uint64_t lost = probes.lost();
      show_status(fmt::format(
          "{}: {}, {}{}", session.time_text(), counted(tally().references, "reference"),
          counted(tally().reads, "read"), lost == 0 ? "" : ", " + with_commas(lost) + " lost"));
    }
    probes.set_mode(Probes::Mode::kOff);
    seconds_ = session.seconds();
    session.end();
    probes.detach();
    while (probes.drain(assemble)) {
    }
    assembler_.finish();
    lost_ = probes.lost() + tally().lost;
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
};

}  // namespace

void record_by_probes(const RecordingPlan& plan) {
  or_by_polls(require_privilege);
  act_as_caller();
  check_outputs({plan.output}, {});
  Recording(plan).run();
}

}  // namespace poolbench::postgres
