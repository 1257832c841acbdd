#include "results/json.hpp"

#include <algorithm>
#include <utility>

#include "base/words.hpp"

namespace poolbench {
namespace {

bool holds_objects(const Json& value) {
  return value.is_object() ||
         (value.is_array() && std::any_of(value.begin(), value.end(), holds_objects));
}

void append_json(std::string& text, const Json& value, const std::string& indent) {
  if (value.empty() || !holds_objects(value)) {
    text += value.dump(-1, ' ', false, Json::error_handler_t::replace);
    return;
  }
  const std::string inner = indent + "  ";
  const char* opening = value.is_object() ? "{\n" : "[\n";
  for (const auto& item : value.items()) {
    text += std::exchange(opening, ",\n") + inner;
    if (value.is_object()) text += Json(item.key()).dump() + ": ";
    append_json(text, item.value(), inner);
  }
  text += "\n" + indent + (value.is_object() ? "}" : "]");
}

}  // namespace

std::string json_text(const Json& value, const std::string& indent) {
  std::string text;
  append_json(text, value, indent);
  return text;
}

std::string json_text(const Json& value) { return json_text(value, "") + "\n"; }

Json words_json(const Words& words) {
  Json array = Json::array();
  for (const std::string& word : words) array.push_back(to_utf8(word));
  return array;
}

}  // namespace poolbench
