# Adds `record postgres` to the program, or else a stand-in that says what the build lacked.
option(POOLBENCH_RECORD_POSTGRES "Build the recorder for PostgreSQL, if its packages are there" ON)

set(lacks "")
foreach(library IN ITEMS libbpf>=1.0 libelf libpq)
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
if(NOT POOLBENCH_RECORD_POSTGRES)
  list(APPEND lacks -DPOOLBENCH_RECORD_POSTGRES=ON)
endif()

if(lacks)
  list(JOIN lacks ", " lacks)
  message(STATUS "'record postgres' is left out; it needs ${lacks}")
  add_library(poolbench_postgres OBJECT unavailable.cpp)
  target_compile_definitions(poolbench_postgres PRIVATE POOLBENCH_RECORDER_LACKS="${lacks}")
else()
  list(TRANSFORM libbpf_INCLUDE_DIRS PREPEND -I OUTPUT_VARIABLE bpf_includes)
  # libbpf reads the maps' types from what -g adds.
  add_custom_command(OUTPUT probes.inc
    COMMAND ${POOLBENCH_BPF_COMPILER} -target bpf -O2 -g -Wall -Wextra ${bpf_includes}
            -idirafter /usr/include/${CMAKE_LIBRARY_ARCHITECTURE} -D__x86_64__
            -fdebug-prefix-map=${CMAKE_CURRENT_SOURCE_DIR}=. -fdebug-compilation-dir=.
            -c ${CMAKE_CURRENT_SOURCE_DIR}/probes.bpf.c -o probes.o
    COMMAND ${CMAKE_COMMAND} -DINPUT=probes.o -DOUTPUT=probes.inc
            -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
    DEPENDS probes.bpf.c probe_events.h ${PROJECT_SOURCE_DIR}/cmake/embed.cmake VERBATIM)
  add_custom_target(poolbench_probes DEPENDS probes.inc)

  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "unavailable\\.cpp$")
  add_library(poolbench_postgres OBJECT ${sources})
  add_dependencies(poolbench_postgres poolbench_probes)
  # tools/lint needs all generated files, and builds only this target.
  add_dependencies(poolbench_commit poolbench_probes)
  set_target_properties(poolbench_postgres PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 30)
  poolbench_optimise_less(poolbench_postgres -O1)
  target_include_directories(poolbench_postgres PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
  target_include_directories(poolbench_postgres SYSTEM PRIVATE ${libpq_INCLUDE_DIRS})
  target_link_libraries(poolbench_postgres PRIVATE PkgConfig::libbpf PkgConfig::libelf
                        ${CMAKE_DL_LIBS})
endif()
target_include_directories(poolbench_postgres PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(poolbench_postgres PRIVATE poolbench::plugin poolbench_reader_libraries)
