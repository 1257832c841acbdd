#pragma once

namespace poolbench {

/// Parses the command line, runs the command, and turns failures into messages and exit statuses.
int run_program(int count, char** values);

}  // namespace poolbench
