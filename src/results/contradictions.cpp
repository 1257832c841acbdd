#include "results/contradictions.hpp"

#include <fmt/format.h>

#include <cmath>

namespace poolbench {

std::string contradiction_in(const Json& cell) {
  const auto count = [&](const char* name) { return cell.at(name).get<std::uint64_t>(); };
  const auto has = [&](const char* name) { return !cell.value(name, Json()).is_null(); };
  const auto shown = [&](const char* name) { return name + (" (" + cell.at(name).dump() + ")"); };
  const auto is_sum = [](std::uint64_t sum, std::uint64_t left, std::uint64_t right) {
    return left <= sum && sum - left == right;
  };
  const Json& trace = cell.at("trace");

  if (!is_sum(count("references"), count("hits"), count("misses"))) {
    return fmt::format("{} + {} is not {}", shown("hits"), shown("misses"), shown("references"));
  }
  if (count("references") == 0) return "it has no references";
  if (!is_sum(trace.at("references"), count("warmup"), count("references"))) {
    return fmt::format("{} + {} is not the trace's references ({})", shown("warmup"),
                       shown("references"), trace.at("references").dump());
  }
  for (const auto& [part, whole] :
       {std::pair{"evictions", "misses"}, std::pair{"dirty_evictions", "evictions"}}) {
    if (count(part) > count(whole)) return shown(part) + " is more than " + shown(whole);
  }
  const std::string write_backs_text = shown("dirty_evictions") + " + " + shown("final_flushes");
  const double write_backs =
      cell.at("dirty_evictions").get<double>() + cell.at("final_flushes").get<double>();
  if (!has("sampling")) {  // an estimate may overshoot these two
    if (count("final_flushes") > count("frames")) {
      return shown("final_flushes") + " is more than " + shown("frames");
    }
    if (write_backs > trace.at("writes").get<double>()) {
      return fmt::format("{} is more than the trace's writes ({})", write_backs_text,
                         trace.at("writes").dump());
    }
  }
  if (has("disk_reads") && cell.at("disk_reads") != cell.at("misses")) {
    return shown("disk_reads") + " is not " + shown("misses");
  }
  if (has("disk_writes") && cell.at("disk_writes") != write_backs) {
    return shown("disk_writes") + " is not " + write_backs_text;
  }

  // A script may have rounded these.
  const auto is_near = [&](const char* name, double value) {
    return std::abs(cell.at(name).get<double>() - value) <= 1e-4 * std::max(value, 1.0);
  };
  const double misses = cell.at("misses");
  if (!is_near("hit_ratio", 1 - misses / cell.at("references").get<double>())) {
    return fmt::format("{} is not {} / {}", shown("hit_ratio"), shown("hits"), shown("references"));
  }
  if (has("io_cost") && !is_near("io_cost", misses + cell.value("write_cost", 1.0) * write_backs)) {
    return fmt::format("{} is not {} + write_cost x ({})", shown("io_cost"), shown("misses"),
                       write_backs_text);
  }
  return "";
}

}  // namespace poolbench
