relex_add_suite(automata
  fixture.c naive.c
  check.c eliminate.c exhaustive.c known.c limits.c show.c split.c streams.c)
target_link_libraries(test-automata PRIVATE test_support)
