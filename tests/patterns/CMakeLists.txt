pkg_check_modules(pcre2 REQUIRED IMPORTED_TARGET libpcre2-8)

relex_add_suite(patterns built_in.c engines.c errors.c files.c fixture.c limits.c syntax.c trees.c)
target_link_libraries(test-patterns PRIVATE test_support)

relex_add_suite(patterns-oracle expected.c fixture.c generator.c oracle.c search.c)
target_link_libraries(test-patterns-oracle PRIVATE test_support PkgConfig::pcre2)
target_compile_definitions(test-patterns-oracle PRIVATE $<$<BOOL:${RELEX_JIT}>:WITH_JIT>)

relex_add_suite(patterns-memory memory.c ../engine/failing_allocator.c)
foreach(function malloc calloc realloc aligned_alloc free)
  target_link_options(test-patterns-memory PRIVATE LINKER:--wrap=${function})
endforeach()
