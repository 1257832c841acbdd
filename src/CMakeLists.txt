find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(LibArchive REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(SQLite3 REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

add_library(poolbench_reader_libraries INTERFACE)
target_link_libraries(poolbench_reader_libraries INTERFACE
                      fmt::fmt LibArchive::LibArchive PkgConfig::xxhash PkgConfig::zstd ZLIB::ZLIB)

add_custom_target(poolbench_commit
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${CMAKE_CURRENT_BINARY_DIR}/commit.inc
          -P ${PROJECT_SOURCE_DIR}/cmake/write_commit.cmake
  BYPRODUCTS commit.inc VERBATIM)
# Every generated source.
add_custom_target(poolbench_generated)
add_dependencies(poolbench_generated poolbench_commit)

# Code that runs for each event or page is hot. The rest is optimised less. Each is one unit, so
# that it instantiates a template once, and an object library, since its parts register themselves.
# The cold one takes longest, so it comes first.
foreach(target poolbench_cold poolbench_hot)
  add_library(${target} OBJECT)
  poolbench_compile_in_batches(${target} 0)
  add_dependencies(${target} poolbench_generated)
endforeach()

# Adds the files that match to `hot` or `cold`. One that already has a place keeps it.
function(poolbench_add_sources part)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  get_target_property(hot poolbench_hot SOURCES)
  get_target_property(cold poolbench_cold SOURCES)
  list(REMOVE_ITEM sources ${hot} ${cold} ${pool_sources} ${PROJECT_SOURCE_DIR}/src/cli/main.cpp)
  target_sources(poolbench_${part} PRIVATE ${sources})
endfunction()

# These two lie among cold files, but run for each row that is read with care, and for each event.
poolbench_add_sources(hot sources/delimited/column_names.cpp answers/advice/prehistory.cpp)
poolbench_add_sources(cold
  base/sorting.cpp base/text_grid.cpp base/wording.cpp os/*.cpp
  trace/facts.cpp trace/read_report.cpp trace/spool.cpp
  sources/bytes/*archive*.cpp sources/bytes/decompression.cpp sources/bytes/unwrapping.cpp
  sources/toolkit/compressor.cpp sources/delimited/*column*.cpp sources/delimited/csv_*.cpp
  sources/packed/blocks.cpp sources/formats/csv.cpp sources/loading/*.cpp record/sqlite/*.cpp
  replay/curves/known_curves.cpp replay/disk/disk_checks.cpp replay/run/explain.cpp
  replay/run/run_cells.cpp results/*.cpp experiment/*.cpp answers/*.cpp cli/*.cpp)
poolbench_add_sources(hot base/*.cpp trace/*.cpp sources/*.cpp replay/*.cpp)

poolbench_optimise(poolbench_hot -O2)
target_include_directories(poolbench_hot PUBLIC .)
target_link_libraries(poolbench_hot PUBLIC poolbench::plugin poolbench_reader_libraries
                      Threads::Threads ${CMAKE_DL_LIBS})

poolbench_optimise(poolbench_cold -Og)
if(POOLBENCH_SANITIZE)
  target_compile_options(poolbench_cold PRIVATE -O0)
endif()
target_include_directories(poolbench_cold PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
# The plotting package is looked for beside an installed program, and then in the source tree.
file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
target_compile_definitions(poolbench_cold PRIVATE
  POOLBENCH_VERSION="${PROJECT_VERSION}" POOLBENCH_BUILD_TYPE="$<CONFIG>"
  POOLBENCH_DATA_FROM_BIN="${data_from_bin}"
  POOLBENCH_PLOTTING_SOURCE="${PROJECT_SOURCE_DIR}/tools/plotting")
target_link_libraries(poolbench_cold PUBLIC poolbench_hot Boost::program_options CLI11::CLI11
                      nlohmann_json::nlohmann_json SQLite::SQLite3)

add_subdirectory(record)
add_subdirectory(pool/python)

# All but main(). Of an inline function that several parts have, the linker keeps the first copy, so
# the quickest comes first. The library would come after every object, so its own are taken.
add_library(poolbench_parts INTERFACE)
foreach(part pool hot cold)
  target_sources(poolbench_parts INTERFACE $<TARGET_OBJECTS:poolbench_${part}>)
endforeach()
target_link_libraries(poolbench_parts INTERFACE poolbench_cold)

add_executable(poolbench cli/main.cpp)
set_target_properties(poolbench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(poolbench PRIVATE poolbench_parts)

# Made with the program, so that whatever builds it leaves all that `cmake --install` needs.
add_custom_command(TARGET poolbench POST_BUILD VERBATIM
  COMMAND poolbench print man -o ${PROJECT_BINARY_DIR}/poolbench.1
  COMMAND poolbench print completion -o ${PROJECT_BINARY_DIR}/poolbench.bash
  BYPRODUCTS ${PROJECT_BINARY_DIR}/poolbench.1 ${PROJECT_BINARY_DIR}/poolbench.bash)
