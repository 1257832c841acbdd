#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "base/file.hpp"
#include "base/words.hpp"

namespace poolbench {

/// A file that replaces its path at commit(), whole or not at all, and keeps its owner and rights.
/// Where a rename cannot do that, as for a bind mount or another user's file, commit() copies over
/// the old content instead. "-" is standard output; that, other descriptors, pipes and devices are
/// written directly. Throws IoError.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view bytes) const { file_->write(bytes); }
  void commit();

 private:
  void open_replacement(const std::string& path);
  bool rename_into_place();

  std::optional<File> file_;
  std::optional<File> old_;
  std::string destination_;  // empty when writing directly
  std::string temporary_;
  bool temporary_exists_ = false;
  bool may_rename_ = false;
};

bool is_standard_output(const std::string& path);
void write_file(const std::string& path, std::string_view bytes);

/// Call before the work. Throws InputError if an output cannot be written, is named twice, or is
/// also an input. Empty paths are ignored.
void check_outputs(const Words& outputs, const Words& inputs);

// Where an output's path leads.

struct OutputPlace {
  /// Of this process, or -1. Replacing the file behind it would lose what a shell's >> put there.
  int descriptor = -1;
  /// A pipe, a device or another process's descriptor, which can only be added to.
  bool is_stream = false;
  /// Absolute, with symbolic links followed, even to a file that is not there yet.
  std::string path{};
};

/// "-" is standard output.
OutputPlace output_place(const std::string& path);

/// Writes a whole file at the path that it is given. Throws IoError.
using FileWriter = std::function<void(const std::string& path)>;

/// Writes what took long to make. If that fails it says why, writes a new file with that ending
/// elsewhere, or failing that text on standard error, and returns false.
bool write_or_rescue(const std::string& path, const std::string& ending, const FileWriter& write);

}  // namespace poolbench
