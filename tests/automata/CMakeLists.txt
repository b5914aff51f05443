relex_add_suite(automata
  fixture.c naive.c
  check.c eliminate.c exhaustive.c fused.c known.c limits.c lines.c lookahead.c show.c split.c
  streams.c)
target_link_libraries(test-automata PRIVATE test_support)

relex_add_suite(automata-memory fixture.c memory.c ../engine/failing_allocator.c)
target_link_libraries(test-automata-memory PRIVATE test_support)
foreach(function malloc calloc realloc aligned_alloc free)
  target_link_options(test-automata-memory PRIVATE LINKER:--wrap=${function})
endforeach()
target_compile_definitions(test-automata PRIVATE $<$<BOOL:${RELEX_JIT}>:WITH_JIT>)
