#pragma once

#include "record/postgres/probes.hpp"

namespace poolbench::postgres {

/// Reads a small catalog in two ways, and throws InputError unless the probes saw exactly that.
/// Leaves them off, with no event waiting.
void test_probes(Probes& probes, Connection& connection, const Server& server);

}  // namespace poolbench::postgres
