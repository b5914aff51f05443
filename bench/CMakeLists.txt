# The timing loop behind bench/run. It is never installed, and is left out where PCRE2 is missing.
find_package(PkgConfig)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(bench_pcre2 IMPORTED_TARGET libpcre2-8)
endif()
if(bench_pcre2_FOUND)
  add_executable(relex-race harness/main.c harness/entrants.c harness/pcre2.c harness/pcre2_records.c
    harness/json.c harness/messages.c harness/records.c)
  target_include_directories(relex-race PRIVATE peers)
  target_link_libraries(relex-race PRIVATE relex_timing relex_logs_static PkgConfig::bench_pcre2 ${CMAKE_DL_LIBS})
  add_executable(relex-idle harness/idle.c)
  target_link_libraries(relex-idle PRIVATE relex_timing)
endif()
