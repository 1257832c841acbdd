# Adds the two ways to record PostgreSQL to the program, or stand-ins that say what the build lacked.
option(POOLBENCH_RECORD_POSTGRES "Build the recorder for PostgreSQL, if its packages are there" ON)

set(lacks "")
pkg_check_modules(libpq QUIET libpq)
if(NOT libpq_FOUND)
  list(APPEND lacks libpq)
endif()
if(NOT POOLBENCH_RECORD_POSTGRES)
  list(APPEND lacks -DPOOLBENCH_RECORD_POSTGRES=ON)
endif()

if(lacks)
  list(JOIN lacks ", " words)
  target_compile_definitions(poolbench_cold PRIVATE POOLBENCH_POLLS_LACK="${words}")
else()
  poolbench_add_sources(hot postgres/event_spool.cpp polls/estimator.cpp polls/hand_passes.cpp
                        polls/poller.cpp)
  poolbench_add_sources(cold postgres/*.cpp polls/*.cpp)
  target_include_directories(poolbench_hot SYSTEM PUBLIC ${libpq_INCLUDE_DIRS})
endif()

foreach(library IN ITEMS libbpf>=1.0 libelf)
  string(REGEX MATCH "^[a-z]+" name ${library})
  pkg_check_modules(${name} QUIET IMPORTED_TARGET GLOBAL ${library})
  if(NOT ${name}_FOUND)
    list(APPEND lacks ${name})
  endif()
endforeach()
find_program(POOLBENCH_BPF_COMPILER clang)
if(NOT POOLBENCH_BPF_COMPILER)
  list(APPEND lacks clang)
endif()
if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  list(APPEND lacks "an x86-64 processor")
endif()

if(lacks)
  list(JOIN lacks ", " words)
  message(STATUS "The probes of 'record postgres' are left out; they need ${words}")
  poolbench_add_sources(cold postgres/unavailable.cpp)
  target_compile_definitions(poolbench_cold PRIVATE POOLBENCH_PROBES_LACK="${words}")
  return()
endif()

list(TRANSFORM libbpf_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE bpf_includes)
# libbpf reads the maps' types from what -g adds.
add_custom_command(OUTPUT probes.inc
  COMMAND ${POOLBENCH_BPF_COMPILER} -target bpf -O2 -g -Wall -Wextra ${bpf_includes}
          -I${PROJECT_SOURCE_DIR}/src -idirafter /usr/include/${CMAKE_LIBRARY_ARCHITECTURE}
          -D__x86_64__ -fdebug-prefix-map=${PROJECT_SOURCE_DIR}=. -fdebug-compilation-dir=.
          -c ${CMAKE_CURRENT_SOURCE_DIR}/probes/probes.bpf.c -o probes.o
  COMMAND ${CMAKE_COMMAND} -DINPUT=probes.o -DOUTPUT=probes.inc
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS probes/probes.bpf.c probes/probe_events.h postgres/page_tag.h
          ${PROJECT_SOURCE_DIR}/cmake/embed.cmake VERBATIM)
add_custom_target(poolbench_probes DEPENDS probes.inc)
add_dependencies(poolbench_generated poolbench_probes)
poolbench_add_sources(hot probes/backend_rings.cpp probes/event_assembler.cpp)
poolbench_add_sources(cold probes/*.cpp)
target_include_directories(poolbench_cold PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(poolbench_hot PUBLIC PkgConfig::libbpf PkgConfig::libelf)
