add_test(NAME dask COMMAND /usr/bin/python3 -B -m unittest
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(dask PROPERTIES ENVIRONMENT RELEX=$<TARGET_FILE:relex_program>)
