/* Whole programs, which must print through relex what they print through flex. */
#include "harness.h"

#include <stdlib.h>

TestSuite(programs, .init = enter_workspace, .fini = leave_workspace);

static void expect_as_flex(const char *spec, const char *command)
{
    build_with_flex(spec);
    test_bytes expected = output_of(command);
    cr_assert_gt(expected.size, 100);
    expect_of_every_build(spec, command, expected.data);
    test_bytes_free(&expected);
}

/* flex echoes NULs too, and the comparison is of strings. */
#define RUN "./scanner > out; tr '\\000' '~' < out"

Test(programs, posix)
{
    expect_as_flex("$PROGRAMS/posix.l", RUN);
}

Test(programs, reject)
{
    expect_as_flex("$PROGRAMS/reject.l", RUN);
}

Test(programs, buffers)
{
    expect_as_flex("$PROGRAMS/buffers.l", RUN);
}

Test(programs, reentrant)
{
    expect_as_flex("$PROGRAMS/reentrant.l", RUN);
}

Test(programs, hooks)
{
    expect_as_flex("$PROGRAMS/hooks.l", RUN);
}

Test(programs, internals)
{
    expect_as_flex("$PROGRAMS/internals.l", RUN);
}

Test(programs, debug)
{
    expect_as_flex("$PROGRAMS/debug.l", "./scanner 2> trace; grep -v 'end of buffer' trace");
}

Test(programs, beyond_flex)
{
    expect_of_every_build("$PROGRAMS/beyond.l", "./scanner", "done\n");
}

/* Read again for each token, the input would take some 10^11 steps. */
Test(programs, a_plain_yyless_is_linear)
{
    put_file("less.l", "%option main\n%%\na+b { yyless(1); ECHO; }\nb ;\n");
    expect_output("relex-lex less.l; cc -o scanner lex.yy.c;"
                  "{ head -c 1000000 /dev/zero | tr '\\000' a; printf b; } | ./scanner | wc -c",
                  "1000000\n");
}

/* Only a macro from a header can hide a yyless, and then input() does not keep all that it reads.
 */
Test(programs, yyless_refuses_to_give_back_what_was_dropped)
{
    put_file("back.h", "#define BACK yyless(1)\n");
    put_file("far.l", "%{\n#include \"back.h\"\n%}\n%option main\n%%\n"
                      "\"<\" { while (input() > 0) continue; BACK; }\n");
    expect_output("relex-lex far.l; cc -o scanner lex.yy.c; printf '<abc' | ./scanner", "abc");
    expect_failure("printf '<%03000000d' 0 | ./scanner", 2, "cannot give back");
}

/* The bytes given back are no longer those that the scanner has notes about. */
Test(programs, an_action_may_edit_what_it_gives_back)
{
    put_file("edit.l", "%{\n#include \"show.h\"\n%}\n%option main\n%%\n"
                       "x|a|b|[abx]*c SHOW(\"token\");\n"
                       "b[ab]*  { yytext[yyleng - 1] = 'c'; yyless(1); }\n");
    expect_as_flex("edit.l", "printf 'xaab%0200d' 0 | tr 0 a | ./scanner");
}
