/* The examples, as the build has made them. */
#include "harness.h"

TestSuite(examples, .init = enter_workspace, .fini = leave_workspace);

Test(examples, classics)
{
    expect_output("echo 'Lex AND Yacc' | example-delete-upper", "ex  acc\n");
    expect_output("printf 'one\\n\\nlast' | example-number-lines", "   1\tone\n   2\t\n   3\tlast");
}

Test(examples, the_tiny_language_on_both_scanners)
{
    put_file("good", "iffy = 40 + 2; # a name that starts with a keyword\n"
                     "if (iffy - 42) print 1; else if (iffy) x = (iffy + 8) - 1; else x = 0;\n"
                     "if (never) if (x) print 2; else print 3;\n"
                     "print iffy; print x;");
    put_file("bad", "x = 1 ? 2;");
    expect_output("example-tiny-generated < good", "42\n49\n");
    expect_output("example-tiny-loaded \"$EXAMPLES/tiny/tiny.l\" < good", "42\n49\n");
    expect_failure("example-tiny-generated < bad", 1, "invalid token");
    expect_failure("example-tiny-loaded \"$EXAMPLES/tiny/tiny.l\" < bad", 1, "invalid token");
}
