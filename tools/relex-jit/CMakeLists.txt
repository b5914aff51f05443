# The part that relex-jit shares with the benchmark.
add_library(relex_timing STATIC engine.c output.c race.c rules.c)
target_include_directories(relex_timing PUBLIC . ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(relex_timing PUBLIC relex_static Threads::Threads m)

add_executable(relex-jit churn.c editions.c main.c profile.c profile_print.c request.c
                         rule_shares.c swap.c swap_print.c)
target_link_libraries(relex-jit PRIVATE relex_timing)

include(GNUInstallDirs)
install(TARGETS relex-jit)
install(FILES relex-jit.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)

add_subdirectory(${PROJECT_SOURCE_DIR}/bench ${PROJECT_BINARY_DIR}/bench)
