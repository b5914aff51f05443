relex_add_suite(specs specs.c near_misses.c colours.c detection.c)
target_link_libraries(test-specs PRIVATE test_support)
target_compile_definitions(test-specs PRIVATE $<$<BOOL:${RELEX_JIT}>:WITH_JIT>)
