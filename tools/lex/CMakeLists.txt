add_library(relex_gen_command STATIC gen_command.c flags.c files.c)
target_include_directories(relex_gen_command PUBLIC .)
target_link_libraries(relex_gen_command PUBLIC relex_static)

add_executable(relex-lex main.c)
target_link_libraries(relex-lex PRIVATE relex_gen_command)

# What -ll is to lex: link with -lrelex-l.
add_library(relex-l STATIC lex_main.c lex_yywrap.c)
# It is linked by other compilers, which lack this one's sanitizer runtime.
target_compile_options(relex-l PRIVATE -fno-sanitize=all)

include(GNUInstallDirs)
install(TARGETS relex-lex relex-l)
