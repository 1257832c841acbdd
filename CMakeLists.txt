cmake_minimum_required(VERSION 3.24)
project(poolbench VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Compares page replacement policies on a real buffer pool")

option(POOLBENCH_PROGRAM "Build the program, not only the library" ${PROJECT_IS_TOP_LEVEL})
option(POOLBENCH_TESTS "Build the tests" OFF)
option(POOLBENCH_BENCHMARKS "Build the microbenchmarks" OFF)
option(POOLBENCH_WERROR "Treat warnings as errors" OFF)
set(POOLBENCH_SANITIZE "" CACHE STRING "A value for -fsanitize=, such as address,undefined")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
include(GNUInstallDirs)

if(PROJECT_IS_TOP_LEVEL AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  find_program(POOLBENCH_CCACHE ccache)
  if(POOLBENCH_CCACHE)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${POOLBENCH_CCACHE})
  endif()
endif()

# A fused multiply-add rounds differently, and counts must be the same on every processor.
add_compile_options(-ffp-contract=off)
# GCC otherwise spends a tenth of its time on these large units collecting garbage.
add_compile_options($<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=1000000>)
# These passes take about a tenth of GCC's time at -O2, and gain the replay little.
# tree-slp-vectorize must stay on: without it, love-hate is a fifth slower on the P3 trace.
foreach(pass crossjumping devirtualize-speculatively gcse ipa-cp ipa-icf ipa-sra partial-inlining
             rerun-cse-after-loop schedule-insns2 tree-tail-merge)
  add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-fno-${pass}>)
endforeach()
# Warnings, and fmt's check of each format string, serve those who change the code. They take time.
if(POOLBENCH_TESTS OR POOLBENCH_WERROR)
  add_compile_options(-Wall -Wextra -Wshadow
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>  # GCC 12 wrongly flags "literal" + std::string
    $<$<CXX_COMPILER_ID:Clang>:-Wthread-safety>)  # see src/base/mutex.hpp
else()
  add_compile_definitions(FMT_CONSTEVAL=)
endif()
# Intel's processors from Skylake to Cascade Lake are slow at jumps that cross 32 bytes.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-Wa,-mbranches-within-32B-boundaries POOLBENCH_ALIGNS_JUMPS)
if(POOLBENCH_ALIGNS_JUMPS)
  add_compile_options(-Wa,-mbranches-within-32B-boundaries)
endif()
if(POOLBENCH_WERROR)
  add_compile_options(-Werror)
endif()
if(POOLBENCH_SANITIZE)
  add_compile_options(-fsanitize=${POOLBENCH_SANITIZE} -fno-sanitize-recover=all)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${POOLBENCH_SANITIZE})
endif()

# Headers are most of the work, so sources are compiled several at a time, or with a size of 0
# all at once. CMAKE_UNITY_BUILD's own batch size overrides these.
function(poolbench_compile_in_batches target size)
  if(NOT CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE ${size})
  endif()
endfunction()

# -O3 takes long to compile. Only its vectorised loops pay, so GCC keeps those.
function(poolbench_optimise target level)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${level}>
                         $<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=cheap>)
endfunction()

# poolbench::plugin is the headers alone, which is all that a plugin needs.
add_library(poolbench_plugin INTERFACE)
add_library(poolbench::plugin ALIAS poolbench_plugin)
target_include_directories(poolbench_plugin INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(poolbench_plugin INTERFACE cxx_std_20)

file(GLOB pool_sources CONFIGURE_DEPENDS src/pool/*.cpp src/pool/concurrent/*.cpp
     src/base/file.cpp src/base/spec.cpp src/base/words.cpp)
file(GLOB policy_sources CONFIGURE_DEPENDS policies/*.cpp)
add_library(poolbench_pool STATIC ${pool_sources} ${policy_sources})
poolbench_compile_in_batches(poolbench_pool 0)
poolbench_optimise(poolbench_pool -O2)
set_target_properties(poolbench_pool PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(poolbench_pool PRIVATE src)
# A policy's source includes only public headers. What builds it into the pool comes from here.
target_compile_definitions(poolbench_pool PRIVATE POOLBENCH_BUILTIN)
target_compile_options(poolbench_pool PRIVATE -fno-semantic-interposition
  "SHELL:-include \"${PROJECT_SOURCE_DIR}/src/pool/builtin_policy.hpp\"")
target_link_libraries(poolbench_pool PUBLIC poolbench_plugin ${CMAKE_DL_LIBS} -pthread)

# poolbench::poolbench is the pool with its policies. Nothing names a policy's object file, since
# each registers itself, so the linker has to take the whole archive.
add_library(poolbench_library INTERFACE)
add_library(poolbench::poolbench ALIAS poolbench_library)
target_link_libraries(poolbench_library INTERFACE
  "$<LINK_LIBRARY:WHOLE_ARCHIVE,$<TARGET_NAME:poolbench_pool>>")

if(POOLBENCH_PROGRAM)
  add_subdirectory(src)
endif()
if(POOLBENCH_TESTS)
  add_subdirectory(tests)
endif()
if(POOLBENCH_BENCHMARKS)
  add_subdirectory(bench)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/install.cmake)
endif()
