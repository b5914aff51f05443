/* The command: its flags, the files that it writes, and the build systems that call it. */
#include "harness.h"

#include <stdlib.h>

#define UPPER "\"$EXAMPLES/classics/delete_upper.l\""

TestSuite(command, .init = enter_workspace, .fini = leave_workspace);

Test(command, names_its_files_as_flex_does)
{
    put_file("named.l", "%option outfile=\"a.c\" header-file=\"a.h\"\n%%\n");
    expect_output("relex-lex " UPPER "; relex-lex -Pzz < " UPPER "; relex-lex named.l;"
                  "relex-lex named.l -ob.c --header-file=b.h; LC_ALL=C ls",
                  "a.c\na.h\nb.c\nb.h\nlex.yy.c\nlex.zz.c\nnamed.l\n");
}

Test(command, output_is_reproducible_and_ignores_table_flags)
{
    expect_output("relex-lex -t " UPPER " > a; relex gen -8Bcn -Cem -CFa -C --ecs --stdout " UPPER
                  " > b; cmp a b; ls",
                  "a\nb\n");
}

Test(command, flags_reach_the_scanner)
{
    put_file("head.l", "%%");
    put_file("rules.l", "abc printf(\"%d %d %d\", WIDTH, FLAG, yylineno);\n\\n ;\n");
    expect_output("relex-lex -wisLf --main --yylineno -DWIDTH=4 -D FLAG head.l rules.l;"
                  "cc -o scanner lex.yy.c; printf '\\nAbC' | ./scanner; ! grep '#line' lex.yy.c",
                  "4 1 2");
    expect_failure("echo x | ./scanner", 2, "scanner jammed");
    expect_failure("./scanner < .", 2, "cannot read the input");
}

Test(command, warns_as_flex_does)
{
    put_file("s.l", "%%\n[a-z]+ ;\nif ;\n");
    expect_failure("relex-lex s.l", 0, "s.l:3:1: warning:");
    expect_failure("relex-lex -s " UPPER, 0, "no rule matches");
    expect_failure("relex-lex -v " UPPER, 0, "states: 2");
    expect_output("relex-lex -ws s.l; relex-lex " UPPER, "");
}

Test(command, is_silent_where_flex_is)
{
    static const struct {
        const char *spec, *expected;
    } cases[] = {
        {"UNUSED x\n%x IDLE\n%%\n[a-z]* ;\n\\d+?1 ;\n[\303\251] ;\n", ""},
        {"%%\na+ ;\na* ;\n", ""},
        {"%option nodefault\n%%\na ;\na ;\nb REJECT;\n", ""},
        {"%option nodefault\n%%\na ;\na ;\n(b|c)/(d|e) ;\n", ""},
        {"%option nodefault full\n%%\n[\\0-\\177] ;\n", ""},
        {"%option nodefault\n%%\n[\\0-\\177] ;\n", "flex\nrelex-lex\n"},
        {"%%\na ;\na ;\nb+/c ;\n", "flex\nrelex-lex\n"},
        {"%x A A\n%%\n", "flex\nrelex-lex\n"},
        {"%%\n<<EOF>> ;\n<<EOF>> ;\n", "flex\nrelex-lex\n"},
    };
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++) {
        put_file("s.l", cases[i].spec);
        expect_output("for lex in flex relex-lex; do"
                      " $lex s.l 2> said; test ! -s said || echo $lex; done",
                      cases[i].expected);
    }
}

Test(command, conditions_may_have_ordinary_names)
{
    put_file("s.l", "%option reentrant\n%x size buffer file text state result\n%%\n<*>a+/a+b ;\n");
    expect_output("relex-lex -w s.l; cc -fsyntax-only lex.yy.c", "");
}

Test(command, lists_backing_up)
{
    put_file("backs.l", "%%\na|abc ;\n");
    expect_output("relex-lex -b " UPPER "; cat lex.backup", "No backing up.\n");
    expect_output("relex-lex --backup-file=list backs.l; grep -c -m1 '^backs.l:' list", "1\n");
}

Test(command, refuses_by_name_and_keeps_old_files)
{
    static const struct {
        const char *spec, *flags, *words;
    } cases[] = {
        {"%option c++\n%%\n", "", "s.l:1:9: error: %option c++: C++ scanner classes"},
        {"%option yyclass=\"A\"\n%%\n", "", "C++ scanner classes"},
        {"%option tables-file=\"t\"\n%%\n", "", "serialised tables"},
        {"%option ignore-ansi\n%%\na ;\n", "", "%option ignore-ansi"},
        {"%%\n(?<year>[0-9]+) ;\n", "", "named capture 'year'"},
        {"%x A-B\n%%\n", "", "'A-B'"},
        {"%%\n(a ;\n", "", "s.l:2:"},
        {"%%\n", "-+", "C++ scanner classes"},
        {"%%\n", "--tables-file=t", "serialised tables"},
        {"%%\n", "-Sskeleton", "skeleton"},
        {"%%\n", "-P1x", "not a C identifier"},
        {"%%\n", "-Cx", "-C takes only"},
        {"%%\n", "--style=fast", "direct or tables"},
        {"%%\n", "--nonsense", "--nonsense: unknown option"},
        {"%%\n", "-iZ", "-Z: unknown option"},
        {"%%\n", "-o", "needs a value"},
        {"%%\n", "missing.l", "missing.l: No such file"},
        {"%%\n", "-o ./s.l", "would overwrite the spec"},
        {"%%\n", "--header-file=lex.yy.c", "two outputs"},
        {"%%\n", "--header-file=missing/s.h", "missing/s.h: No such file"},
        {"%%\n", "-t > /dev/full", "No space left"},
    };
    put_file("lex.yy.c", "old\n");
    for (size_t i = 0; i < TEST_COUNT_OF(cases); i++) {
        put_file("s.l", cases[i].spec);
        char *command = test_format("relex-lex s.l %s", cases[i].flags);
        expect_failure(command, 2, cases[i].words);
        expect_output("cat lex.yy.c; ls", "old\nlex.yy.c\ns.l\n");
        free(command);
    }
}

