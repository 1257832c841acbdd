#include "replay/disk/disk_pool.hpp"

#include <fmt/format.h>
#include <sys/prctl.h>

#include <cmath>
#include <future>

#include "os/interrupt.hpp"
#include "pool/concurrent/cleaners.hpp"
#include "pool/plugin_loader.hpp"
#include "replay/analysis/trace_profile.hpp"
#include "replay/disk/dealer.hpp"

namespace poolbench {
namespace {

using detail::Clock;

PolicyChoice for_threads(PolicyChoice policy) {
  if (const PythonTraits* traits = python_traits(*policy.entry))
    policy.entry = &traits->for_threads;
  return policy;
}

// One client's share of a measurement.
struct alignas(64) ClientTally {
  DiskMeasurement latencies;
  Clock::time_point ended;
};

class LoadedReplay {
 public:
  LoadedReplay(const Cell& cell, const Settings& settings, const Events& events, DataFile& file,
               Progress& progress)
      : cell_(cell),
        load_(*cell.load),
        interval_(cell.interval(settings)),
        file_(file),
        progress_(progress),
        // A wait for a frame always ends: a pool too small for the trace's pins is refused earlier.
        pool_(for_threads(*cell.policy), cell.plan(settings), file,
              {load_.latching, std::chrono::minutes(10), load_.cleaners}),
        dealer_(cell, events, load_.clients),
        misses_by_interval_((counted() - 1) / interval_ + 1) {}

  Measurement measure() {
    run_clients(cell_.warmup, false);
    const Counters counters = pool_.counters();
    const LoadCounters waits = pool_.load_counters();
    const std::uint64_t reads = file_.reads();
    const std::uint64_t writes = file_.writes();
    const std::uint64_t order_wait = dealer_.waited_ns();
    const std::vector<ClientTally> tallies = run_clients(cell_.trace->references, true);
    const LoadCounters waited = pool_.load_counters() - waits;
    flush();

    DiskMeasurement disk{.is_direct = file_.is_direct(),
                         .is_memory_backed = file_.is_memory_backed(),
                         .reads = file_.reads() - reads,
                         .writes = file_.writes() - writes};
    Clock::time_point ended = start_;
    for (const ClientTally& tally : tallies) {
      disk.add_latencies(tally.latencies);
      ended = std::max(ended, tally.ended);
    }
    const Counters own = pool_.counters() - counters;
    const LoadSample sample{own.misses, own.dirty_evictions + own.flushes + waited.cleaner_writes,
                            disk.all().quantile(990)};
    return {.counters = own,
            .disk = disk,
            .load = LoadMeasurement{waited, dealer_.waited_ns() - order_wait, 0, {sample}},
            .seconds = {std::chrono::duration<double>(ended - start_).count()},
            .hit_ratios = hit_ratios()};
  }

 private:
  [[nodiscard]] std::uint64_t counted() const { return cell_.trace->references - cell_.warmup; }

  void flush() try {
    pool_.flush_all();
    file_.verify_all_written();
  } catch (const Error& error) {
    throw Error(fmt::format("after the last reference: {}", error.what()));
  }

  // All the threads exist before the clock starts, and none is left when it returns.
  std::vector<ClientTally> run_clients(std::uint64_t until, bool is_measured) {
    std::vector<ClientTally> tallies(load_.clients);
    if (until == 0) return tallies;
    dealer_.deal_until(until);
    is_measured_ = is_measured;
    std::promise<void> starter;
    std::optional<detail::Cleaners> cleaners;
    std::vector<std::jthread> threads;
    try {
      cleaners.emplace(pool_, load_.cleaners);
      const std::shared_future<void> started = starter.get_future();
      for (std::uint32_t client = 0; client < load_.clients; ++client) {
        threads.emplace_back([&, client, started] {
          started.wait();
          serve(client, tallies[client]);
        });
      }
    } catch (const std::exception& error) {
      fail(std::make_exception_ptr(
          Error(fmt::format("cannot start {} clients: {}", load_.clients, error.what()))));
    }
    start_ = Clock::now();
    starter.set_value();
    threads.clear();
    cleaners.reset();
    if (failure_) std::rethrow_exception(failure_);
    file_.throw_if_a_write_failed();  // the pool goes on after one, but a measurement must not
    return tallies;
  }

