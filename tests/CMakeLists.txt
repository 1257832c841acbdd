find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
if(POOLBENCH_SANITIZE STREQUAL "thread")  # the others start no thread
  list(FILTER unit_sources INCLUDE REGEX "/(concurrent_[a-z_]*|property|script)[.]cpp$")
endif()
add_executable(unit_tests ${unit_sources} ${PROJECT_SOURCE_DIR}/src/tables/quick_rows.cpp)
poolbench_compile_in_batches(unit_tests 8)
target_include_directories(unit_tests PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_compile_options(unit_tests PRIVATE -O1)  # more costs longer to compile than it saves
target_link_libraries(unit_tests PRIVATE poolbench::poolbench GTest::gtest_main rapidcheck)

foreach(folder plugins fuzz)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()

if(NOT POOLBENCH_SANITIZE)
  add_library(io_faults MODULE io_faults.c)
endif()
