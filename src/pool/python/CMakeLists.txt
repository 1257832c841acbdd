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
  poolbench_add_sources(cold unavailable.cpp)
  target_compile_definitions(poolbench_cold PRIVATE POOLBENCH_PYTHON_LACKS="${lacks}")
else()
  poolbench_add_sources(cold *.cpp)
  target_include_directories(poolbench_cold SYSTEM PRIVATE ${python3_INCLUDE_DIRS})
  target_compile_definitions(poolbench_cold PRIVATE
    POOLBENCH_PYTHON_SOURCE="${PROJECT_SOURCE_DIR}/python")
endif()
