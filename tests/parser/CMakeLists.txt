relex_add_suite(parser parser.c)
target_link_libraries(test-parser PRIVATE test_support)

relex_add_suite(parser-memory memory.c ../engine/failing_allocator.c)
foreach(function malloc calloc realloc aligned_alloc free)
  target_link_options(test-parser-memory PRIVATE LINKER:--wrap=${function})
endforeach()

if(RELEX_JIT)
  add_executable(test-threads-compiled-writers compiled.c)
  target_link_libraries(test-threads-compiled-writers PRIVATE relex_logs_static test_support)
  add_test(NAME threads-compiled-writers COMMAND test-threads-compiled-writers)
endif()
