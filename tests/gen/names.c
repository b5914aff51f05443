/* The names that a scanner takes, and those that it leaves to the spec. */
#include "harness.h"

TestSuite(names, .init = enter_workspace, .fini = leave_workspace);

/* Prints the macros of a C file and the words of its code, with those of its headers. */
#define WORDS                                                                                      \
    "words() { cc -E -P -dD $1 | sed 's/\"[^\"]*\"//g' | grep -oE '\\b[A-Za-z]\\w*' | sort -u; };"

Test(names, none_is_taken_that_flex_leaves_free)
{
    static const char *const specs[] = {
        "%%\n[ab]*a[ab]{9} ;\n",
        "%option array debug stack yylineno\n%%\n^a+/b+ yymore();\nb REJECT;\n",
        "%option reentrant bison-locations bison-bridge prefix=\"zz\" noyywrap\n%%\na yymore();\n",
        "%option noinput nounput noyyget_text noyyset_in stdinit main read\n%%\na ;\n",
    };
    for (size_t i = 0; i < TEST_COUNT_OF(specs); i++) {
        put_file("s.l", specs[i]);
        expect_output(WORDS "flex -w -o theirs.c s.l; words theirs.c > theirs;"
                            "relex-lex -o ours.c s.l; words ours.c | comm -23 - theirs |"
                            "grep -viE '^(yyrx_.*|volatile|continue)$'",
                      "YY_RELEX_SCANNER\n");
    }
}

Test(names, a_spec_may_use_the_private_prefix_too)
{
    put_file("s.l", "%option main\n%{\nstatic int yy_step = 1, yyrx_step = 2, yyrx1_step = 4;\n"
                    "static void yybegin(int n) { printf(\"%d\", n); }\n%}\n%x YY_G CHAR_MAX\n"
                    "%%\n<*>a yybegin(yy_step + yyrx_step + yyrx1_step);\n");
    expect_output("relex-lex s.l; cc -Wall -Werror -o s lex.yy.c; printf a | ./s", "7");
}

Test(names, the_spec_may_type_its_scanner_handle)
{
    put_file("s.l", "%option reentrant main\n%top{\n#define YY_TYPEDEF_YY_SCANNER_T\n"
                    "typedef struct yyguts_t *yyscan_t;\n}\n"
                    "%%\n[a-z]+ { yyless(1); printf(\"<%s>\", yyg->yytext_ptr); }\n");
    expect_output("relex-lex s.l; cc -Wall -Werror -fsyntax-only lex.yy.c;"
                  "c++ -Wall -Werror -x c++ -o s lex.yy.c; printf hi | ./s",
                  "<h><i>");
}
