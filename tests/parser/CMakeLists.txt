relex_add_suite(parser parser.c)
target_link_libraries(test-parser PRIVATE test_support)

relex_add_suite(parser-memory memory.c ../engine/failing_allocator.c)
foreach(function malloc calloc realloc aligned_alloc free)
  target_link_options(test-parser-memory PRIVATE LINKER:--wrap=${function})
endforeach()

if(RELEX_JIT)
  relex_add_suite(threads-compiled-writers compiled.c)
  target_link_libraries(test-threads-compiled-writers PRIVATE test_support)
endif()
