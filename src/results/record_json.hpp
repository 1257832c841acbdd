// Turns a record to and from JSON, given a fields(visit, record) that calls visit(name, member) or
// visit(name, member, presence) for each of its fields, in the order in which they are written.
#pragma once

#include <optional>
#include <type_traits>
#include <vector>

#include "results/cell_json.hpp"
#include "results/field_checker.hpp"

namespace poolbench {

enum class Presence : std::uint8_t {
  kUsual,      ///< always written. A std::optional may be null or absent, and the rest is required
  kDefaulted,  ///< always written; if absent, the member keeps its default
  kIfSet,      ///< a std::optional that is left out when empty
  kMeasured,   ///< required, but null if the record has an "error"
};

template <class Value>
inline constexpr bool kIsOptional = false;
template <class Value>
inline constexpr bool kIsOptional<std::optional<Value>> = true;
template <class Value>
inline constexpr bool kIsVector = false;
template <class Value>
inline constexpr bool kIsVector<std::vector<Value>> = true;

template <class Value>
constexpr const FieldType& field_type() {
  if (std::is_same_v<Value, std::string>) return kText;
  if (std::is_same_v<Value, bool>) return kFlag;
  if (std::is_same_v<Value, std::uint64_t>) return kWhole;
  if (std::is_same_v<Value, double> || std::is_same_v<Value, Figure>) return kNumber;
  return kIsVector<Value> ? kArray : kObject;
}

template <class Value>
inline constexpr bool kIsPlainJson =
    std::is_arithmetic_v<Value> || std::is_same_v<Value, std::string> ||
    std::is_same_v<Value, Json>;

struct FieldWriter {
  Json& object;
  bool has_failed;

  template <class Value>
  static Json written(const Value& value) {
    if constexpr (kIsPlainJson<Value>) {
      return value;
    } else if constexpr (std::is_same_v<Value, Figure>) {
      return json_of(value);
    } else if constexpr (kIsOptional<Value>) {
      return value ? written(*value) : Json();
    } else if constexpr (kIsVector<Value>) {
      Json items = Json::array();
      for (const auto& item : value) items.push_back(written(item));
      return items;
    } else {
      Json record = Json::object();
      bool is_failure = false;
      if constexpr (std::is_same_v<Value, CellResult>) is_failure = value.error.has_value();
      // fields() serves reading too, so it takes a mutable record. The writer changes nothing.
      fields(FieldWriter{record, is_failure}, const_cast<Value&>(value));
      return record;
    }
  }

  template <class Value>
  void operator()(const char* name, const Value& member, Presence presence = {}) const {
    Json value = presence == Presence::kMeasured && has_failed ? Json() : written(member);
    if (presence != Presence::kIfSet || !value.is_null()) object[name] = std::move(value);
  }
};

/// Throws InputError, which names the place.
struct FieldReader {
  const Json& object;
  const std::string& place;

  template <class Value>
  static void read(const Json& json, Value& value, const std::string& where) {
    if constexpr (kIsOptional<Value>) {
      if (!json.is_null()) read(json, value.emplace(), where);
    } else if (!field_type<Value>().test(json)) {
      throw InputError(where + " must be " + field_type<Value>().name);
    } else if constexpr (std::is_same_v<Value, Json>) {
      value = json;
    } else if constexpr (kIsPlainJson<Value>) {
      json.get_to(value);
    } else if constexpr (std::is_same_v<Value, Figure>) {
      json.get_to(value.value);
    } else if constexpr (kIsVector<Value>) {
      const FieldType& type = field_type<typename Value::value_type>();
      for (const Json& item : json) {
        if (!type.test(item)) throw InputError(where + " must be an array, each item " + type.name);
        const std::string item_place = where + "[" + std::to_string(value.size()) + "]";
        read(item, value.emplace_back(), item_place);
      }
    } else {
      fields(FieldReader{json, where}, value);
    }
  }

  template <class Value>
  void operator()(const char* name, Value& member, Presence presence = {}) const {
    if (presence == Presence::kMeasured && !object.value("error", Json()).is_null()) return;
    if (const auto found = object.find(name); found != object.end()) {
      read(*found, member, place + "." + name);
    } else if (!kIsOptional<Value> && presence != Presence::kDefaulted) {
      throw InputError(place + "." + name + " is missing");
    }
  }
};

}  // namespace poolbench
