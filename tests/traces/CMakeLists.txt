pkg_check_modules(pcre2 REQUIRED IMPORTED_TARGET libpcre2-8)

relex_add_suite(traces bundled.c checks.c coverage.c formats.c oracle.c prover.c ../patterns/expected.c
  ../patterns/fixture.c)
relex_add_suite(threads-traces checks.c formats.c threads.c ../patterns/expected.c
  ../patterns/fixture.c)
foreach(suite test-traces test-threads-traces)
  target_include_directories(${suite} PRIVATE ../patterns)
  target_link_libraries(${suite} PRIVATE test_support PkgConfig::pcre2 Threads::Threads)
  target_compile_definitions(${suite} PRIVATE $<$<BOOL:${RELEX_JIT}>:WITH_JIT>)
endforeach()
