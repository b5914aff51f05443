relex_add_suite(front cases.c parse.c diagnostics.c encodings.c limits.c outlines.c tokens.c
  unicode.c)
target_link_libraries(test-front PRIVATE test_support)
