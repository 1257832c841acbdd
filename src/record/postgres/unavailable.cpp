// Stands in for the ways of recording PostgreSQL whose packages the build lacked.
#include "record/postgres/recording.hpp"

namespace poolbench::postgres {

#ifdef POOLBENCH_PROBES_LACK
void record_by_probes(const RecordingPlan& /*plan*/) {
#ifdef POOLBENCH_POLLS_LACK
  using Refusal = InputError;  // so that polls are not offered in their place
#else
  using Refusal = ProbesUnusable;
#endif
  throw Refusal(
      "this build cannot attach probes, since it was made without " POOLBENCH_PROBES_LACK
      "; on Debian, install clang, libbpf-dev, libelf-dev and libpq-dev, and run cmake and the "
      "build again");
}
#endif

#ifdef POOLBENCH_POLLS_LACK
void record_by_polls(const RecordingPlan& /*plan*/) {
  throw InputError(
      "this build cannot record PostgreSQL, since it was made without " POOLBENCH_POLLS_LACK
      "; on Debian, install libpq-dev, and run cmake and the build again");
}
#endif

}  // namespace poolbench::postgres
