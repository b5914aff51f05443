pkg_check_modules(pcre2 REQUIRED IMPORTED_TARGET libpcre2-8)

relex_add_suite(traces bundled.c checks.c coverage.c formats.c oracle.c prover.c ../patterns/expected.c
  ../patterns/fixture.c)

add_executable(test-threads-traces checks.c formats.c threads.c ../patterns/expected.c)
target_link_libraries(test-threads-traces PRIVATE relex_static)
add_test(NAME threads-traces COMMAND test-threads-traces)

foreach(suite test-traces test-threads-traces)
  target_include_directories(${suite} PRIVATE ../patterns)
  target_link_libraries(${suite} PRIVATE test_support PkgConfig::pcre2 Threads::Threads)
  target_compile_definitions(${suite} PRIVATE $<$<BOOL:${RELEX_JIT}>:WITH_JIT>)
endforeach()
