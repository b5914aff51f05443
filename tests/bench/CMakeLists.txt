function(relex_add_bench_test name)
  add_test(NAME ${name} COMMAND /usr/bin/python3 -B -m unittest ${ARGN}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT
                       "RELEX_BUILD=${PROJECT_BINARY_DIR};RELEX_HAS_JIT=$<BOOL:${RELEX_JIT}>")
endfunction()

relex_add_bench_test(relex-jit test_relex_jit)
relex_add_bench_test(bench test_bench)
