#include "sources/delimited/csv_layout.hpp"

#include "sources/delimited/column_doubts.hpp"
#include "sources/delimited/column_sample.hpp"

namespace poolbench {
namespace {

template <class Test>
Words names_where(const RowLayout& layout, Test test) {
  Words names;
  for (std::size_t column = 0; column < layout.roles.size(); ++column) {
    if (test(layout.roles[column])) names.push_back(in_quotes(layout.names[column]));
  }
  return names;
}

RowLayout named_layout(const Probe& probe, const ColumnChoices& choices) {
  RowLayout found = find_header(probe, choices.names());
  if (is_engines_own_view(found)) {
    for (std::size_t at = 0; at < found.names.size(); ++at) {
      if (column_key(found.names[at]) == "blockid") found.roles[at] = Role::kIgnored;
    }
  }
  // If --columns gives only numbers, a header that is just a comment is disregarded.
  const bool is_overruled = !found.header_line && choices.are_all_numbers();
  return found.has_names && !is_overruled ? found : unnamed_layout(probe);
}

// If several columns have a role that passes the test, keeps the first and adds a question.
template <class Test>
void keep_one(RowLayout& layout, Test test, const char* what, Words& questions) {
  const Words rivals = names_where(layout, test);
  if (rivals.size() < 2) return;
  questions.push_back(std::string("cannot tell the ") + what + " column among " + join(rivals));
  const std::size_t first = layout.column_of(test).value();
  std::replace_if(layout.roles.begin() + first + 1, layout.roles.end(), test, Role::kIgnored);
}

}  // namespace

RowLayout csv_layout(const Probe& probe, const ReadOptions& options, ReadReport& report) {
  if (probe.lines.empty()) throw InputError("the trace is empty: it has no references");
  const ColumnChoices choices(options.columns);
  RowLayout layout = named_layout(probe, choices);
  std::vector<bool> is_marked;  // the remedy names these columns, even if they are ignored
  for (const Role role : layout.roles) is_marked.push_back(role != Role::kIgnored);
  std::vector<bool> is_settled = choices.apply(layout);
  const RowSample sample = sample_of(layout, probe.lines);
  layout.describe(probe.lines, report);

  Words questions;
  std::string writes;
  std::vector<bool> is_blank;
  const Words addresses = names_where(layout, is_address);
  if (addresses.size() != 1) {
    const auto any = [](Role /*role*/) { return true; };
    questions.push_back(layout.has_names
                            ? "cannot tell the page column among " +
                                  join(addresses.empty() ? names_where(layout, any) : addresses)
                            : "it has no header to say what its columns are");
    if (layout.has_names || !options.columns.empty()) {
      guess_address(layout, sample);
    } else {
      is_blank = guess_all_roles(layout, sample);
      is_marked.back() = std::ranges::count(sample.back().fields, "") != 0;  // rows may end early
    }
    if (!layout.column_of(is_address)) throw InputError(questions[0]);
  }
  if (layout.has_names) {
    Doubts doubts = judge_columns(layout, sample, choices, is_settled);
    if (addresses.size() == 1) questions = doubts.questions;
    writes = doubts.writes;
    is_blank = doubts.blanks;
    for (std::size_t at = 0; at < is_marked.size(); ++at) {
      is_marked[at] = is_marked[at] || doubts.columns[at] || is_settled[at];
    }
  }
  const bool by_page = layout.column_of(Role::kPage).has_value();
  for (Role& role : layout.roles) {
    if (by_page && is_extent(role) && role != Role::kCount) role = Role::kIgnored;
    if (!by_page && role == Role::kCount) throw InputError("count= goes only with page=");
  }
  keep_one(layout, is_extent, "size", questions);
  keep_one(
      layout, [](Role role) { return role == Role::kRepeat; }, "repeat", questions);
  if (questions.empty()) return layout;

  ReadOptions remedy = options;
  remedy.columns = columns_option(layout, is_marked, is_blank);
  layout.describe(probe.lines, report);
  for (std::size_t at = 0; at < is_blank.size(); ++at) {
    if (is_blank[at]) report.columns[at].role = "?";
  }
  if (remedy.writes.empty()) remedy.writes = writes;
  throw UnclearInput(join(questions, "; "), remedy);
}

}  // namespace poolbench
