#include "base/text_grid.hpp"

#include <algorithm>

namespace poolbench {
namespace {

std::size_t display_width(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(
      text, [](char byte) { return (static_cast<unsigned char>(byte) & 0xc0U) != 0x80; }));
}

}  // namespace

std::vector<std::size_t> TextGrid::used_columns() const {
  std::vector<std::size_t> used;
  for (std::size_t column = 0; column < headings_.size(); ++column) {
    const auto fills = [&](const Words& row) {
      return column < row.size() && !row[column].empty();
    };
    if (std::ranges::any_of(rows_, fills)) used.push_back(column);
  }
  return used;
}

std::string TextGrid::plain() const {
  std::vector<Words> lines(1);
  for (const Heading& heading : headings_) lines[0].push_back(heading.text);
  lines.insert(lines.end(), rows_.begin(), rows_.end());
  const auto runs_on = [&](const Words& line, std::size_t column) {
    return line.size() < headings_.size() && column + 1 == line.size();
  };

  std::vector<std::size_t> widths(headings_.size());
  for (Words& line : lines) {
    for (std::size_t column = 0; column < line.size(); ++column) {
      line[column] = printable(line[column]);
      if (runs_on(line, column)) continue;
      widths[column] = std::max(widths[column], display_width(line[column]));
    }
  }
  std::string text;
  const std::vector<std::size_t> columns = used_columns();
  for (const Words& line : lines) {
    for (const std::size_t column : columns) {
      if (column >= line.size()) break;
      const std::string padding(
          runs_on(line, column) ? 0 : widths[column] - display_width(line[column]), ' ');
      const bool left = headings_[column].align == Align::kLeft;
      text += "  " + (left ? line[column] + padding : padding + line[column]);
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

std::string TextGrid::markdown() const {
  const std::vector<std::size_t> columns = used_columns();
  std::string text;
  const auto add_line = [&](auto entry) {
    for (const std::size_t column : columns) text += "| " + entry(column) + " ";
    text += "|\n";
  };
  add_line([&](std::size_t column) { return markdown_text(headings_[column].text); });
  add_line([&](std::size_t column) {
    return std::string(headings_[column].align == Align::kLeft ? "---" : "--:");
  });
  for (const Words& row : rows_) {
    add_line([&](std::size_t at) { return at < row.size() ? markdown_text(row[at]) : ""; });
  }
  return text;
}

std::string markdown_text(std::string_view text) {
  std::string result;
  for (const char letter : printable(text)) {
    if (letter == '<' || letter == '>' || letter == '&') {
      result += letter == '&' ? "&amp;" : (letter == '<' ? "&lt;" : "&gt;");
      continue;
    }
    if (std::string_view("\\`*_[]|$~#@!").find(letter) != std::string_view::npos) result += '\\';
    result += letter;
  }
  return result;
}

std::string in_double_quotes(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string csv_text(std::string_view text) {
  std::string entry = printable(text);
  const std::size_t first = entry.find_first_not_of(' ');
  if (first != std::string::npos && entry.find_first_of("=+-@'") == first) entry.insert(0, "'");
  return entry.find_first_of("\",;#|") == std::string::npos ? entry : in_double_quotes(entry);
}

}  // namespace poolbench
