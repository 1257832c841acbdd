#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "base/words.hpp"

namespace poolbench {

/// How a file was understood.
struct ReadReport {
  struct Column {
    std::string name{};
    std::string first_value{};
    std::string role{};  ///< empty if it is ignored
  };

  std::string compression;
  std::string member;    ///< the name of the file inside a tar or zip archive
  std::string encoding;  ///< empty unless UTF-16 or UTF-32
  std::string layout;    ///< the columns, where a format has a choice
  std::vector<Column> columns;
  Words ignored_columns;
  std::map<std::string, std::uint64_t, std::less<>> skipped;  ///< by kind, as in "blank line"
  Words warnings;
  double seconds = 0;             ///< how long the file took to read
  bool is_quickest_form = false;  ///< a packed copy would be read no faster

  // The operations, as the file spells them.
  std::set<std::string, std::less<>> read_values;
  std::set<std::string, std::less<>> write_values;
  bool used_writes_option = false;
  bool has_guessed_writes = false;  ///< 1 was taken for a write, and 0 for a read

  // The records that are larger than a page, but were each counted as one page.
  std::uint64_t large_records = 0;
  std::uint64_t largest_record = 0;

  void note_operation(std::string_view value, bool is_write);
  /// "writes: W, WS; reads: R"
  [[nodiscard]] std::string operations_text() const;
};

}  // namespace poolbench