  void serve(std::uint32_t client, ClientTally& tally) noexcept {
    constexpr std::uint64_t kReportEvery = 256;
    if (load_.rate != 0) prctl(PR_SET_TIMERSLACK, 1);  // or each sleep may be 50 us too long
    std::optional<DealtEvent> event;
    try {
      for (std::uint64_t done = 1; (event = dealer_.next(client)); ++done) {
        throw_if_interrupted();
        perform(*event, tally);
        if (done % kReportEvery == 0) progress_.advance(kReportEvery);
      }
    } catch (const Error& error) {
      fail(std::make_exception_ptr(
          Error(event ? fmt::format("at reference {}: {}", event->reference + 1, error.what())
                      : error.what())));
    } catch (...) {
      fail(std::current_exception());
    }
  }

  // Stops the other clients too, which may be waiting for a frame that the trace would have
  // unpinned later.
  void fail(const std::exception_ptr& failure) {
    if (!has_failed_.exchange(true)) failure_ = failure;
    dealer_.stop();
    pool_.stop_waiting_for_frames();
  }

  void perform(const DealtEvent& event, ClientTally& tally) {
    const Request& request = event.request;
    if (event.action == Action::kDelete) {
      if (pool_.erase(request.page)) file_.discard_changes(request.page);
    } else if (event.action == Action::kUnpin) {
      if (request.is_write) {
        const detail::HeldPage held = pool_.latch(request);
        file_.modify(request.page, held.bytes);
        pool_.unlatch(held);
      }
      pool_.unpin(request.page, request.is_write, request.hint);
    } else {
      refer(event, tally);
    }
  }

  void refer(const DealtEvent& event, ClientTally& tally) {
    const Request& request = event.request;
    const bool stays_pinned = event.action == Action::kPin;
    const std::uint64_t place = event.reference - cell_.warmup;
    const Clock::time_point begun =
        is_measured_ && load_.rate != 0 ? await_due(place) : Clock::now();
    const detail::HeldPage held =
        stays_pinned ? pool_.fetch_in_ledger(request) : pool_.fetch(request);
    try {
      file_.verify(request.page, held.bytes, held.was_read);
    } catch (...) {
      pool_.release(held);
      throw;
    }
    if (request.is_write) file_.modify(request.page, held.bytes);
    stays_pinned ? pool_.unlatch(held) : pool_.release(held);
    if (!is_measured_) return;

    tally.ended = Clock::now();
    DiskMeasurement& own = tally.latencies;
    Latencies& kind =
        !held.was_read ? own.hits : (held.wrote_back ? own.dirty_misses : own.clean_misses);
    kind.add(static_cast<std::uint64_t>(std::chrono::nanoseconds(tally.ended - begun).count()));
    if (held.was_read)
      misses_by_interval_[place / interval_].fetch_add(1, std::memory_order_relaxed);
  }

  // The first is due one step after the start, so that a rate that is kept is never exceeded.
  [[nodiscard]] Clock::time_point await_due(std::uint64_t place) const {
    constexpr std::chrono::milliseconds kLongestSleep{50};
    const std::chrono::duration<double> offset(static_cast<double>(place + 1) / load_.rate);
    const Clock::time_point due = start_ + std::chrono::duration_cast<Clock::duration>(offset);
    for (Clock::time_point now = Clock::now(); now < due && !dealer_.is_stopped();
         now = Clock::now()) {
      throw_if_interrupted();
      std::this_thread::sleep_until(std::min(due, now + kLongestSleep));
    }
    return due;
  }

  [[nodiscard]] std::vector<double> hit_ratios() const {
    std::vector<double> ratios;
    for (const std::atomic<std::uint64_t>& misses : misses_by_interval_) {
      const std::uint64_t references = std::min(interval_, counted() - ratios.size() * interval_);
      ratios.push_back(series_ratio(references - misses, references));
    }
    return ratios;
  }

  const Cell& cell_;
  Load load_;
  std::uint64_t interval_;
  DataFile& file_;
  Progress& progress_;
  detail::SharedCore pool_;
  Dealer dealer_;
  std::vector<std::atomic<std::uint64_t>> misses_by_interval_;
  bool is_measured_ = false;
  Clock::time_point start_;
  std::atomic<bool> has_failed_ = false;
  std::exception_ptr failure_;
};

}  // namespace

Measurement measure_under_load(const Cell& cell, const Settings& settings, const Events& events,
                               DataFile& file, Progress& progress) {
  if (cell.frames < fewest_frames(*cell.trace)) fail_pool_full(cell.frames);
  return std::make_unique<LoadedReplay>(cell, settings, events, file, progress)->measure();
}

}  // namespace poolbench
