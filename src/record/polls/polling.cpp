#include <fmt/format.h>

#include <cmath>
#include <thread>

#include "base/wording.hpp"
#include "os/console.hpp"
#include "os/output_file.hpp"
#include "record/polls/estimator.hpp"
#include "record/polls/pace.hpp"
#include "record/polls/poller.hpp"
#include "record/postgres/caller.hpp"
#include "record/postgres/session.hpp"
#include "record/postgres/table_names.hpp"
#include "trace/engine_profile.hpp"

namespace poolbench::postgres {
namespace {

class Polling {
 public:
  explicit Polling(const RecordingPlan& plan)
      : plan_(plan),
        connection_(plan.conninfo),
        server_(describe_server(connection_)),
        poller_(connection_, server_),
        pace_(plan.budget) {}

  void run() {
    names_.learn(connection_);
    const std::optional<std::uint64_t> data_bytes = size_of_databases(connection_);
    print_note(server_.introduction());
    counted_references(connection_);  // has the server count our own so far, and not later
    Poller::Answer first = poller_.poll(connection_);
    pause_ = pace_.next(first.cost, 0, 0);
    estimator_.emplace(server_, poller_.sample(), std::move(first.poll),
                       [this](const RecordedEvent& event) { spool_.append(event); });
    Session session(plan_);
    listen(session);
    estimator_->finish();
    try {
      if (is_connected_) names_.learn_all(connection_, plan_.conninfo, estimator_->volumes());
    } catch (const IoError& error) {
      print_note(std::string("warning: tables may lack their names: ") + error.what());
    }
    Facts all = facts();
    all.data_bytes = data_bytes;
    session.save(totals().references, [&](const std::string& path) {
      write_recording(path, all, estimator_->volumes(), spool_, estimator_->needless_events());
    });
    summarise();
    session.throw_if_failed();
  }

 private:
  [[nodiscard]] const EstimateTotals& totals() const { return estimator_->totals(); }
  [[nodiscard]] JudgedSizes judged() const {
    return judged_sizes(totals(), server_.frames, poller_.sample());
  }
  [[nodiscard]] std::string size_text(std::uint64_t frames) const {
    return bytes_text(static_cast<double>(frames * server_.page_size));
  }
  // PostgreSQL 15 counts a new page as a read.
  [[nodiscard]] double server_reads() const {
    const auto made = static_cast<double>(totals().new_pages * poller_.sample().step);
    return std::max(
        static_cast<double>(totals().server_reads) - (server_.major_version == 15 ? made : 0), 0.0);
  }

  void listen(Session& session) {
    for (double due = pause_; session.goes_on();) {
      const double left = due - session.seconds();
      if (left > 0) {
        std::this_thread::sleep_for(std::chrono::duration<double>(std::min(left, 0.05)));
        continue;
      }
      due = session.seconds();
      due += take_poll(session) ? pause_ : std::max(pause_, 1.0);
      session.fail(spool_.failure());
      show_status(fmt::format("{}: {}; it can judge up to {}", session.time_text(),
                              counted(std::llround(server_reads()), "read"),
                              size_text(judged().most)));
    }
    session.end();
    // A command's backends report their counts as they leave.
    if (!plan_.command.empty()) std::this_thread::sleep_for(std::chrono::milliseconds(100));
    if (trouble_.empty()) take_poll(session);
    session.fail(trouble_);
  }

  // After a failure, it tries again for a minute.
  bool take_poll(Session& session) try {
    const bool was_lost = !is_connected_;
    if (was_lost) connection_ = Connection(plan_.conninfo);
    is_connected_ = true;
    Poller::Answer answer = poller_.poll(connection_);
    // A crash keeps the time of the start, but ends each connection and resets the counts.
    if (!answer.is_same_server ||
        (was_lost && were_counts_reset(estimator_->last_poll(), answer.poll))) {
      is_connected_ = false;
      session.fail(trouble_ = "the server was restarted, promoted or replaced");
      return false;
    }
    const double interval =
        (answer.poll.seconds = session.seconds()) - estimator_->last_poll().seconds;
    const double passes = estimator_->add(std::move(answer.poll), !trouble_.empty());
    pause_ = pace_.next(answer.cost, interval, passes);
    ++polls_;
    cost_ += answer.cost;
    if (!std::exchange(trouble_, "").empty()) print_note("polling again");
    return true;
  } catch (const Error& error) {
    constexpr double kPatience = 60;
    if (trouble_.empty())
      print_note(std::string("warning: ") + error.what() + "; trying again for a minute");
    trouble_ = error.what();
    is_connected_ = is_connected_ && connection_.is_alive();
    if (session.seconds() > estimator_->last_poll().seconds + pause_ + kPatience)
      session.fail(trouble_);
    return false;
  }

  // A page of the trace stands for a step's worth of the server's, so sizes in bytes hold for both.
  [[nodiscard]] Facts facts() const {
    const std::uint32_t step = poller_.sample().step;
    const auto sampled = [step](auto count) {
      return static_cast<std::uint64_t>(std::llround(static_cast<double>(count) / step));
    };
    const JudgedSizes sizes = judged();
    Facts facts;
    facts.page_size = std::uint64_t{server_.page_size} * step;
    facts.tables = names_.facts(estimator_->volumes());
    facts.engine = postgres_profile().name;
    facts.engine_version = server_.version;
    facts.frames = server_.frames / step;
    facts.engine_misses = sampled(server_reads());
    facts.new_pages = totals().new_pages;
    facts.duration = std::round(totals().seconds * 1000) / 1000;
    facts.estimate = Estimate{step, sampled(totals().server_references), sizes.least / step,
                              sizes.most / step, sizes.why_no_less};
    return facts;
  }

  void summarise() const {
    const JudgedSizes sizes = judged();
    print_note(
        fmt::format("recorded {} in {}, which took {} of one of the server's cores; it counted {}",
                    duration_text(totals().seconds), counted(polls_, "poll"),
                    percent_text(cost_ / std::max(estimator_->last_poll().seconds, 1e-3), 1),
                    counted(std::llround(server_reads()), "read")));
    print_note(fmt::format("the trace is an estimate, which can judge pools of {} to {}",
                           size_text(sizes.least), size_text(sizes.most)));
    if (!sizes.why_no_less.empty())
      print_note("it cannot judge smaller ones: " + sizes.why_no_less);
    if (totals().intervals_left_out != 0) {
      print_note("it leaves out " + counted(totals().intervals_left_out, "interval") +
                 " with a gap in the polls, or a reset of the statistics");
    }
  }

  const RecordingPlan& plan_;
  Connection connection_;
  bool is_connected_ = true;
  Server server_;
  Poller poller_;
  Pace pace_;
  double pause_ = 0;
  TableNames names_;
  EventSpool spool_;
  std::optional<Estimator> estimator_;
  std::string trouble_;  // why the last poll failed
  std::uint64_t polls_ = 0;
  double cost_ = 0;
};

}  // namespace

void record_by_polls(const RecordingPlan& plan) {
  act_as_caller();
  become_caller();
  check_outputs({plan.output}, {});
  Polling(plan).run();
}

}  // namespace poolbench::postgres
