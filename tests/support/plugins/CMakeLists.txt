# Plugins for the tests. The target test_plugins builds them all, as NAME.so in this build folder.
add_custom_target(test_plugins)

function(add_test_plugin name)
  add_library(plugin_${name} MODULE ${ARGN})
  set_target_properties(plugin_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name})
  target_link_libraries(plugin_${name} PRIVATE poolbench::plugin)
  target_compile_options(plugin_${name} PRIVATE -O0)  # they run for less time than they compile
  add_dependencies(test_plugins plugin_${name})
endfunction()

set(policies ${PROJECT_SOURCE_DIR}/policies)
add_test_plugin(second_chance ${policies}/examples/second_chance.cpp)
add_test_plugin(plain_lru ${policies}/examples/plain_lru.c)
add_test_plugin(wrong wrong.cpp)
add_test_plugin(course course.cpp)
add_test_plugin(unrenamed ${policies}/lru.cpp)

# Unchanged built-in sources that between them use pins, deletes, parameters, hints, dirty bits,
# the seed and the future. twins.c wraps their entry point to give them names of their own.
add_test_plugin(twins twins.c ${policies}/sieve.cpp ${policies}/lru_k.cpp ${policies}/love_hate.cpp
                ${policies}/cflru.cpp ${policies}/random.cpp ${policies}/opt.cpp)
target_compile_definitions(plugin_twins PRIVATE
  $<$<COMPILE_LANGUAGE:CXX>:poolbench_plugin_entry=entry_with_builtin_names>
  $<$<COMPILE_LANGUAGE:CXX>:poolbench_explain_state=explain_by_builtin_name>)

foreach(flaw no_symbol next_abi no_evict bad_name twice)
  add_test_plugin(${flaw} unloadable.c)
  string(TOUPPER ${flaw} macro)
  target_compile_definitions(plugin_${flaw} PRIVATE ${macro})
endforeach()
