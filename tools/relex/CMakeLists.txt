find_package(PkgConfig REQUIRED)
pkg_check_modules(program_libraries REQUIRED IMPORTED_TARGET glib-2.0 libsodium)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_executable(relex_program ${sources})
set_target_properties(relex_program PROPERTIES OUTPUT_NAME relex)
target_include_directories(relex_program PRIVATE . ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(relex_program PRIVATE
  relex_gen_command relex_logs_static PkgConfig::program_libraries unistring Threads::Threads)

include(GNUInstallDirs)
install(TARGETS relex_program)
install(FILES relex.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES relex.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
  RENAME relex)
