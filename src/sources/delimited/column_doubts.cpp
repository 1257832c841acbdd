#include "sources/delimited/column_doubts.hpp"

#include <algorithm>

#include "sources/delimited/operations.hpp"

namespace poolbench {
namespace {

// Offsets probably count sectors if the sizes are multiples of 512 and the offsets are not, and the
// offsets are multiples of 8 or make more requests adjacent when they are read as sectors.
bool offsets_look_like_sectors(const ColumnSample& offsets, const ColumnSample& sizes) {
  constexpr std::size_t kEnoughRows = 3;
  if (!sizes.may_be_bytes() || offsets.counts_in(kSectorBytes)) return false;
  const auto is_aligned = [](std::uint64_t offset) { return offset % 8 == 0; };
  return (offsets.numbers.size() >= kEnoughRows && offsets.largest() != 0 &&
          std::ranges::all_of(offsets.numbers, is_aligned)) ||
         count_adjacent_rows(offsets, kSectorBytes, sizes, 1) >
             count_adjacent_rows(offsets, 1, sizes, 1);
}

bool sizes_look_like_sectors(const ColumnSample& sizes) {
  return sizes.largest() != 0 && !sizes.counts_in(kSectorBytes);
}

bool has_one_of(const RowLayout& layout, std::string_view keys) {
  return std::ranges::any_of(layout.names,
                             [&](const auto& name) { return is_among(column_key(name), keys); });
}

class ColumnJudge {
 public:
  ColumnJudge(RowLayout& layout, const RowSample& sample, const ColumnChoices& choices,
              const std::vector<bool>& is_settled)
      : layout_(layout),
        sample_(sample),
        choices_(choices),
        is_settled_(is_settled),
        address_(layout.column_of(is_address).value()),
        doubts_{.columns = std::vector<bool>(sample.size()),
                .blanks = std::vector<bool>(sample.size())} {}

  Doubts judge() {
    recognise_tools();
    if (is_engines_own_view(layout_)) {
      judge_operations();
      return doubts_;
    }
    for_each_open_column(&ColumnJudge::judge_as_address);
    if (by_page()) judge_size_beside_page();
    judge_operations();
    for_each_open_column(&ColumnJudge::judge_by_name);
    if (!choices_.speaks_for(Role::kPage) || !by_page()) {
      for_each_open_column(&ColumnJudge::judge_by_values);
    }
    if (!choices_.speaks_for(Role::kSize)) judge_units();
    return doubts_;
  }

 private:
  [[nodiscard]] bool by_page() const { return layout_.roles[address_] == Role::kPage; }
  [[nodiscard]] const ColumnSample& where() const { return sample_[address_]; }
  [[nodiscard]] bool has(Role role) const { return layout_.column_of(role).has_value(); }
  [[nodiscard]] bool has_column(std::string_view key) const { return has_one_of(layout_, key); }
  [[nodiscard]] std::string key_of(std::size_t at) const { return column_key(layout_.names[at]); }
  [[nodiscard]] bool name_holds(std::size_t at, std::string_view part) const {
    return key_of(at).find(part) != std::string::npos;
  }
  [[nodiscard]] bool is_open(std::size_t at) const {
    return layout_.roles[at] == Role::kIgnored && !is_settled_[at] && !doubts_.columns[at] &&
           at != layout_.object_size &&
           !(sample_[at].hint == NameHint::kCount && sample_[at].counts_uses_of(where()));
  }
  void for_each_open_column(void (ColumnJudge::*judge_one)(std::size_t)) {
    for (std::size_t at = 0; at < sample_.size(); ++at) {
      if (is_open(at)) (this->*judge_one)(at);
    }
  }

  void ask(std::size_t at, const char* question, Role likeliest) {
    doubts_.questions.push_back(in_quotes(layout_.names[at]) + " " + question);
    doubts_.columns[at] = true;
    doubts_.blanks[at] = likeliest == Role::kIgnored;
    layout_.roles[at] = likeliest;
  }

