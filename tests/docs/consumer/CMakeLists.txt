# Another project's use of poolbench: installed, or from the git URL in POOLBENCH_URL.
cmake_minimum_required(VERSION 3.24)
project(consumer CXX)

if(POOLBENCH_URL)
  include(FetchContent)
  FetchContent_Declare(poolbench GIT_REPOSITORY ${POOLBENCH_URL} GIT_TAG main)
  FetchContent_MakeAvailable(poolbench)
else()
  find_package(poolbench 1.0 REQUIRED)
endif()

add_library(engine OBJECT embed.cpp)
target_link_libraries(engine PRIVATE poolbench::plugin)
add_library(policy OBJECT ../../../policies/examples/second_chance.cpp)
target_link_libraries(policy PRIVATE poolbench::plugin)
set_target_properties(policy PROPERTIES POSITION_INDEPENDENT_CODE ON)

add_executable(embed)
target_link_libraries(embed PRIVATE engine poolbench::poolbench)

# The same policy file as a plugin, and linked into the program.
add_library(second_chance MODULE)
target_link_libraries(second_chance PRIVATE policy)
add_executable(embed_with_policy)
target_link_libraries(embed_with_policy PRIVATE engine policy poolbench::poolbench)
