#include "record/sqlite/survey_schedule.hpp"

#include <utility>

#include "poolbench/error.hpp"

namespace poolbench {
namespace {

bool is_in_transaction(const Connection& database) {
  return sqlite3_get_autocommit(database.get()) == 0;
}

}  // namespace

template <class Survey>
void SurveySchedule::unheard(Survey survey) {
  constexpr std::uint64_t kCostOfConnecting = 100;  // in pages
  if (!failure_.empty()) return;
  ScratchDatabase::Listener on_read = std::exchange(copy_.on_read, {});
  ScratchDatabase::Listener on_write = std::exchange(copy_.on_write, {});
  try {
    pages_read_ += survey() + kCostOfConnecting;
  } catch (const InputError& error) {
    copy_.throw_if_failed();
    failure_ = error.what();
  }
  copy_.on_read = std::move(on_read);
  copy_.on_write = std::move(on_write);
}

SurveySchedule::SurveySchedule(PageOwners& owners, ScratchDatabase& copy)
    : owners_(owners), copy_(copy) {
  unheard([&] { return owners_.survey(copy_.connect()); });
}

void SurveySchedule::before_statement(const Connection& writer, const std::string& verb,
                                      std::uint64_t references) {
  // More surveys name more short-lived pages, but may only read about as much as the SQL does.
  constexpr std::uint64_t kAllowance = 20'000;
  const bool is_due =
      owners_.needs_survey() && (verb == "drop" || pages_read_ < references + kAllowance);
  if ((is_due || verb == "vacuum") && !is_in_transaction(writer)) {
    unheard([&] { return owners_.survey(copy_.connect_beside(writer)); });
  }
}

void SurveySchedule::after_statement(const Connection& writer, const std::string& verb) {
  if (verb == "rollback") owners_.rolled_back();
  if (!is_in_transaction(writer)) owners_.transaction_ended();
  if (verb == "vacuum") {
    unheard([&] { return owners_.survey_rewritten(copy_.connect_beside(writer)); });
  }
}

void SurveySchedule::finish(const Connection& writer) {
  unheard([&] {
    writer.execute("PRAGMA query_only=OFF");  // a survey makes a temporary table
    return owners_.survey(writer);
  });
}

}  // namespace poolbench
