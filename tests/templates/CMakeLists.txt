relex_add_suite(templates_library library.c)

add_test(NAME templates COMMAND /usr/bin/python3 -B -m unittest
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(templates PROPERTIES ENVIRONMENT RELEX=$<TARGET_FILE:relex_program>)
