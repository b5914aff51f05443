relex_add_suite(values members.c numbers.c symbols.c)
target_link_libraries(test-values PRIVATE test_support)