  // iosnoop's BLOCK is a sector. Tencent's offset and size count sectors, though named like bytes.
  void recognise_tools() {
    if (choices_.speaks_for(Role::kPage)) return;
    if (key_of(address_) == "block" && has_column("comm") && has_column("dev") &&
        has_column("bytes")) {
      layout_.roles[address_] = Role::kLbn;
    }
    const auto size = layout_.column_of(Role::kSize);
    if (size && !choices_.speaks_for(Role::kSize) && has_column("offset") && has_column("iotype") &&
        has_column("volumeid") && !by_page()) {
      ask(*size, "and the offset may count sectors, as in Tencent's traces", Role::kSectors);
      layout_.roles[address_] = Role::kLbn;
    }
  }

  // For when the page column really names a file or an object, and column `at` a place inside it.
  void move_address_to(std::size_t at, const char* question, Role role) {
    if (!choices_.speaks_for(Role::kVolume) && !where().is_whole()) {
      // An object's name is the same on every host that asks for it.
      for (std::size_t other = 0; other < sample_.size(); ++other) {
        if (!key_of(other).starts_with("host") || is_settled_[other]) continue;
        layout_.roles[other] = Role::kIgnored;
        doubts_.columns[other] = true;
      }
    }
    layout_.roles[std::exchange(address_, at)] = Role::kVolume;
    ask(at, question, role);
  }

  void judge_as_address(std::size_t at) {
    const ColumnSample& column = sample_[at];
    if (choices_.speaks_for(Role::kPage) || !column.is_whole()) return;
    const bool is_object = where().hint == NameHint::kKey || !where().is_whole();
    const bool splits_pages = by_page() && where().is_split_by(column);
    if (column.hint == NameHint::kOffset || column.hint == NameHint::kSector) {
      const bool is_large = column.largest() >= kDefaultPageSize;
      if (by_page() && (is_object || (is_large && splits_pages))) {
        move_address_to(at, "may be an offset inside the object",
                        column.hint == NameHint::kOffset ? Role::kOffset : Role::kLbn);
      } else if (is_large || !by_page()) {
        ask(at, "may be an offset", Role::kIgnored);
      }
    } else if (column.hint == NameHint::kPage) {
      if (by_page() && is_object) return move_address_to(at, "may be a block number", Role::kPage);
      ask(at, "may be a block number", Role::kIgnored);
    }
  }

  // Beside an object's key, a size is that object's, and each row is one page. Beside a block
  // number, it may be the length of a range.
  void judge_size_beside_page() {
    for (std::size_t at = 0; at < sample_.size(); ++at) {
      if (layout_.roles[at] != Role::kSize && layout_.roles[at] != Role::kSectors) continue;
      const ColumnSample& size = sample_[at];
      const Role named = std::exchange(layout_.roles[at], Role::kIgnored);
      if (named == Role::kSize) layout_.object_size = at;
      if (choices_.speaks_for(Role::kPage) || choices_.speaks_for(Role::kSize) ||
          where().hint == NameHint::kKey || !where().is_whole() || !size.is_whole() ||
          layout_.column_of(is_extent)) {
        continue;
      }
      const bool is_block = !name_holds(address_, "page");
      const bool is_in_sectors = is_block && where().counts_in(8) && where().distinct > 1;
      if (named == Role::kSectors || (is_in_sectors && size.may_be_sectors())) {
        layout_.roles[address_] = Role::kLbn;
        ask(at, "may count sectors", Role::kSectors);
      } else if (is_block && size.may_be_bytes() && (size.distinct > 1 || is_in_sectors)) {
        layout_.roles[address_] = Role::kLbn;
        ask(at, "may be the size of a range that starts at a sector", Role::kSize);
      } else if (size.largest() > 1 && size.largest() < kSectorBytes && !name_holds(at, "bytes")) {
        ask(at, "may count pages", Role::kCount);
      }
    }
  }

