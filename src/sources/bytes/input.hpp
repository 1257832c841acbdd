// Every trace, experiment file and SQL file is read through Input, which hides compression,
// encodings and line ends from its callers.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "sources/bytes/byte_source.hpp"
#include "trace/read_report.hpp"

namespace poolbench {

/// Its errors give only the cause, so the caller catches them and adds place().
class Input {
 public:
  static constexpr std::size_t kLongestLine = std::size_t{16} << 20U;

  /// The path "-" is standard input. Unlike other errors, those from open() name the file.
  static Input open(const std::string& path, ReadListener listener = {});
  static Input from_bytes(std::string name, std::string bytes);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// "name, line 7" or "name, offset 48".
  [[nodiscard]] std::string place() const;
  ReadReport& report() { return report_; }
  void skip(std::string_view kind);

  ByteBuffer& bytes() { return bytes_; }
  /// Decodes UTF-16 and UTF-32 from here on. Call it before reading lines.
  void expect_text();

  /// The next line, without its end or a byte-order mark. The view lasts until the next read.
  std::optional<std::string_view> next_line();
  [[nodiscard]] std::uint64_t line_number() const { return line_number_; }
  /// Whether the last line that was read ended in LF or CRLF, rather than CR.
  [[nodiscard]] bool ended_in_newline() const { return ended_in_newline_; }
  /// For a reader that has looked ahead, or has taken lines straight from bytes().
  void set_line_number(std::uint64_t number) { line_number_ = number; }

 private:
  Input(std::string name, std::unique_ptr<ByteSource> source);

  std::string name_;
  ByteBuffer bytes_;
  ReadReport report_;
  bool is_text_ = false;
  bool ended_in_newline_ = false;
  std::uint64_t line_number_ = 0;
};

/// Takes off compression and archives of one file, in any order, and names them in the report. An
/// archive of several files is refused here. Only if it comes from a pipe and its first file is
/// over 16 MiB is it refused later, at the end of that file.
ByteBuffer unwrap(std::unique_ptr<ByteSource> source, std::string path, ReadReport& report);

/// A whole experiment or SQL file as UTF-8, with \n for line ends. Throws InputError.
std::string read_text_file(const std::string& path);

}  // namespace poolbench
