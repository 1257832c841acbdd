#include "trace/tables_of_pages.hpp"

#include <map>

namespace poolbench {
namespace {

class TableLookup {
 public:
  TableLookup(const Trace& trace, const PageKeys& keys) : trace_(trace), keys_(keys) {
    for (const TableFact& table : trace.facts.tables) {
      for (const auto& [first, last] : table.pages) add_range(first, last, table.name);
      for (const std::string& volume : table.volumes) by_volume_.emplace(volume, table.name);
    }
  }

  /// Empty if neither a fact nor a volume names the page's table.
  [[nodiscard]] std::string_view table_of(PageId page) const {
    const std::uint64_t key = keys_[page];
    const bool is_number = keys_.names.empty();
    if (auto range = by_first_page_.upper_bound(key);
        is_number && range != by_first_page_.begin()) {
      if (key <= (--range)->second.first) return range->second.second;
    }
    const std::string_view volume = is_number ? trace_.only_volume : keys_.names.volume_of(key);
    const auto named = by_volume_.find(volume);
    return named != by_volume_.end() ? named->second : volume;
  }

 private:
  // Ranges can overlap when recordings were joined. The first table to claim a page keeps it.
  void add_range(std::uint64_t first, std::uint64_t last, std::string_view name) {
    auto next = by_first_page_.upper_bound(first);
    if (next != by_first_page_.begin() && std::prev(next)->second.first >= first) --next;
    for (; next != by_first_page_.end() && next->first <= last; ++next) {
      if (first < next->first) by_first_page_.emplace(first, std::pair(next->first - 1, name));
      if (next->second.first >= last) return;
      first = next->second.first + 1;
    }
    by_first_page_.emplace(first, std::pair(last, name));
  }

  const Trace& trace_;
  const PageKeys& keys_;
  std::map<std::uint64_t, std::pair<std::uint64_t, std::string_view>> by_first_page_;
  std::map<std::string_view, std::string_view> by_volume_;
};

}  // namespace

TablesOfPages::TablesOfPages(const Trace& trace, const PageKeys& keys)
    : owners_(trace.distinct_pages()) {
  const TableLookup lookup(trace, keys);
  std::map<std::string_view, std::uint32_t> numbers;
  for (std::uint32_t page = 0; page < trace.distinct_pages(); ++page) {
    const std::string_view name = lookup.table_of(PageId{page});
    const auto [number, is_new] = numbers.try_emplace(name, names_.size());
    if (is_new) names_.emplace_back(name.empty() ? "(no table)" : name);
    are_named_ = are_named_ || !name.empty();
    owners_[page] = number->second;
  }
}

}  // namespace poolbench
