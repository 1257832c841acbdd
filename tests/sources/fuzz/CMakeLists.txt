if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang" OR NOT POOLBENCH_SANITIZE MATCHES "address")
  return()
endif()

# Its own copy of the readers, since coverage counters would slow every other test.
set(source ${PROJECT_SOURCE_DIR}/src)
file(GLOB_RECURSE reader_sources CONFIGURE_DEPENDS
     ${source}/base/*.cpp ${source}/os/*.cpp ${source}/trace/*.cpp ${source}/sources/*.cpp)
list(REMOVE_ITEM reader_sources ${pool_sources})
add_executable(fuzz_traces fuzz_traces.cpp ${reader_sources})
set_property(SOURCE fuzz_traces.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)  # linted alone
target_include_directories(fuzz_traces PRIVATE ${source})
target_link_libraries(fuzz_traces PRIVATE poolbench_pool poolbench_reader_libraries)
# Tracing comparisons would trace all of UBSan's too. Strings are still traced, through memcmp.
target_compile_options(fuzz_traces PRIVATE -fsanitize=fuzzer -fno-sanitize-coverage=trace-cmp -O2
                       -fno-sanitize-address-outline-instrumentation)
target_link_options(fuzz_traces PRIVATE -fsanitize=fuzzer)
