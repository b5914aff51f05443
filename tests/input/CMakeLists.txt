relex_add_suite(input decoding.c library.c ranges.c shell.c)
target_link_libraries(test-input PRIVATE test_support)
target_compile_definitions(test-input PRIVATE
  RELEX_PROGRAM="$<TARGET_FILE:relex_program>" SPECS="${CMAKE_CURRENT_SOURCE_DIR}")
add_dependencies(test-input relex_program)

# What needs a relex that keeps running.
add_test(NAME input-live COMMAND /usr/bin/python3 -B -m unittest
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(input-live PROPERTIES ENVIRONMENT RELEX=$<TARGET_FILE:relex_program>)