  void judge_operations() {
    if (choices_.speaks_for(Role::kOperation)) return;
    std::vector<std::size_t> named;
    std::vector<std::size_t> by_values;
    for (std::size_t at = 0; at < sample_.size(); ++at) {
      if (layout_.roles[at] == Role::kOperation) named.push_back(at);
      if (is_open(at) && sample_[at].has_only_operations()) by_values.push_back(at);
    }
    const auto has_words = [&](std::size_t at) { return sample_[at].has_only_operations(); };
    if (by_values.empty() || std::ranges::any_of(named, has_words)) {
      if (named.size() < 2) return;
    } else {
      layout_.roles[by_values[0]] = Role::kOperation;
      for (std::size_t more = 1; more < by_values.size(); ++more) {
        ask(by_values[more], "may be the operation", Role::kIgnored);
      }
    }
    // If another column holds the real operations, a column named "type" holds something else.
    if (by_values.empty() && std::ranges::none_of(named, has_words)) return;
    for (const std::size_t at : named) {
      const auto is_word = [](const std::string& field) {
        return !looks_numeric(field) && meaning_of(field, {}).has_value();
      };
      const bool is_flag = sample_[at].hint == NameHint::kWriteFlag;
      if (is_flag || std::ranges::all_of(sample_[at].fields, is_word)) continue;
      refuse_stages(at);
      ask(at, "does not hold operations", Role::kIgnored);
      doubts_.blanks[at] = false;
    }
  }

  void refuse_stages(std::size_t at) const {
    const auto has_value = [&](const char* value) {
      return std::ranges::count(sample_[at].fields, value) != 0;
    };
    if (!has_value("C") || !(has_value("Q") || has_value("D"))) return;
    throw InputError(in_quotes(layout_.names[at]) +
                     " holds blktrace's stages, so each request has several rows; keep only the "
                     "rows of one stage, Q or D");
  }

  void ask_about_size(std::size_t at, bool counts_units) {
    if (choices_.speaks_for(Role::kSize)) return;
    if (by_page()) {
      if (counts_units)
        ask(at, "may count pages",
            has(Role::kCount) || !where().is_whole() ? Role::kIgnored : Role::kCount);
      return;
    }
    const bool is_sectors = layout_.roles[address_] == Role::kLbn
                                ? counts_units || sizes_look_like_sectors(sample_[at])
                                : counts_units && !sample_[at].may_be_bytes();
    const Role role =
        is_sectors && unit_named(layout_.names[at]) == 1 ? Role::kSectors : Role::kSize;
    ask(at, "may be the size", layout_.column_of(is_extent) ? Role::kIgnored : role);
  }

  void ask_about_operation(std::size_t at) {
    if (choices_.speaks_for(Role::kOperation) || has(Role::kOperation)) return;
    // If every row has the same numeric code, nothing shows whether it means read or write.
    const bool is_one_code = sample_[at].distinct == 1 && sample_[at].hint < NameHint::kWriteFlag &&
                             sample_[at].is_whole();
    ask(at, "may be the operation", is_one_code ? Role::kIgnored : Role::kOperation);
    if (sample_[at].hint == NameHint::kReadFlag) doubts_.writes = "0,f*,n*";
  }

  void ask_about(std::size_t at, Role role, const char* question) {
    if (choices_.speaks_for(role)) return;
    // A count that is the same at each use of a page may be the page's total.
    const bool may_be_total = where().distinct < where().fields.size()
                                  ? sample_[at].distinct > 1 && !where().is_split_by(sample_[at])
                                  : sample_[at].is_flag();
    ask(at, question, role == Role::kRepeat && (has(role) || may_be_total) ? Role::kIgnored : role);
  }

