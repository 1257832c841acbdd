#include "answers/gate/baseline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "base/wording.hpp"
#include "os/output_file.hpp"
#include "poolbench/error.hpp"

namespace poolbench {
namespace {

GateSide baseline_to_replace(const std::string& path) {
  std::error_code ignored;
  if (is_standard_output(path) || std::filesystem::is_other(path, ignored)) {
    throw InputError("--accept writes the baseline, which must be a file, not " + in_quotes(path));
  }
  if (!std::filesystem::exists(path, ignored)) return {.path = path, .form = GateForm::kAbsent};
  try {
    return read_gate_side(path);
  } catch (const InputError& error) {
    throw InputError(fmt::format(
        "{}. --accept replaces only a baseline that it can read; to start anew, delete the file",
        error.what()));
  }
}

}  // namespace

std::string why_not_acceptable(const GateSide& current) {
  if (current.is_benchmark()) {
    return "is from Google Benchmark, and has no counts; keep a copy of it as the baseline";
  }
  if (current.form == GateForm::kSmall) {
    return "is a small baseline itself; name the baseline first, and then the results";
  }
  if (!current.gap.empty()) return current.gap + "; finish the run, or merge all its shards";
  if (current.cells.empty()) return "holds no results";
  const auto has_failed = [](const GateEntry& entry) { return entry.error.has_value(); };
  const auto failed = std::find_if(current.entries.begin(), current.entries.end(), has_failed);
  if (failed == current.entries.end()) return "";
  return fmt::format(
      "has {}; for {} ({}): {}",
      counted(std::count_if(failed, current.entries.end(), has_failed), "failed cell"),
      in_quotes(failed->trace), failed->label, *failed->error);
}

GateSides read_sides_to_accept(const std::string& baseline_path, const std::string& current_path) {
  GateSide current = read_gate_side(current_path);
  if (const std::string cause = why_not_acceptable(current); !cause.empty()) {
    throw InputError(fmt::format("nothing was accepted: {} {}", current_path, cause));
  }
  return {baseline_to_replace(baseline_path), std::move(current), true};
}

}  // namespace poolbench