Test(command, line_directives_are_true_whatever_the_names)
{
    put_file("a\"b\\n?\?=\n\303\251.l",
             "%top{\nenum { TOP = __LINE__ };\n}\n"
             "%{\n#define SUM(a, b) \\\n  (a + b)\n%}\n"
             "  enum { FIRST = __LINE__ };\n%option main\n%%\n"
             "a |\nb {\n  printf(\"%d \", __LINE__); } // comment\n"
             "c printf(\"%d %d %d %s\", TOP, FIRST, __LINE__, __FILE__);");
    expect_output("relex-lex -o 'o\"ut.c' a*.l; cc -std=c99 -Wall -Werror -o scanner o*.c;"
                  "printf ac | ./scanner",
                  "13 2 8 14 a\"b\\n?\?=\n\303\251.l");
    expect_output("awk '/^#line.*ut.c/ { print $2 == NR + 1 }' o*.c | sort -u", "1\n");
}

Test(command, one_file_includes_the_headers_of_two_scanners)
{
    put_file("one.l", "%option prefix=\"one\" noyywrap\n%%\n[a-z]+ return 1;\n");
    put_file("two.l", "%option prefix=\"two\" noyywrap reentrant\n%{\n#include \"two.h\"\n%}\n"
                      "%%\n[0-9]+ return 2;\n");
    put_file("main.c", "#include \"one.h\"\n#include \"two.h\"\n"
                       "int main(void) { yyscan_t two; twolex_init(&two);\n"
                       "one_scan_string(\"ab\"); two_scan_string(\"12\", two);\n"
                       "int sum = onelex() + twolex(two);\n"
                       "printf(\"%d %s %s\", sum, onetext, twoget_text(two)); return 0; }\n");
    expect_output("relex-lex --header-file=one.h one.l; relex-lex --header-file=two.h two.l;"
                  "cc -std=c99 -Wall -Wextra -Werror -o both *.c; ./both",
                  "3 ab 12");
}

Test(command, a_large_automaton_has_code_for_some_states_only)
{
    put_file("large.l", "%option main\n%%\n[ab]*a[ab]{11} printf(\"%d\", yyleng);\n");
    expect_output("relex-lex large.l; cc -o scanner lex.yy.c;"
                  "printf 'bbabbbbbbbbbbbb ' | ./scanner; n=$(grep -c '_state_[0-9]*:' lex.yy.c);"
                  "test $n -gt 100; test $n -lt 400",
                  "14b ");
    expect_output("relex-lex " UPPER "; grep -c '_state_.:' lex.yy.c; ! grep hand_over lex.yy.c",
                  "1\n");
}

Test(command, an_if_may_leave_out_actions)
{
    put_file("s.l", "%option main\n%%\na ECHO;\n%{\n#if 0\n%}\nb ;\n%{\n#endif\n%}\n");
    expect_output("relex-lex s.l; cc -Wall -Werror -o s lex.yy.c; printf aca | ./s", "aca");
    expect_failure("printf 'b ' | ./s", 2, "not compiled in");
}

Test(command, the_spec_of_the_library_needs_no_further_options)
{
    put_file("s.l", "%option main\n%x IN\n%%\n\"(\" yy_push_state(IN);\n"
                    "<IN>\")\" yy_pop_state();\n<IN>. ;\n! yybegin(IN);\n");
    expect_output("relex-lex -w s.l; cc -Wall -Werror -o s lex.yy.c; printf 'a(b)c!d' | ./s", "ac");
    expect_failure("printf '!)' | ./s", 2, "no start condition to pop");
}

Test(command, serves_the_rules_built_into_make)
{
    expect_output("cp " UPPER
                  " up.l; MAKEFLAGS= make -s LEX='relex gen' LDLIBS=\"$LEX_LIBRARY\" up;"
                  "echo aBc | ./up",
                  "ac\n");
}

Test(command, serves_find_flex)
{
    put_file("CMakeLists.txt", "cmake_minimum_required(VERSION 3.20)\nproject(lines C)\n"
                               "find_package(FLEX 2.6 REQUIRED)\n"
                               "flex_target(lines lines.l ${CMAKE_BINARY_DIR}/lines.c\n"
                               "            DEFINES_FILE ${CMAKE_BINARY_DIR}/lines.h)\n"
                               "add_executable(lines ${FLEX_lines_OUTPUTS})\n");
    expect_output("cp \"$EXAMPLES/classics/number_lines.l\" lines.l;"
                  "cmake -B b -G Ninja -DFLEX_EXECUTABLE=\"$(command -v relex-lex)\" > log;"
                  "cmake --build b > log; echo a | b/lines; grep -c 'by relex' b/lines.h",
                  "   1\ta\n1\n");
}
