# Free of Criterion, so that the fuzz targets can use it too.
add_library(engine_harness STATIC
  case_file.c difference.c model_scan.c model_spec.c transcript.c variants.c)
target_include_directories(engine_harness PUBLIC ..)
target_compile_definitions(engine_harness PUBLIC WITH_JIT=$<BOOL:${RELEX_JIT}>)
target_link_libraries(engine_harness PUBLIC relex_static test_support)
