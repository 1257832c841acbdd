# Lets the program load policies in Python, or else say what the build lacked. It takes only the
# headers: libpython is found and loaded when a plugin needs it.
option(POOLBENCH_PYTHON_POLICIES "Run policies in Python, if its headers are there" ON)

set(lacks "")
pkg_check_modules(python3 QUIET python3>=3.8)
if(NOT POOLBENCH_PYTHON_POLICIES)
  set(lacks -DPOOLBENCH_PYTHON_POLICIES=ON)
elseif(NOT python3_FOUND)
  set(lacks "Python's headers (libpython3-dev)")
endif()

if(lacks)
  message(STATUS "Policies in Python are left out; they need ${lacks}")
  add_library(poolbench_python OBJECT unavailable.cpp)
  target_compile_definitions(poolbench_python PRIVATE POOLBENCH_PYTHON_LACKS="${lacks}")
else()
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  list(FILTER sources EXCLUDE REGEX "unavailable\\.cpp$")
  add_library(poolbench_python OBJECT ${sources})
  set_target_properties(poolbench_python PROPERTIES UNITY_BUILD ON)
  poolbench_optimise_less(poolbench_python -O1)
  target_include_directories(poolbench_python SYSTEM PRIVATE ${python3_INCLUDE_DIRS})
  target_compile_definitions(poolbench_python PRIVATE
    POOLBENCH_DATA_FROM_BIN="${data_from_bin}" POOLBENCH_PYTHON_SOURCE="${PROJECT_SOURCE_DIR}/python")
endif()
target_include_directories(poolbench_python PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(poolbench_python PRIVATE poolbench::plugin poolbench_reader_libraries)
