#include "sources/delimited/column_sample.hpp"

#include <algorithm>
#include <tuple>

#include "sources/toolkit/probe.hpp"

namespace poolbench {
namespace {

// Guesses which of the first two columns is the time. If just one column varies, it is the page.
std::optional<std::size_t> time_column(const RowSample& sample) {
  const auto varies = [](const ColumnSample& each) {
    return each.distinct > 1 && !each.is_flag() && !each.has_only_operations();
  };
  if (std::ranges::count_if(sample, varies) < 2) return std::nullopt;
  for (std::size_t at = 0; at < std::min<std::size_t>(sample.size(), 2); ++at) {
    const ColumnSample& column = sample[at];
    if (column.is_numeric() && !column.is_whole() && !are_hashes(column.fields)) return at;
    if (column.is_clock() || (varies(column) && std::ranges::is_sorted(column.numbers) &&
                              column.is_whole() && at == 0)) {
      return at;
    }
  }
  return std::nullopt;
}

int rank_of_name(const RowLayout& layout, std::size_t at, NameHint hint) {
  // PostgreSQL's and InnoDB's block_id is a slot, and the page's number stands beside it.
  if (is_address(layout.roles[at])) return column_key(layout.names[at]) == "blockid" ? 3 : 4;
  if (layout.roles[at] != Role::kIgnored) return 0;
  if (hint >= NameHint::kKey && hint <= NameHint::kSector) return 3;
  return hint == NameHint::kNone ? 2 : (hint == NameHint::kVolume ? 1 : 0);
}

// Without a name to vouch for it, a column of words or phrases is no column of pages.
bool may_hold_pages(const ColumnSample& column) {
  const auto is_page = [](const std::string& field) {
    return field.find_first_of("0123456789") != std::string::npos &&
           field.find(' ') == std::string::npos;
  };
  return 2 * std::ranges::count_if(column.fields, is_page) > std::ssize(column.fields);
}

std::optional<std::size_t> likeliest_address(const RowLayout& layout, const RowSample& sample) {
  const auto time = time_column(sample);
  const auto merit = [&](std::size_t at) {
    const ColumnSample& column = sample[at];
    const bool is_key = !column.is_numeric() || are_hashes(column.fields);
    const bool is_possible = (column.is_whole() || is_key) && !column.has_only_operations() &&
                             !column.has_reads_and_writes() &&
                             rank_of_name(layout, at, column.hint) != 0 &&
                             (layout.has_names || may_hold_pages(column));
    // Time, key and size is the layout of most web caches' traces.
    const bool is_middle = sample.size() == 3 && time == 0U && at == 1 && column.distinct > 8 &&
                           !column.may_be_extent();
    // A block trace has the size beside the start.
    const auto has_size_at = [&](std::size_t other) {
      return other < sample.size() && sample[other].may_be_extent() && column.is_whole() &&
             column.distinct > 1 && column.distinct >= sample[other].distinct;
    };
    return std::tuple(is_possible, rank_of_name(layout, at, column.hint), at != time,
                      !column.has_fractions(), !column.is_flag(), is_middle, has_size_at(at + 1),
                      has_size_at(at - 1), column.distinct * (is_key ? 4 : 1),
                      !column.may_be_extent());
  };
  std::size_t best = 0;
  for (std::size_t at = 1; at < sample.size(); ++at) {
    if (merit(at) > merit(best)) best = at;
  }
  return std::get<0>(merit(best)) ? std::optional(best) : std::nullopt;
}

Role address_role(const ColumnSample& column, bool has_extent) {
  if (column.hint == NameHint::kKey) return Role::kPage;
  const bool is_named_address = column.hint == NameHint::kOffset && !column.is_whole();
  if (column.hint != NameHint::kPage && (is_named_address || are_addresses(column.fields, true))) {
    return Role::kAddress;
  }
  if (!column.is_whole()) return Role::kPage;
  if (column.hint == NameHint::kSector) return Role::kLbn;
  if (column.counts_in(kSectorBytes)) return Role::kOffset;
  if (column.hint == NameHint::kOffset && !(has_extent && column.counts_in(8)))
    return Role::kOffset;
  if (has_extent) return Role::kLbn;
  return column.hint != NameHint::kPage && are_decimal_addresses(column.fields) ? Role::kOffset
                                                                                : Role::kPage;
}

bool cannot_matter(const ColumnSample& column, bool may_be_time) {
  const auto is_outcome = [](const std::string& field) {
    return is_among(lower(field), "hit miss");
  };
  if (column.distinct == 1)
    return column.largest() == 0;  // any other number may be a size or a write
  return column.has_fractions() || (may_be_time && !column.is_whole()) ||
         (column.is_clock() && (may_be_time || column.largest() > kSectorBytes)) ||
         std::ranges::all_of(column.fields, is_outcome) ||
         (!column.is_numeric() && std::ranges::count(column.fields, "") != 0);  // a payload
}

}  // namespace

void guess_address(RowLayout& layout, const RowSample& sample) {
  const auto chosen = likeliest_address(layout, sample);
  if (!chosen) return;
  Role role = layout.roles[*chosen];
  std::ranges::replace_if(layout.roles, is_address, Role::kIgnored);
  bool has_extent = false;
  for (std::size_t at = 0; at < sample.size(); ++at) {
    const bool is_near = layout.has_names || (at + 2 >= *chosen && at <= *chosen + 2);
    has_extent |=
        at != *chosen && is_near && sample[at].hint != NameHint::kHarmless &&
        (layout.has_names || !sample[at].has_fractions()) &&
        (sample[at].may_be_bytes() || (sample[at].may_be_sectors() && sample[at].distinct <= 64));
  }
  if (!is_address(role)) {
    role = unit_named(layout.names[*chosen]) != 1 ? Role::kOffset
                                                  : address_role(sample[*chosen], has_extent);
  }
  layout.roles[*chosen] = role;
}

std::vector<bool> guess_all_roles(RowLayout& layout, const RowSample& sample) {
  using enum Role;
  guess_address(layout, sample);
  const auto address = layout.column_of(is_address);
  if (!address) return {};
  const auto time = time_column(sample);
  // Gives the role to the free column nearest the address that passes the test, right before left.
  const auto give = [&](Role role, auto test) {
    for (std::size_t step = 2; step < 2 * sample.size(); ++step) {
      const std::size_t at = step % 2 == 0 ? *address + step / 2 : *address - step / 2;
      if (at >= sample.size() || at == time || layout.roles[at] != kIgnored) continue;
      if (sample[at].has_fractions() || !test(sample[at])) continue;
      layout.roles[at] = role;
      return true;
    }
    return false;
  };
  if (layout.roles[*address] != kPage && !give(kSize, std::mem_fn(&ColumnSample::may_be_bytes)) &&
      layout.roles[*address] == kLbn) {
    give(kSectors, std::mem_fn(&ColumnSample::may_be_sectors));
  }
  if (!give(kOperation, std::mem_fn(&ColumnSample::has_only_operations))) {
    give(kOperation, std::mem_fn(&ColumnSample::has_operation_verbs));
  }
  give(kVolume, std::mem_fn(&ColumnSample::has_devices_or_paths));

  std::vector<bool> is_blank(sample.size());
  bool may_be_extent = false;
  for (std::size_t at = 0; at < sample.size(); ++at) {
    is_blank[at] = layout.roles[at] == kIgnored && !cannot_matter(sample[at], at == time);
    may_be_extent = may_be_extent || (is_blank[at] && sample[at].largest() > 1);
  }
  // Beside a number that may be its size, nothing tells the unit of the address.
  if (may_be_extent && !layout.column_of(is_extent) && layout.roles[*address] != kAddress)
    is_blank[*address] = true;
  return is_blank;
}

std::size_t count_adjacent_rows(const ColumnSample& starts, std::uint64_t start_unit,
                                const ColumnSample& sizes, std::uint64_t size_unit) {
  if (starts.numbers.size() != sizes.numbers.size()) return 0;
  std::size_t count = 0;
  for (std::size_t row = 1; row < starts.numbers.size(); ++row) {
    const std::uint64_t step = starts.numbers[row] - starts.numbers[row - 1];
    count += step != 0 && step * start_unit == sizes.numbers[row - 1] * size_unit ? 1 : 0;
  }
  return count;
}

}  // namespace poolbench
