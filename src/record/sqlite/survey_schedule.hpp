#pragma once

#include <cstdint>
#include <string>

#include "record/sqlite/page_owners.hpp"
#include "record/sqlite/scratch_database.hpp"

namespace poolbench {

/// Decides when PageOwners surveys the copy. A survey reads every page through a second, unrecorded
/// connection, which cannot see into an open transaction. Only the last survey uses the writer.
class SurveySchedule {
 public:
  /// Takes the first survey. Make it before the recorded connection.
  SurveySchedule(PageOwners& owners, ScratchDatabase& copy);

  void before_statement(const Connection& writer, const std::string& verb,
                        std::uint64_t references);
  void after_statement(const Connection& writer, const std::string& verb);
  /// Call it when nothing is being recorded any more.
  void finish(const Connection& writer);

  /// Why a survey failed, as in a damaged database; empty if none did.
  [[nodiscard]] const std::string& failure() const { return failure_; }

 private:
  template <class Survey>
  void unheard(Survey survey);

  PageOwners& owners_;
  ScratchDatabase& copy_;
  std::uint64_t pages_read_ = 0;
  std::string failure_;
};

}  // namespace poolbench
