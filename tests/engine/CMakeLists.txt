add_subdirectory(harness)

# All but one of these suites see the library as its users do, through the public header.
add_library(engine_checks STATIC checks.c traps.c)
target_link_libraries(engine_checks PUBLIC engine_harness)

function(add_engine_suite name)
  relex_add_suite(${name} suite.c ${ARGN})
  target_link_libraries(test-${name} PRIVATE engine_checks)
endfunction()

add_engine_suite(engine-cases cases.c)
add_engine_suite(engine-random random.c large.c lines.c lookahead.c)
add_engine_suite(engine-tuning tuning.c)
add_engine_suite(engine-streams streams.c slots.c messages.c long_tokens.c)
add_engine_suite(engine-linear linear.c)

add_executable(test-threads-engine threads_suite.c threads_drain.c threads_on_demand.c
  threads_swap.c)
target_link_libraries(test-threads-engine PRIVATE engine_checks)
add_test(NAME threads-engine COMMAND test-threads-engine
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})

add_engine_suite(engine-tiers tiers.c)
add_executable(interrupted-compile interrupted_compile.c)
target_link_libraries(interrupted-compile PRIVATE engine_harness)
add_dependencies(test-engine-tiers interrupted-compile)
target_compile_definitions(test-engine-tiers PRIVATE
  INTERRUPTED_COMPILE="$<TARGET_FILE:interrupted-compile>")

add_engine_suite(engine-memory memory.c failing_allocator.c)
foreach(function malloc calloc realloc aligned_alloc free)
  target_link_options(test-engine-memory PRIVATE LINKER:--wrap=${function})
endforeach()
