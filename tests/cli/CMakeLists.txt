pkg_check_modules(jansson REQUIRED IMPORTED_TARGET jansson)

relex_add_suite(cli any_bytes.c decimals.c seams.c shell.c transcripts.c)
target_compile_definitions(test-cli PRIVATE
  PROGRAM_DIRECTORY="$<TARGET_FILE_DIR:relex_program>" SOURCE_DIRECTORY="${PROJECT_SOURCE_DIR}")
target_link_libraries(test-cli PRIVATE test_support PkgConfig::jansson unistring)
add_dependencies(test-cli relex_program)

add_test(NAME wide-records COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/wide_records.py
  $<TARGET_FILE:relex_program>)
