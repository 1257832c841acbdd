#include "trace/trace_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/numbers.hpp"
#include "trace/event_recorder.hpp"

namespace poolbench {
namespace {

// The first batch is small, since many traces are tiny. Later batches are large, so that the
// recorder's thread is seldom woken.
constexpr std::size_t kFirstBatch = 512;
constexpr std::size_t kLaterBatches = std::size_t{1} << 15U;

[[noreturn]] void fail_mix(std::string_view name) {
  throw InputError("pages are numbers or names, not a mix, and " + in_quotes(name) +
                   " is not a number");
}

// Colons in the volume are escaped, so that "c" on the volume "a:b" differs from "b:c" on "a".
std::string name_on_volume(std::string_view volume, std::string_view page) {
  std::string name;
  for (const char letter : volume) {
    if (letter == ':') name += '\\';
    name += letter;
  }
  return name.append(":").append(page);
}

}  // namespace

TraceBuilder::TraceBuilder(const Selection& selection)
    : selection_(selection), recorder_(std::make_unique<EventRecorder>()) {
  batch_.reset(kFirstBatch);
}

TraceBuilder::~TraceBuilder() = default;

void TraceBuilder::add_page(std::string_view page, EventKind kind, std::string_view volume) {
  const bool may_be_number = !facts_.has_named_pages || has_numbers_;
  if (const auto number = may_be_number ? try_whole_number(page) : std::nullopt) {
    if (!first_name_.empty()) fail_mix(first_name_);
    has_numbers_ = true;
    add(volume.empty() ? *number : names_.key_of_block(volume, *number), kind);
    return;
  }
  if (page.empty() || looks_numeric(page)) {
    // whole_number() is called for its error, which says what is wrong with the number.
    if (may_be_number || page.empty() || looks_rounded(page)) whole_number(page, "page");
    has_numeric_names_ = has_numeric_names_ || volume.empty();
  }
  if (has_numbers_) fail_mix(page);
  if (first_name_.empty()) first_name_ = page;
  add(names_.key_of_name(volume.empty() ? page : name_on_volume(volume, page)), kind);
}

void TraceBuilder::add_pages(std::uint64_t first, std::uint64_t count, EventKind kind,
                             std::string_view volume) {
  if (count > kLongestRequest) throw InputError("the request spans over 2^24 pages");
  if (count == 0) ++empty_requests_;
  if (count != 0 && first > UINT64_MAX - (count - 1)) {
    throw InputError("the request runs past page 2^64 - 1");
  }
  for (std::uint64_t step = 0; step < count; ++step) {
    add(volume.empty() ? first + step : names_.key_of_block(volume, first + step), kind);
  }
}

void TraceBuilder::add_bytes(__uint128_t offset, __uint128_t size, EventKind kind,
                             std::string_view volume) {
  if (size == 0) return add_pages(0, 0, kind, volume);
  const __uint128_t first = offset / page_size();
  const __uint128_t count = (offset + size - 1) / page_size() - first + 1;
  add_pages(static_cast<std::uint64_t>(first),
            static_cast<std::uint64_t>(std::min<__uint128_t>(count, UINT64_MAX)), kind, volume);
}

// Says whether to keep the event. An unpin is kept only if its pin was kept.
bool TraceBuilder::follow_pins(std::uint64_t key, Action action, bool is_skipping) {
  const auto found = pins_.find(key);
  if (action == Action::kPin) {
    ++pins_[key].held;
    pins_[key].kept += is_skipping ? 0 : 1;
  } else if (action == Action::kDelete && found != pins_.end()) {
    throw InputError("page " + in_quotes(names_.label(key)) + " is pinned, and cannot be deleted");
  } else if (action == Action::kUnpin) {
    if (found == pins_.end()) {
      throw InputError("page " + in_quotes(names_.label(key)) + " is unpinned, but has no pin");
    }
    Pins& pins = found->second;
    const bool is_kept = pins.kept != 0;
    pins.kept -= is_kept ? 1 : 0;
    if (--pins.held == 0) pins_.erase(found);
    return is_kept;
  }
  return !is_skipping;
}

void TraceBuilder::add_with_care(std::uint64_t key, EventKind kind) {
  const bool is_skipping = skipped_ < selection_.skip;
  if (kind.is_reference() && kept_ + count_ == selection_.limit) throw LimitReached{};
  if (is_skipping && kind.is_reference()) ++skipped_;
  if (!follow_pins(key, kind.action(), is_skipping)) return;

  if (count_ == batch_.room()) {
    flush();
    batch_.reset(kLaterBatches);
  }
  if (ring_.id != 0) {
    batch_.rings.resize(batch_.room());
    batch_.rings[count_] = ring_;
  }
  batch_.has_deletes |= kind.action() == Action::kDelete;
  batch_.keys[count_] = key;
  batch_.kinds[count_++] = kind;
  kept_ -= kind.is_reference() ? 0 : 1;

  const std::uint64_t left = selection_.limit - (kept_ + count_);
  if (left == 0 && pins_.empty()) throw LimitReached{};
  // Stop add() one reference short of the limit, so that the last one comes here and ends the read.
  room_ = left == 0 || ring_.id != 0
              ? 0
              : count_ + std::min<std::uint64_t>(left - 1, batch_.room() - count_);
}

void TraceBuilder::flush() {
  batch_.size = count_;
  recorder_->append(batch_);
  kept_ += std::exchange(count_, 0);
}

Trace TraceBuilder::finish() {
  flush();
  PageKeys keys;
  Trace trace = recorder_->finish(keys.keys);
  if (trace.references == 0) {
    throw InputError(skipped_ == 0
                         ? "the trace is empty: it has no references"
                         : fmt::format("--skip leaves none of the {} references", skipped_));
  }
  if (empty_requests_ != 0) trace.report.skipped["zero-length request"] = empty_requests_;
  if (names_.is_one_volume()) {
    trace.only_volume = names_.volume_of(keys.keys[0]);
    for (std::uint64_t& key : keys.keys) key = names_.block_of(key);
  } else {
    keys.names = std::move(names_);
  }
  trace.keys = SpooledKeys::of(keys);
  if (skipped_ != 0) facts_.forget_totals();
  facts_.has_named_pages = has_numeric_names_;
  trace.facts = facts_;
  if (selection_.page_size) trace.facts.page_size = selection_.page_size;
  return trace;
}

Trace selected_from(Trace whole, const Selection& selection) {
  if (selection.skip == 0 && selection.limit > whole.references) {
    if (selection.page_size) whole.facts.page_size = selection.page_size;
    return whole;
  }
  const PageKeys keys = whole.keys.load();
  TraceBuilder builder(selection);
  builder.facts() = whole.facts;
  Trace part = builder.build([&] {
    for_each_event(whole.events, [&](PageId page, EventKind kind, const RingUse& ring) {
      const std::uint64_t key = builder.names().key_from(keys.names, keys[page]);
      builder.in_ring(ring, [&] { builder.add(key, kind); });
    });
  });
  part.facts.has_named_pages = whole.facts.has_named_pages;
  if (!whole.only_volume.empty()) part.only_volume = whole.only_volume;
  return part;
}

}  // namespace poolbench
