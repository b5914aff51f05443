set(examples ${PROJECT_SOURCE_DIR}/docs/examples)
set(generated ${CMAKE_CURRENT_BINARY_DIR})

# Makes NAME.lex.c and NAME.lex.h from a spec.
function(relex_generate_example folder name)
  add_custom_command(
    OUTPUT ${name}.lex.c ${name}.lex.h
    COMMAND relex-lex -o ${name}.lex.c --header-file=${name}.lex.h ${examples}/${folder}/${name}.l
    DEPENDS relex-lex ${examples}/${folder}/${name}.l
    VERBATIM)
endfunction()

relex_generate_example(classics delete_upper)
add_executable(example-delete-upper delete_upper.lex.c)
target_link_libraries(example-delete-upper PRIVATE relex-l)

relex_generate_example(classics number_lines)
add_executable(example-number-lines number_lines.lex.c)

find_package(BISON 3.6 REQUIRED)
bison_target(tiny ${examples}/tiny/tiny.y ${generated}/tiny.tab.c
             DEFINES_FILE ${generated}/tiny.tab.h)
add_library(example_tiny_parser OBJECT ${BISON_tiny_OUTPUTS})
target_include_directories(example_tiny_parser PUBLIC ${generated} ${examples}/tiny)

relex_generate_example(tiny tiny)
add_executable(example-tiny-generated ${examples}/tiny/generated.c tiny.lex.c)
target_link_libraries(example-tiny-generated PRIVATE example_tiny_parser)
add_executable(example-tiny-loaded ${examples}/tiny/loaded.c)
target_link_libraries(example-tiny-loaded PRIVATE example_tiny_parser relex_static)

relex_add_suite(gen command.c examples.c harness.c names.c programs.c random.c)
target_link_libraries(test-gen PRIVATE test_support)
target_compile_definitions(test-gen PRIVATE
  BIN_DIRECTORY="$<TARGET_FILE_DIR:relex-lex>"
  LEX_LIBRARY="$<TARGET_FILE:relex-l>"
  SOURCE_DIRECTORY="${CMAKE_CURRENT_SOURCE_DIR}")
add_dependencies(test-gen relex_program example-delete-upper example-number-lines example-tiny-generated
                 example-tiny-loaded)
