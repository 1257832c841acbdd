// Stands in for the rest of this folder where the build lacks what that needs.
#include "poolbench/error.hpp"
#include "record/postgres/recording.hpp"

namespace poolbench::postgres {

void record(const RecordingPlan& /*plan*/) {
  throw InputError(
      "this build cannot record PostgreSQL, since it was made without " POOLBENCH_RECORDER_LACKS
      "; on Debian, install clang, libbpf-dev, libelf-dev and libpq-dev, and run cmake and the "
      "build again");
}

}  // namespace poolbench::postgres
