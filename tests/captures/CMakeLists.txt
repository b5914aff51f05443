pkg_check_modules(pcre2 REQUIRED IMPORTED_TARGET libpcre2-8)
relex_add_suite(captures fields.c oracle.c pattern.c)
target_link_libraries(test-captures PRIVATE test_support PkgConfig::pcre2)
target_compile_definitions(test-captures PRIVATE $<$<BOOL:${RELEX_JIT}>:WITH_JIT>)
