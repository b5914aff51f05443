pkg_check_modules(pcre2 REQUIRED IMPORTED_TARGET libpcre2-8)
relex_add_suite(captures fields.c oracle.c pattern.c)
target_link_libraries(test-captures PRIVATE test_support PkgConfig::pcre2)
target_compile_definitions(test-captures PRIVATE $<$<BOOL:${RELEX_JIT}>:WITH_JIT>)

relex_add_suite(captures-memory memory.c ../engine/failing_allocator.c)
foreach(function malloc calloc realloc aligned_alloc free)
  target_link_options(test-captures-memory PRIVATE LINKER:--wrap=${function})
endforeach()
