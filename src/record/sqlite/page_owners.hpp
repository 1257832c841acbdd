#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "record/sqlite/connection.hpp"
#include "trace/facts.hpp"

namespace poolbench {

/// Finds the table or index that each page's references belong to. A survey with dbstat gives a
/// page's owner, which holds from when the page was last free until it is next freed. A page whose
/// references had several owners, or an owner that no survey saw, goes to kReused.
class PageOwners {
 public:
  static constexpr const char* kReused = "(freed or reused pages)";
  static constexpr const char* kPointerMaps = "(pointer maps)";

  void referenced(std::uint32_t page);
  /// The page has no owner now, or is about to get another.
  void freed(std::uint32_t page) {
    if (page < pages_.size() && (pages_[page].owner != kNone || pages_[page].is_waiting)) {
      take_away(page);
    }
  }
  void freed_after(std::uint32_t last_page);
  /// Pages that were freed in this transaction may have gone back to their tables.
  void rolled_back();
  void transaction_ended() { freed_in_transaction_.clear(); }

  /// Reads every page of the database, and returns how many that was.
  std::uint64_t survey(const Connection& database);
  /// The survey to take after a VACUUM, which has rewritten every page for its new owner.
  std::uint64_t survey_rewritten(const Connection& database);
  /// Whether some reference's owner is still to be named by a survey.
  [[nodiscard]] bool needs_survey() const { return !waiting_.empty(); }

  /// The pages of each table. A page without references goes to its last owner.
  [[nodiscard]] std::vector<TableFact> tables() const;
  [[nodiscard]] bool is_reused(std::uint32_t page) const {
    return pages_[page].charged == kUnknown;
  }

 private:
  using Owner = std::uint32_t;  // an index into names_
  static constexpr Owner kNone = 0;
  static constexpr Owner kUnknown = 1;
  struct Page {
    Owner owner = kNone;    // at the last survey, unless freed since
    Owner charged = kNone;  // the owner that its references so far are put down to
    bool is_waiting = false;
  };

  Page& at(std::uint32_t page);
  static void charge(Page& page, Owner owner);
  void take_away(std::uint32_t page);
  Owner owner_named(const std::string& name);
  void follow_renames(const Connection& database);
  void add_pointer_maps(const Connection& database, std::vector<Owner>& owners);

  std::vector<Page> pages_;
  std::vector<std::string> names_{"", kReused};
  std::map<std::string, Owner> by_name_;
  std::vector<std::uint32_t> waiting_;
  std::vector<std::uint32_t> freed_in_transaction_;
};

}  // namespace poolbench
