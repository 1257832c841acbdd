find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS */*.cpp)
if(NOT TARGET poolbench_probes)
  list(FILTER unit_sources EXCLUDE REGEX "/event_assembler_test[.]cpp$")
endif()
if(NOT libpq_FOUND OR NOT POOLBENCH_RECORD_POSTGRES)
  list(FILTER unit_sources EXCLUDE REGEX "/estimator_test[.]cpp$")
endif()
if(POOLBENCH_SANITIZE STREQUAL "thread")  # the others start no thread
  list(FILTER unit_sources INCLUDE REGEX "/(concurrent_[a-z_]*|dealer_test|property|script)[.]cpp$")
endif()
add_executable(unit_tests ${unit_sources})
poolbench_compile_in_batches(unit_tests 9)
target_include_directories(unit_tests PRIVATE ${PROJECT_SOURCE_DIR})
target_compile_options(unit_tests PRIVATE -O1)  # more costs longer to compile than it saves
target_link_libraries(unit_tests PRIVATE poolbench_parts GTest::gtest_main rapidcheck)

add_executable(writer_trial trace/writer_trial.c)
target_link_libraries(writer_trial PRIVATE poolbench::plugin -pthread)

add_subdirectory(support/plugins)
add_subdirectory(sources/fuzz)

if(NOT POOLBENCH_SANITIZE)
  add_library(io_faults MODULE support/io_faults.c)
endif()
