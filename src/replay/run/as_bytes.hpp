// Values as bytes, to pass from a forked process to its parent.
#pragma once

#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>

#include "replay/cell.hpp"

namespace poolbench {
namespace as_bytes {

// A member that is added to a struct and not here is a compile error.
inline auto fields_of(Measurement& value) {
  auto& [counters, counted_by, disk, load, seconds, hit_ratios, by] = value;
  return std::tie(counters, counted_by, disk, load, seconds, hit_ratios, by);
}
inline auto fields_of(DiskMeasurement& value) {
  auto& [is_direct, is_memory_backed, reads, writes, hits, clean_misses, dirty_misses] = value;
  return std::tie(is_direct, is_memory_backed, reads, writes, hits, clean_misses, dirty_misses);
}
inline auto fields_of(LoadMeasurement& value) {
  auto& [waits, order_wait_ns, misses_in_order, samples] = value;
  return std::tie(waits, order_wait_ns, misses_in_order, samples);
}
inline auto fields_of(Share& value) {
  auto& [name, references, misses, write_backs, table] = value;
  return std::tie(name, references, misses, write_backs, table);
}
inline auto fields_of(Latencies& value) { return value.fields(); }

/// Calls copy(address, size) for each plain part, to write it or to read it.
template <class Value, class Copy>
void transfer(Value& value, const Copy& copy) {
  if constexpr (std::is_trivially_copyable_v<Value>) {
    copy(&value, sizeof value);
  } else if constexpr (requires { value.has_value(); }) {
    bool has_value = value.has_value();
    transfer(has_value, copy);
    if (has_value) transfer(value ? *value : value.emplace(), copy);
  } else if constexpr (requires { std::tuple_size<Value>::value; }) {
    for (auto& item : value) transfer(item, copy);
  } else if constexpr (requires { value.size(); }) {
    std::size_t size = value.size();
    transfer(size, copy);
    value.resize(size);
    for (auto& item : value) transfer(item, copy);
  } else {
    std::apply([&](auto&... field) { (transfer(field, copy), ...); }, fields_of(value));
  }
}

}  // namespace as_bytes

template <class Value>
std::string to_bytes(Value value) {
  std::string bytes;
  as_bytes::transfer(value, [&](const void* part, std::size_t size) {
    bytes.append(static_cast<const char*>(part), size);
  });
  return bytes;
}

template <class Value>
Value from_bytes(std::string_view bytes) {
  Value value;
  as_bytes::transfer(value, [&](void* part, std::size_t size) {
    bytes.remove_prefix(bytes.copy(static_cast<char*>(part), size));
  });
  return value;
}

}  // namespace poolbench
