#pragma once

#include <functional>
#include <string>

#include "record/sqlite/connection.hpp"

namespace poolbench {

/// A user's SQL. Errors are InputError, with the file and the line.
class SqlScript {
 public:
  /// `argument` is a file, "-" for standard input, or the SQL itself if no file has that name.
  explicit SqlScript(const std::string& argument);

  [[nodiscard]] const std::string& name() const { return name_; }

  /// Is called with a statement's first word, in lower case.
  using Listener = std::function<void(const std::string&)>;

  /// Runs each statement to its last row. Refuses those that would open another file, or change
  /// how pages pass through the cache.
  void run(const Connection& database, const Listener& before, const Listener& after) const;

 private:
  std::string name_;
  std::string text_;
};

}  // namespace poolbench
