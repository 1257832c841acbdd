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

std::optional<std::size_t> likeliest_address(const RowLayout& layout, const RowSample& sample) {
  const auto time = time_column(sample);
  const auto merit = [&](std::size_t at) {
    const ColumnSample& column = sample[at];
    const bool is_key = !column.is_numeric() || are_hashes(column.fields);
    const bool is_possible = (column.is_whole() || is_key) && !column.has_only_operations() &&
                             !column.has_reads_and_writes() &&
                             rank_of_name(layout, at, column.hint) != 0;
    // Time, key and size is the layout of most web caches' traces.
    const bool is_middle = sample.size() == 3 && time == 0U && at == 1 && column.distinct > 8 &&
                           !column.may_be_extent();
    // A block trace has the size beside the start.
    const auto has_size_at = [&](std::size_t other) {
      return other < sample.size() && sample[other].may_be_extent() && column.is_whole() &&
             column.distinct > 1 && column.distinct >= sample[other].distinct;
    };
    return std::tuple(is_possible, rank_of_name(layout, at, column.hint), at != time,
                      !column.is_flag(), is_middle, has_size_at(at + 1), has_size_at(at - 1),
                      column.distinct * (is_key ? 4 : 1), !column.may_be_extent());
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

// DiskSim's columns are time, device, sector, sectors, and a flag that is 1 for a read.
bool is_disksim(const RowLayout& layout, const RowSample& sample) {
  constexpr std::uint64_t kMostDevices = 256;
  return layout.separator == ' ' && sample.size() == 5 && time_column(sample) == 0U &&
         sample[1].is_whole() && sample[1].largest() < kMostDevices && sample[2].is_whole() &&
         sample[3].is_whole() && !sample[3].may_be_bytes() && sample[4].is_flag();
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
        (sample[at].may_be_bytes() || (sample[at].may_be_sectors() && sample[at].distinct <= 64));
  }
  if (!is_address(role)) {
    role = unit_named(layout.names[*chosen]) != 1 ? Role::kOffset
                                                  : address_role(sample[*chosen], has_extent);
  }
  layout.roles[*chosen] = role;
}

std::string guess_all_roles(RowLayout& layout, const RowSample& sample) {
  using enum Role;
  constexpr std::size_t kNarrowRow = 5;  // in a wider row, a column of 0 and 1 may mean anything
  if (is_disksim(layout, sample)) {
    layout.roles = {kIgnored, kVolume, kLbn, kSectors, kOperation};
    return "0";
  }
  guess_address(layout, sample);
  const auto address = layout.column_of(is_address);
  if (!address) return "";
  const auto time = time_column(sample);
  // Gives the role to the free column nearest the address that passes the test, right before left.
  const auto give = [&](Role role, auto test) {
    for (std::size_t step = 2; step < 2 * sample.size(); ++step) {
      const std::size_t at = step % 2 == 0 ? *address + step / 2 : *address - step / 2;
      if (at >= sample.size() || at == time || layout.roles[at] != kIgnored) continue;
      if (!test(sample[at])) continue;
      layout.roles[at] = role;
      return true;
    }
    return false;
  };
  if (layout.roles[*address] != kPage && !give(kSize, std::mem_fn(&ColumnSample::may_be_bytes)) &&
      layout.roles[*address] == kLbn) {
    give(kSectors, std::mem_fn(&ColumnSample::may_be_sectors));
  }
  if (!give(kOperation, std::mem_fn(&ColumnSample::has_only_operations)) &&
      !give(kOperation, std::mem_fn(&ColumnSample::has_operation_verbs)) &&
      (sample.size() <= kNarrowRow || layout.column_of(is_extent))) {
    give(kOperation, [](const ColumnSample& column) {
      return column.distinct == 2 &&
             std::ranges::all_of(column.fields, [](const std::string& field) {
               return is_among(lower(field), "0 1 true false 28 2a");
             });
    });
  }
  if (!give(kVolume, std::mem_fn(&ColumnSample::has_devices_or_paths)) &&
      (layout.column_of(is_extent) || sample.size() == 2)) {
    give(kVolume, [&](const ColumnSample& column) {
      return &column < &sample[*address] && column.is_whole() && column.largest() < 64;
    });
  }
  return "";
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
