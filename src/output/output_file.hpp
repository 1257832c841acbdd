#pragma once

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

}  // namespace poolbench
