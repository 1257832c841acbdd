#include "os/console.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>

#include "base/mutex.hpp"
#include "base/words.hpp"
#include "os/output_file.hpp"

namespace poolbench {
namespace {

Mutex terminal_mutex;
bool status_is_shown GUARDED_BY(terminal_mutex) = false;

void write_to_terminal(const std::string& text, bool is_status) {
  const Lock lock(terminal_mutex);
  if (status_is_shown) std::fputs("\r\x1b[K", stderr);
  std::fputs(text.c_str(), stderr);
  status_is_shown = is_status && !text.empty();
}

}  // namespace

void print(std::string_view text) { write_file("-", text); }

std::string printable_lines(std::string_view message) {
  std::string text;
  for (std::size_t end = 0; (end = message.find("\n  ")) != std::string_view::npos;) {
    text += printable(message.substr(0, end)) + "\n";
    message.remove_prefix(end + 1);
  }
  return text + printable(message);
}

void print_note(std::string_view message) {
  write_to_terminal("note: " + printable(message) + "\n", false);
}

void print_note(std::string_view message, std::string_view command) {
  write_to_terminal("note: " + printable(message) + "\n  " + printable(command) + "\n", false);
}

void print_error(std::string_view message) {
  write_to_terminal("poolbench: " + printable_lines(message) + "\n", false);
}

void show_status(std::string_view line) {
  winsize size{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0) return;
  const std::size_t width = size.ws_col == 0 ? 80 : size.ws_col;
  write_to_terminal(printable(line).substr(0, width - 1), true);
}

}  // namespace poolbench
