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
# Every generated source, for tools/lint.
add_custom_target(poolbench_generated)
add_dependencies(poolbench_generated poolbench_commit)

# All that handles events. An object library, since formats and workloads register themselves.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS base/*.cpp os/*.cpp trace/*.cpp sources/*.cpp replay/*.cpp)
list(FILTER sources EXCLUDE REGEX "/base/(file|spec|words)[.]cpp$")  # the library has them
add_library(poolbench_core OBJECT ${sources})
poolbench_compile_in_batches(poolbench_core 0)
poolbench_optimise_less(poolbench_core -O2)
target_include_directories(poolbench_core PUBLIC .)
target_link_libraries(poolbench_core PUBLIC poolbench::poolbench poolbench_reader_libraries
                      Threads::Threads)

# All that handles cells, and so is not hot.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS
     record/sqlite/*.cpp results/*.cpp experiment/*.cpp answers/*.cpp cli/*.cpp)
add_library(poolbench_commands OBJECT ${sources})
poolbench_compile_in_batches(poolbench_commands 0)
poolbench_optimise_less(poolbench_commands -Og)
if(POOLBENCH_SANITIZE)
  target_compile_options(poolbench_commands PRIVATE -O0)
endif()
add_dependencies(poolbench_commands poolbench_commit)
target_include_directories(poolbench_commands PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
# The plotting package is looked for beside an installed program, and then in the source tree.
file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR})
target_compile_definitions(poolbench_commands PRIVATE
  POOLBENCH_VERSION="${PROJECT_VERSION}" POOLBENCH_BUILD_TYPE="$<CONFIG>"
  POOLBENCH_DATA_FROM_BIN="${data_from_bin}"
  POOLBENCH_PLOTTING_SOURCE="${PROJECT_SOURCE_DIR}/tools/plotting")
target_link_libraries(poolbench_commands PUBLIC poolbench_core Boost::program_options CLI11::CLI11
                      nlohmann_json::nlohmann_json SQLite::SQLite3)

add_subdirectory(pool/python)
add_subdirectory(record)

# Of a template that several parts use, the linker keeps the first copy, so the quickest comes first.
add_executable(poolbench)
set_target_properties(poolbench PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_link_libraries(poolbench PRIVATE
  poolbench_core poolbench_postgres poolbench_python poolbench_commands)

# Made with the program, so that whatever builds it leaves all that `cmake --install` needs.
add_custom_command(TARGET poolbench POST_BUILD VERBATIM
  COMMAND poolbench print man -o ${PROJECT_BINARY_DIR}/poolbench.1
  COMMAND poolbench print completion -o ${PROJECT_BINARY_DIR}/poolbench.bash
  BYPRODUCTS ${PROJECT_BINARY_DIR}/poolbench.1 ${PROJECT_BINARY_DIR}/poolbench.bash)
