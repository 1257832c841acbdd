#include "sources/bytes/input.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "poolbench/error.hpp"

namespace poolbench {
namespace {

constexpr std::size_t kMagicBytes = 1024;
// Of a trace that is written while an engine runs, and so may end anywhere.
constexpr std::string_view kStreamStart = "# poolbench text\n# poolbench.stream = open\n";

class MemorySource final : public ByteSource {
 public:
  explicit MemorySource(std::string bytes) : bytes_(std::move(bytes)) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t count = bytes_.copy(buffer.data(), buffer.size(), done_);
    done_ += count;
    return count;
  }
  [[nodiscard]] std::size_t most_bytes() const override { return bytes_.size(); }

 private:
  std::string bytes_;
  std::size_t done_ = 0;
};

// Byte-order marks turn up inside files that were joined, and DOS programs end a file with Ctrl-Z.
std::string_view without_marks(std::string_view line) {
  while (line.starts_with(kByteOrderMark)) line.remove_prefix(kByteOrderMark.size());
  if (line.ends_with('\x1a')) line.remove_suffix(1);
  return line;
}

}  // namespace

Input::Input(std::string name, std::unique_ptr<ByteSource> source)
    : name_(std::move(name)), bytes_(nullptr) {
  try {
    bytes_ = unwrap(std::move(source), name_, report_);
    if (bytes_.peek(kStreamStart.size()).starts_with(kStreamStart))
      bytes_ = whole_lines(std::move(bytes_));
  } catch (const InputError& error) {
    throw InputError(place() + ": " + error.what());
  }
}

Input Input::open(const std::string& path, ReadListener listener) try {
  File file = path == "-" ? File(fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0), "standard input")
                          : File::open(path, O_RDONLY);
  if (S_ISDIR(file.status().st_mode)) throw InputError(path + " is a folder, not a file");
  std::string name = file.name();
  return {std::move(name), file_source(std::move(file), std::move(listener))};
} catch (const IoError& error) {
  throw InputError(error.what());
}

Input Input::from_bytes(std::string name, std::string bytes) {
  return {std::move(name), std::make_unique<MemorySource>(std::move(bytes))};
}

std::string Input::place() const {
  if (is_text_) return fmt::format("{}, line {}", name_, std::max<std::uint64_t>(line_number_, 1));
  return fmt::format("{}, offset {}", name_, bytes_.offset());
}

void Input::skip(std::string_view kind) {
  auto found = report_.skipped.find(kind);
  if (found == report_.skipped.end()) found = report_.skipped.emplace(kind, 0).first;
  ++found->second;
}

void Input::expect_text() {
  if (std::exchange(is_text_, true)) return;
  report_.encoding = wide_encoding_of(bytes_.peek(kMagicBytes));
  if (!report_.encoding.empty()) bytes_ = as_utf8(std::move(bytes_), report_.encoding);
}

std::optional<std::string_view> Input::next_line() {
  constexpr std::size_t kLongestEnd = 3;  // \r\r\n, where a program added a \r twice
  ++line_number_;
  for (std::size_t wanted = kLongestEnd;;) {
    const std::string_view text = bytes_.peek(wanted);
    const auto is_end = [](char letter) { return letter == '\n' || letter == '\r'; };
    const auto length =
        static_cast<std::size_t>(std::find_if(text.begin(), text.end(), is_end) - text.begin());
    if (length > kLongestLine) throw InputError("the line is over 16 MiB long");
    if (length + kLongestEnd > text.size() && text.size() >= wanted) {
      wanted = 2 * length + kLongestEnd;
      continue;
    }
    if (text.empty()) break;
    const std::string_view end = text.substr(length);
    const std::size_t end_size = end.starts_with("\r\n") ? 2 : (end.starts_with("\r\r\n") ? 3 : 1);
    bytes_.consume(length + std::min(end_size, end.size()));
    ended_in_newline_ = end.substr(0, end_size).ends_with('\n');
    return without_marks(text.substr(0, length));
  }
  --line_number_;
  return std::nullopt;
}

std::string read_text_file(const std::string& path) {
  Input input = Input::open(path);
  try {
    input.expect_text();
    std::string text;
    while (const auto line = input.next_line()) {
      if (line->find('\0') != std::string_view::npos) throw InputError("it is not a text file");
      text += to_utf8(*line) + '\n';
    }
    return text;
  } catch (const InputError& error) {
    throw InputError(input.place() + ": " + error.what());
  }
}

}  // namespace poolbench
