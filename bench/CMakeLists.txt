find_package(benchmark REQUIRED)

add_executable(microbenchmarks page_tables.cpp policies.cpp pool.cpp readers.cpp
               trace_writer.cpp)
poolbench_compile_in_batches(microbenchmarks 5)
target_link_libraries(microbenchmarks PRIVATE poolbench_parts benchmark::benchmark)

# Built only on request, and only where the peer is installed.
find_library(rocksdb_library rocksdb)
if(rocksdb_library)
  add_executable(concurrent_hits EXCLUDE_FROM_ALL concurrent_hits.cpp)
  target_link_libraries(concurrent_hits PRIVATE poolbench_parts ${rocksdb_library})
endif()
