relex_add_suite(times fixture.c forms.c layouts.c years.c zones.c)
target_link_libraries(test-times PRIVATE test_support Threads::Threads)
