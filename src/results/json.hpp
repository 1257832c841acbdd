#pragma once

#include <nlohmann/json.hpp>

#include <string>
#include <vector>

namespace poolbench {

/// Strings in a Json must be valid UTF-8: pass users' text through to_utf8().
using Json = nlohmann::ordered_json;

inline constexpr int kResultSchema = 1;

/// The value as indented text that ends in a newline. An array of numbers stays on one line.
std::string json_text(const Json& value);

/// The same without the newline, for a value that stands inside another at that indent.
std::string json_text(const Json& value, const std::string& indent);

inline constexpr const char* kListItemIndent = "    ";

/// The text of an item of one of a result file's lists.
inline std::string list_item_text(const Json& item) { return json_text(item, kListItemIndent); }

/// An array of the words, made valid UTF-8.
Json words_json(const std::vector<std::string>& words);

}  // namespace poolbench