  void judge_by_name(std::size_t at) {
    using enum NameHint;
    const ColumnSample& column = sample_[at];
    const bool has_two_values = std::ranges::all_of(column.fields, [](const std::string& field) {
      return meaning_of(field, Vocabulary::kWriteFlag).has_value();
    });
    const bool lacks_size = !by_page() && !layout_.column_of(is_extent);
    if (column.hint == kHarmless ? column.has_reads_and_writes() : column.has_operation_verbs()) {
      return ask_about_operation(at);
    }
    // Beside an engine's own number for the file, a table's name adds nothing.
    if (column.hint == kVolume && !column.is_whole() &&
        (has_column("space") || has_column("relfilenode")))
      return;
    const bool owns_addresses = layout_.roles[address_] == Role::kAddress && column.distinct > 1 &&
                                is_among(key_of(at), "pid tgid process proc processid");
    if (column.hint == kVolume || (column.hint == kKey && !by_page()) || owns_addresses) {
      return ask_about(at, Role::kVolume, "may be a volume");
    }
    if (column.hint >= kKind && !column.fields.empty()) {
      const bool is_code =
          column.hint == kOperation ||
          (column.hint == kKind && (column.is_whole() || column.fields[0].size() == 1));
      if (has_two_values || (is_code && column.distinct <= 16)) return ask_about_operation(at);
    }
    if (!column.is_whole()) return;
    if (column.hint == kSize && by_page() && where().hint != kKey && column.distinct > 1 &&
        column.may_be_bytes() && !layout_.object_size) {
      layout_.object_size = at;
    }
    if (column.hint == kSize || column.hint == kUnits) ask_about_size(at, column.hint == kUnits);
    if (column.hint == kEnd && lacks_size && !choices_.speaks_for(Role::kSize)) {
      ask(at, "may be where the range ends", Role::kEnd);
    }
    if (column.hint != kCount || column.largest() == 0) return;
    if (lacks_size && column.may_be_extent()) return ask_about_size(at, false);
    const bool is_block = by_page() && key_of(address_).starts_with("bl") && where().is_whole() &&
                          key_of(at) == "count";
    if (is_block) return ask_about_size(at, true);
    // Repeat counts are mostly small.
    if (*std::ranges::min_element(column.numbers) < 100) {
      ask_about(at, Role::kRepeat, "may repeat the row");
    } else if (where().hint != kKey || where().is_split_by(column)) {
      ask(at, "may repeat the row", Role::kIgnored);
    }
  }

  void judge_by_values(std::size_t at) {
    const ColumnSample& column = sample_[at];
    // Skip a column that its name settled. A flag's name counts only if the values are flags.
    if (column.hint > NameHint::kKey ? column.hint < NameHint::kWriteFlag
                                     : column.hint == NameHint::kHarmless)
      return;
    if (column.hint >= NameHint::kWriteFlag && column.is_flag()) return;
    if (column.has_devices_or_paths()) return ask_about(at, Role::kVolume, "may be a volume");
    if (!by_page() && !layout_.column_of(is_extent) && column.distinct <= where().distinct &&
        column.may_be_extent()) {
      return ask_about_size(at, false);
    }
    if (choices_.speaks_for(Role::kPage)) return;
    if (column.distinct == 1) layout_.constant_columns.push_back(at);
    if (column.distinct < 2) return;
    const bool splits_pages = where().is_split_by(column);
    if (!column.is_whole()) {
      if (is_among(lower(column.fields[0]), "t f") && !has(Role::kOperation))
        return ask_about_operation(at);
      const bool is_outcome = is_among(lower(column.fields[0]), "hit miss true false yes no ok");
      if (splits_pages && !column.is_numeric() && !is_outcome &&
          column.distinct * 3 <= column.fields.size() * 2) {
        ask_about(at, Role::kVolume, "may be a volume");
      }
      return;
    }
    if (by_page() && splits_pages && column.counts_in(kSectorBytes)) {
      return move_address_to(at, "may be an offset inside the object", Role::kOffset);
    }
    if (column.is_clock() && where().distinct > 1) return;
    const auto ones = std::ranges::count(column.numbers, 1U);
    if (column.is_flag() && !has(Role::kOperation)) {
      ask_about_operation(at);
    } else if (std::ranges::count(column.numbers, 0U) == 0 &&
               ones * 2 > std::ssize(column.numbers)) {
      ask_about(at, Role::kRepeat, "may repeat the row");
    } else if (column.distinct <= where().distinct && column.largest() < kSectorBytes) {
      ask_about(at, Role::kVolume, "may be a volume");
    } else if (splits_pages || where().hint != NameHint::kKey) {  // a key may have a size
      ask(at, "may be a size, a block number or a volume", Role::kIgnored);
    }
  }

