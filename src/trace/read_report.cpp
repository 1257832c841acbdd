#include "trace/read_report.hpp"

namespace poolbench {

void ReadReport::note_operation(std::string_view value, bool is_write) {
  constexpr std::size_t kMostValues = 32;
  auto& values = is_write ? write_values : read_values;
  if (values.size() < kMostValues && !values.contains(value)) values.emplace(value);
}

std::string ReadReport::operations_text() const {
  if (read_values.empty() && write_values.empty()) return "";
  const auto text = [](const auto& values) {
    return values.empty() ? "none" : join({values.begin(), values.end()});
  };
  return "writes: " + text(write_values) + "; reads: " + text(read_values);
}

}  // namespace poolbench
