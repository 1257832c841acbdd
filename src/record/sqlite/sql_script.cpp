#include "record/sqlite/sql_script.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <filesystem>

#include "base/words.hpp"
#include "poolbench/error.hpp"
#include "sources/bytes/input.hpp"

namespace poolbench {
namespace {

constexpr std::string_view kSqlSpace = " \t\n\r\f;";

// Where the next statement starts: past spaces, comments and empty statements.
std::size_t statement_start(std::string_view text, std::size_t at) {
  for (;;) {
    at = std::min(text.find_first_not_of(kSqlSpace, at), text.size());
    const std::string_view opening = text.substr(at, 2);
    if (opening != "--" && opening != "/*") return at;
    const std::string_view closing = opening == "--" ? "\n" : "*/";
    at = std::min(text.find(closing, at + 2), text.size()) + closing.size();
  }
}

std::string first_word(std::string_view statement) {
  const auto is_letter = [](unsigned char letter) { return std::isalpha(letter) != 0; };
  return lower(
      {statement.begin(), std::find_if_not(statement.begin(), statement.end(), is_letter)});
}

bool reads_like_sql(std::string_view text) {
  text.remove_prefix(statement_start(text, 0));
  const std::string_view word = text.substr(0, text.find_first_of(" \t\n\r;(*"));
  return sqlite3_keyword_check(word.data(), static_cast<int>(word.size())) != 0;
}

// Why a statement may not take the action; null if it may.
const char* objection(int action, const char* first, const char* second) {
  static constexpr std::array<std::pair<std::string_view, const char*>, 5> kFixedPragmas{{
      {"mmap_size", "PRAGMA mmap_size cannot be set: mapped pages bypass the page cache"},
      {"journal_mode",
       "PRAGMA journal_mode cannot be set: the copy keeps the mode of the database"},
      {"page_size", "PRAGMA page_size cannot be set: a trace has one page size"},
      {"cache_size", "PRAGMA cache_size cannot be set: use --cache-size"},
      {"default_cache_size", "PRAGMA default_cache_size cannot be set: use --cache-size"},
  }};
  if (action == SQLITE_ATTACH) {
    // A plain VACUUM attaches "", a temporary database. The name is null if it is an expression.
    const bool is_private =
        first != nullptr && (*first == 0 || first == std::string_view(":memory:"));
    return is_private ? nullptr : "ATTACH and VACUUM INTO cannot open another file here";
  }
  if (action == SQLITE_PRAGMA && second != nullptr) {
    for (const auto& [pragma, reason] : kFixedPragmas) {
      if (equals_ignoring_case(first, pragma)) return reason;
    }
  }
  return nullptr;
}

class Authorizer {
 public:
  explicit Authorizer(const Connection& database) : database_(database.get()) {
    sqlite3_set_authorizer(database_, decide, this);
  }
  Authorizer(const Authorizer&) = delete;
  Authorizer& operator=(const Authorizer&) = delete;
  ~Authorizer() { sqlite3_set_authorizer(database_, nullptr, nullptr); }

  /// SQLite's message, followed by the reason if this authorizer refused the statement.
  [[nodiscard]] std::string explain(const std::string& cause) const {
    return refusal_ != nullptr ? cause + ": " + refusal_ : cause;
  }

 private:
  static int decide(void* self, int action, const char* first, const char* second,
                    const char* /*schema*/, const char* /*trigger*/) {
    const char* reason = objection(action, first, second);
    if (reason == nullptr) return SQLITE_OK;
    static_cast<Authorizer*>(self)->refusal_ = reason;
    return SQLITE_DENY;
  }

  sqlite3* database_;
  const char* refusal_ = nullptr;
};

// Moves `at` past the statement that starts there; after a failure, to the place to blame.
void run_statement(const Connection& database, const std::string& text, std::size_t& at) {
  if (text[at] == '.') throw InputError("a dot command belongs to the sqlite3 shell, not to SQL");
  sqlite3_stmt* prepared = nullptr;
  const char* rest = nullptr;
  const int status = sqlite3_prepare_v2(database.get(), &text[at], -1, &prepared, &rest);
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> owner(prepared, sqlite3_finalize);
  if (status == SQLITE_ERROR) at += std::max(sqlite3_error_offset(database.get()), 0);
  database.check(status);
  // SQLite would take an unbound parameter as NULL, and the statement would find nothing.
  if (sqlite3_bind_parameter_count(prepared) != 0) {
    throw InputError("the statement has a parameter; write its value in its place");
  }
  for (int step = SQLITE_ROW; prepared != nullptr && step == SQLITE_ROW;) {
    step = sqlite3_step(prepared);
    database.check(step);
  }
  at = rest - text.data();
}

}  // namespace

SqlScript::SqlScript(const std::string& argument) {
  std::error_code ignored;
  const bool is_text = !std::filesystem::exists(argument, ignored) && reads_like_sql(argument);
  name_ = is_text ? "the SQL text" : argument == "-" ? "standard input" : argument;
  text_ = is_text ? argument : read_text_file(argument);
  if (statement_start(text_, 0) == text_.size()) throw InputError(name_ + " holds no statement");
}

void SqlScript::run(const Connection& database, const Listener& before,
                    const Listener& after) const {
  Authorizer authorizer(database);
  std::size_t at = 0;
  try {
    while ((at = statement_start(text_, at)) < text_.size()) {
      const std::string verb = first_word(std::string_view(text_).substr(at));
      before(verb);
      run_statement(database, text_, at);
      after(verb);
    }
  } catch (const InputError& error) {
    const std::string_view done = std::string_view(text_).substr(0, at);
    throw InputError(fmt::format("{}, line {}: {}", name_, std::ranges::count(done, '\n') + 1,
                                 authorizer.explain(error.what())));
  }
}

}  // namespace poolbench
