#pragma once

#include <string>

#include "record/postgres/event_spool.hpp"
#include "record/postgres/volumes.hpp"
#include "trace/facts.hpp"

namespace poolbench::postgres {

/// In the text format, straight from the spool, so that it takes no memory for each page.
void write_recording(const std::string& path, const Facts& facts, const Volumes& volumes,
                     const EventSpool& spool);

}  // namespace poolbench::postgres
