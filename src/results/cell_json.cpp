#include "results/cell_json.hpp"

#include <cmath>

#include "poolbench/description.hpp"
#include "results/record_json.hpp"

namespace poolbench {

void fields(const auto& visit, TraceSummary& trace) {
  visit("name", trace.name);
  visit("format", trace.format);
  visit("references", trace.references);
  visit("distinct_pages", trace.distinct_pages);
  visit("writes", trace.writes);
  visit("digest", trace.digest);
  visit("lost_events", trace.lost_events, Presence::kIfSet);
  visit("engine", trace.engine, Presence::kIfSet);
  visit("cut_short", trace.cut_short, Presence::kIfSet);
  visit("estimate", trace.estimate, Presence::kIfSet);
}

void fields(const auto& visit, LatencySummary& latency) {
  visit("count", latency.count);
  visit("mean", latency.mean);
  visit("p50", latency.p50);
  visit("p90", latency.p90);
  visit("p99", latency.p99);
  visit("p999", latency.p999);
  visit("max", latency.max);
  visit("histogram", latency.histogram);
}

void fields(const auto& visit, CellLatencies& latencies) {
  visit("all", latencies.all);
  visit("hit", latencies.hit);
  visit("miss", latencies.miss);
  visit("clean_miss", latencies.clean_miss, Presence::kIfSet);
}

void fields(const auto& visit, RepeatSamples& samples) {
  visit("seconds", samples.seconds);
  visit("misses", samples.misses, Presence::kIfSet);
  visit("write_backs", samples.write_backs, Presence::kIfSet);
  visit("p99_ns", samples.p99_ns, Presence::kIfSet);
}

void fields(const auto& visit, HitRatioSeries& series) {
  visit("interval", series.interval);
  visit("hit_ratio", series.hit_ratio);
}

void fields(const auto& visit, Sampling& sampling) {
  visit("rate", sampling.rate);
  visit("lru_error", sampling.lru_error);
}

void fields(const auto& visit, Share& share) {
  visit("name", share.name);
  visit("table", share.table, Presence::kIfSet);
  visit("references", share.references);
  visit("misses", share.misses);
  visit("write_backs", share.write_backs, Presence::kIfSet);
}

void fields(const auto& visit, KeptAlone& kept) {
  visit("hits", kept.hits);
  visit("idle_share", kept.idle_share);
}

void fields(const auto& visit, WhySide& side) {
  visit("policy", side.policy);
  visit("misses", side.misses);
  visit("only_hits", side.only_hits);
  visit("only_loop_hits", side.only_loop_hits);
  visit("loop_hits", side.loop_hits);
  visit("loop_distances", side.loop_distances);
  visit("uses_when_hit", side.uses_when_hit);
  visit("uses_when_idle", side.uses_when_idle);
  for (std::size_t kind = 0; kind < kLastUses; ++kind)
    visit(kLastUseNames[kind].c_str(), side.kept[kind]);
}

void fields(const auto& visit, WhyPart& part) {
  visit("by", part.by);
  visit("name", part.name);
  visit("references", part.references);
  visit("only_better_hits", part.only_better_hits);
  visit("only_worse_hits", part.only_worse_hits);
}

void fields(const auto& visit, Why& why) {
  visit("better", why.better);
  visit("worse", why.worse);
  visit("loop_references", why.loop_references);
  visit("parts", why.parts);
  visit("cause", why.cause);
  visit("reason", why.reason);
  visit("place", why.place);
  visit("map", why.map);
  visit("map_pages", why.map_pages);
}

void fields(const auto& visit, CellSettings& cell) {
  visit("trace", cell.trace);
  visit("policy", cell.policy);
  visit("parameters", cell.parameters);
  visit("frames", cell.frames);
  visit("engine", cell.engine);
  visit("io_requested", cell.io_requested);
  visit("page_size", cell.page_size);
  visit("page_table", cell.page_table);
  visit("warmup", cell.warmup);
  visit("hints", cell.hints);
  visit("hint_noise", cell.hint_noise, Presence::kDefaulted);
  visit("scan_digest", cell.scan_digest);
  visit("plugin_digest", cell.plugin_digest);
  visit("seed", cell.seed);
  visit("write_cost", cell.write_cost, Presence::kDefaulted);
  visit("clients", cell.clients);
  visit("latch_requested", cell.latch_requested, Presence::kIfSet);
  visit("cleaners", cell.cleaners, Presence::kIfSet);
  visit("rate", cell.rate, Presence::kIfSet);
}

void fields(const auto& visit, CellResult& cell) {
  visit("index", cell.index, Presence::kIfSet);
  fields(visit, static_cast<CellSettings&>(cell));
  visit("size", cell.size);
  visit("pool_bytes", cell.pool_bytes);
  visit("uses_hints", cell.uses_hints, Presence::kDefaulted);
  visit("reads_future", cell.reads_future, Presence::kDefaulted);
  visit("io", cell.io);
  visit("memory_backed", cell.memory_backed);
  visit("references", cell.references, Presence::kMeasured);
  visit("hits", cell.hits, Presence::kMeasured);
  visit("misses", cell.misses, Presence::kMeasured);
  visit("hit_ratio", cell.hit_ratio, Presence::kMeasured);
  visit("miss_ratio", cell.miss_ratio);
  visit("evictions", cell.evictions, Presence::kMeasured);
  visit("dirty_evictions", cell.dirty_evictions, Presence::kMeasured);
  visit("final_flushes", cell.final_flushes, Presence::kMeasured);
  visit("io_cost", cell.io_cost);
  visit("lru_frames_to_match", cell.lru_frames_to_match);
  visit("disk_reads", cell.disk_reads);
  visit("disk_writes", cell.disk_writes);
  visit("latency_ns", cell.latency_ns);
  visit("seconds", cell.seconds, Presence::kMeasured);
  visit("references_per_second", cell.references_per_second);
  visit("writes_waited_for", cell.writes_waited_for);
  visit("latch", cell.latch, Presence::kIfSet);
  visit("counts_vary", cell.counts_vary, Presence::kIfSet);
  visit("rate_kept", cell.rate_kept, Presence::kIfSet);
  visit("latch_wait_seconds", cell.latch_wait_seconds, Presence::kIfSet);
  visit("policy_latch_wait_seconds", cell.policy_latch_wait_seconds, Presence::kIfSet);
  visit("frame_wait_seconds", cell.frame_wait_seconds, Presence::kIfSet);
  visit("order_wait_seconds", cell.order_wait_seconds, Presence::kIfSet);
  visit("cleaner_writes", cell.cleaner_writes, Presence::kIfSet);
  visit("misses_in_order", cell.misses_in_order, Presence::kIfSet);
  visit("samples", cell.samples, Presence::kIfSet);
  visit("series", cell.series, Presence::kIfSet);
  for (std::size_t by = 0; by < kBreakdowns; ++by) {
    visit(("by_" + kBreakdownNames[by]).c_str(), cell.by[by], Presence::kIfSet);
  }
  visit("why", cell.why, Presence::kIfSet);
  visit("error", cell.error, Presence::kIfSet);
  visit("frames_needed", cell.frames_needed, Presence::kIfSet);
  visit("counted_by", cell.counted_by, Presence::kIfSet);
  visit("from_curve", cell.from_curve, Presence::kIfSet);
  visit("sampling", cell.sampling, Presence::kIfSet);
  visit("machine", cell.machine, Presence::kIfSet);
}

void fields(const auto& visit, TargetResult& target) {
  visit("trace", target.trace);
  visit("digest", target.digest);
  visit("policy", target.policy);
  visit("warmup", target.warmup);
  visit("hints", target.hints);
  visit("hint_noise", target.hint_noise);
  visit("seed", target.seed);
  visit("sample_rate", target.sample_rate);
  visit("hit_ratio", target.hit_ratio);
  visit("frames", target.frames);
  visit("reason", target.reason, Presence::kIfSet);
}

namespace {

template <class Record>
Record stored_record(const Json& object, const std::string& place) {
  Record record;
  FieldReader::read(object, record, place);
  record.stored = object;
  return record;
}

// Makes in `stored` the changes that lead from `before` to `after`.
void apply_changes(Json& stored, const Json& before, const Json& after) {
  if (!before.is_object() || !after.is_object()) {
    stored = after;
    return;
  }
  for (const auto& field : before.items()) {
    if (!after.contains(field.key())) stored.erase(field.key());
  }
  for (const auto& field : after.items()) {
    const Json old = before.value(field.key(), Json());
    if (old != field.value()) apply_changes(stored[field.key()], old, field.value());
  }
}

template <class Record>
Json json_over_stored(const Record& record) {
  if (record.stored.is_null()) return FieldWriter::written(record);
  Json json = record.stored;
  apply_changes(json, FieldWriter::written(stored_record<Record>(record.stored, "")),
                FieldWriter::written(record));
  return json;
}

}  // namespace

Json json_of(const Figure& figure) {
  const double value = figure.value;
  if (std::isinf(value)) return "all";
  const bool is_whole = value == std::floor(value) && std::abs(value) <= kLargestCount;
  return is_whole ? Json(static_cast<std::int64_t>(value)) : Json(value);
}

Json json_of(const TraceSummary& trace) { return FieldWriter::written(trace); }
Json json_of(const CellSettings& settings) { return FieldWriter::written(settings); }
Json json_of(const CellResult& cell) { return json_over_stored(cell); }
Json json_of(const TargetResult& target) { return json_over_stored(target); }

CellResult cell_from_json(const Json& object, const std::string& place) {
  return stored_record<CellResult>(object, place);
}

TargetResult target_from_json(const Json& object, const std::string& place) {
  return stored_record<TargetResult>(object, place);
}

}  // namespace poolbench
