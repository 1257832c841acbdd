// Where an output's path leads.
#pragma once

#include <string>

namespace poolbench {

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

}  // namespace poolbench
