#include "record/sqlite/page_owners.hpp"

#include <algorithm>
#include <utility>

#include "record/sqlite/sqlite_format.hpp"

namespace poolbench {
namespace {

std::uint32_t pragma_value(const Connection& database, const char* pragma) {
  std::uint32_t value = 0;
  database.for_each_row(pragma, [&](sqlite3_stmt* row) { value = sqlite3_column_int64(row, 0); });
  return value;
}

std::string first_column_text(sqlite3_stmt* row) {
  const unsigned char* text = sqlite3_column_text(row, 0);
  return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

}  // namespace

PageOwners::Page& PageOwners::at(std::uint32_t page) {
  if (page >= pages_.size()) pages_.resize(std::size_t{page} + 1);
  return pages_[page];
}

void PageOwners::charge(Page& page, Owner owner) {
  const bool agrees = owner != kNone && (page.charged == kNone || page.charged == owner);
  page.charged = agrees ? owner : kUnknown;
  page.is_waiting = false;
}

void PageOwners::referenced(std::uint32_t page) {
  Page& state = at(page);
  if (state.owner != kNone) {
    charge(state, state.owner);
  } else if (!state.is_waiting && state.charged != kUnknown) {
    state.is_waiting = true;
    waiting_.push_back(page);
  }
}

void PageOwners::take_away(std::uint32_t page) {
  Page& state = pages_[page];
  if (state.is_waiting) charge(state, kUnknown);
  if (std::exchange(state.owner, kNone) != kNone) freed_in_transaction_.push_back(page);
}

void PageOwners::freed_after(std::uint32_t last_page) {
  for (std::size_t page = std::size_t{last_page} + 1; page < pages_.size(); ++page) freed(page);
}

void PageOwners::rolled_back() {
  for (const std::uint32_t page : freed_in_transaction_) {
    if (pages_[page].is_waiting) charge(pages_[page], kUnknown);
  }
}

PageOwners::Owner PageOwners::owner_named(const std::string& name) {
  const auto [found, is_new] = by_name_.try_emplace(name, names_.size());
  if (is_new) names_.push_back(name);
  return found->second;
}

// A tree whose root was never freed is the same tree, whatever it is called now.
void PageOwners::follow_renames(const Connection& database) {
  database.for_each_row("SELECT name, rootpage FROM main.sqlite_schema", [&](sqlite3_stmt* row) {
    const std::string name = first_column_text(row);
    const std::uint32_t root = sqlite3_column_int64(row, 1);
    const Owner owner = root < pages_.size() ? pages_[root].owner : kNone;
    if (owner == kNone || names_[owner] == name) return;
    std::erase_if(by_name_, [&](const auto& each) { return each.second == owner; });
    names_[owner] = name;
    by_name_[name] = owner;
  });
}

std::uint64_t PageOwners::survey(const Connection& database) {
  std::vector<Owner> owners(std::size_t{pragma_value(database, "PRAGMA main.page_count")} + 1);
  follow_renames(database);
  // The virtual table gets its own name, since the database may have a table called dbstat.
  database.execute("CREATE VIRTUAL TABLE temp.poolbench_survey USING dbstat(main)");
  database.for_each_row("SELECT name, pageno FROM temp.poolbench_survey", [&](sqlite3_stmt* row) {
    const std::uint32_t page = sqlite3_column_int64(row, 1);
    if (page < owners.size()) owners[page] = owner_named(first_column_text(row));
  });
  add_pointer_maps(database, owners);

  owners.resize(std::max(owners.size(), pages_.size()));
  for (std::size_t page = 0; page < owners.size(); ++page) at(page).owner = owners[page];
  for (const std::uint32_t page : std::exchange(waiting_, {})) {
    if (pages_[page].is_waiting) charge(pages_[page], owners[page]);
  }
  return owners.size();
}

std::uint64_t PageOwners::survey_rewritten(const Connection& database) {
  for (Page& page : pages_) page.owner = kNone;
  const std::uint64_t size = survey(database);
  for (Page& page : pages_) {
    if (page.owner != kNone) charge(page, page.owner);
  }
  return size;
}

// With auto-vacuum, page 2 is a pointer map with five bytes for each of the pages after it. The
// next pointer map comes right after the pages that it covers.
void PageOwners::add_pointer_maps(const Connection& database, std::vector<Owner>& owners) {
  if (pragma_value(database, "PRAGMA main.auto_vacuum") == 0) return;
  const std::uint32_t page_size = pragma_value(database, "PRAGMA main.page_size");
  int reserved = -1;
  sqlite3_file_control(database.get(), "main", SQLITE_FCNTL_RESERVE_BYTES, &reserved);
  for (std::size_t due = 2; due < owners.size(); due += (page_size - reserved) / 5 + 1) {
    const std::size_t page = due == sqlite_format::lock_page(page_size) ? due + 1 : due;
    if (page < owners.size()) owners[page] = owner_named(kPointerMaps);
  }
}

std::vector<TableFact> PageOwners::tables() const {
  std::map<std::string_view, std::vector<PageRange>> by_name;
  for (std::size_t page = 1; page < pages_.size(); ++page) {
    const Owner owner = pages_[page].charged != kNone ? pages_[page].charged : pages_[page].owner;
    if (owner == kNone) continue;
    std::vector<PageRange>& ranges = by_name[names_[owner]];
    if (ranges.empty() || ranges.back().last + 1 != page) ranges.push_back({page, page});
    ranges.back().last = page;
  }
  constexpr std::size_t kRangesInALine = 100'000;  // a trace's lines have a limit
  std::vector<TableFact> facts;
  for (const auto& [name, ranges] : by_name) {
    for (std::size_t range = 0; range < ranges.size(); ++range) {
      // SQLite allows an empty name, and a fact does not.
      if (range % kRangesInALine == 0) facts.push_back({std::string(name.empty() ? "''" : name)});
      facts.back().pages.push_back(ranges[range]);
    }
  }
  return facts;
}

}  // namespace poolbench