  // A header seldom names the unit, and sectors taken for bytes give plausible numbers.
  void judge_units() {
    const auto size = layout_.column_of(Role::kSize);
    if (!size || doubts_.columns[*size]) return;
    if (layout_.roles[address_] == Role::kLbn && !name_holds(*size, "byte") &&
        sizes_look_like_sectors(sample_[*size])) {
      ask(*size, "may count bytes or sectors", Role::kSectors);
    }
    if (layout_.roles[address_] == Role::kOffset && !name_holds(address_, "byte") &&
        unit_named(layout_.names[address_]) == 1 && !choices_.speaks_for(Role::kOffset) &&
        offsets_look_like_sectors(where(), sample_[*size])) {
      ask(address_, "may count bytes or sectors", Role::kLbn);
    }
  }

  RowLayout& layout_;
  const RowSample& sample_;
  const ColumnChoices& choices_;
  const std::vector<bool>& is_settled_;
  std::size_t address_;
  Doubts doubts_;
};

}  // namespace

bool is_engines_own_view(const RowLayout& layout) {
  return (has_one_of(layout, "relblocknumber") && has_one_of(layout, "startlsn bufferid")) ||
         (has_one_of(layout, "space") && has_one_of(layout, "pagenumber") &&
          has_one_of(layout, "poolid"));
}

Doubts judge_columns(RowLayout& layout, const RowSample& sample, const ColumnChoices& choices,
                     const std::vector<bool>& is_settled) {
  return ColumnJudge(layout, sample, choices, is_settled).judge();
}

Words warnings_on_roles(const RowLayout& layout, const RowSample& sample) {
  Words warnings;
  const auto warn = [&](std::size_t at, const char* looks, Role likelier) {
    warnings.push_back("the values of column " + std::to_string(at + 1) + " look like " + looks +
                       "; if they are, give --columns " + name_of(likelier) + "=" +
                       std::to_string(at + 1));
  };
  const std::size_t address = layout.column_of(is_address).value();
  const bool is_lbn = layout.roles[address] == Role::kLbn;
  const bool is_offset =
      layout.roles[address] == Role::kOffset && unit_named(layout.names[address]) == 1;
  if (const auto size = layout.column_of(Role::kSize);
      size && unit_named(layout.names[*size]) == 1) {
    const ColumnSample& sizes = sample[*size];
    const bool are_both_sectors = is_offset && sizes.may_be_sectors() && sizes.distinct > 1 &&
                                  !sample[address].counts_in(kSectorBytes) &&
                                  sample[address].counts_in(8);
    if ((is_lbn && sizes_look_like_sectors(sizes)) || are_both_sectors) {
      warn(*size, "sectors", Role::kSectors);
    }
    if (are_both_sectors || (is_offset && offsets_look_like_sectors(sample[address], sizes))) {
      warn(address, "sectors", Role::kLbn);
    }
  }
  const auto sectors = layout.column_of(Role::kSectors);
  if (sectors && sample[*sectors].counts_in(kDefaultPageSize)) warn(*sectors, "bytes", Role::kSize);
  if (is_lbn && sample[address].distinct > 2 && sample[address].counts_in(kDefaultPageSize)) {
    warn(address, "bytes", Role::kOffset);
  }
  for (std::size_t at = 0; at < sample.size() && !layout.column_of(Role::kOperation); ++at) {
    if (!layout.has_names && layout.roles[at] == Role::kIgnored &&
        sample[at].has_only_operations()) {
      warn(at, "operations", Role::kOperation);
    }
  }
  return warnings;
}

}  // namespace poolbench
