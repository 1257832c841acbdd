#pragma once

#include <cstdint>
#include <string>

namespace poolbench {

std::string processor_name();
std::string kernel_name();
std::uint64_t physical_memory();

}  // namespace poolbench
