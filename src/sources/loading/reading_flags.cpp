#include "sources/loading/read_trace.hpp"

#include <fmt/format.h>

namespace poolbench {

std::string shell_word(const std::string& word) {
  const auto is_plain = [](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
           std::string_view("_-+=.,:/%@").find(letter) != std::string_view::npos;
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), is_plain)) return word;
  // What a terminal would act on, or change, is spelled as bytes.
  const bool needs_bytes = printable(word) != word;
  std::string quoted = needs_bytes ? "$'" : "'";
  for (const char letter : word) {
    if (needs_bytes && !is_plain(letter)) {
      quoted += fmt::format("\\x{:02x}", static_cast<unsigned char>(letter));
    } else {
      quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
    }
  }
  return quoted + "'";
}

Words reading_flags(const ReadOptions& options) {
  Words flags;
  const auto add = [&](const char* flag, const std::string& value) {
    if (!value.empty()) flags.insert(flags.end(), {flag, value});
  };
  add("--skip-lines", options.skipped_lines == 0 ? "" : std::to_string(options.skipped_lines));
  add("--format", options.format);
  add("--columns", options.columns);
  add("--writes", options.writes);
  return flags;
}

}  // namespace poolbench
