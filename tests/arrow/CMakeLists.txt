relex_add_suite(arrow arrow.c ../engine/failing_allocator.c)
foreach(function malloc calloc realloc aligned_alloc free)
  target_link_options(test-arrow PRIVATE LINKER:--wrap=${function})
endforeach()
