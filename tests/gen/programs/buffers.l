/* The buffer functions, <<EOF>> and the stack of start conditions. */
%option noyywrap stack noinput nounput
%{
#include "show.h"
static YY_BUFFER_STATE outer;
static int depth;

static void start_macro(void)
{
    outer = YY_CURRENT_BUFFER;
    yy_scan_string(YY_START == 0 ? "body (of) it" : "other body");
}
%}
%x NEST
%s OTHER
%%
include         {
                    FILE *file = ++depth < 3 ? FILE_OF("in include out\n") : FILE_OF("deep");
                    yypush_buffer_state(yy_create_buffer(file, 16));
                }
macro           start_macro();
flush           YY_FLUSH_BUFFER;
bol" "          yy_set_bol(1);
other           BEGIN OTHER;
stop            yyterminate();
^[a-z]+         SHOW("first");
[a-z]+          { SHOW("word"); printf("%d\n", YY_AT_BOL()); }
<*>"("          yy_push_state(NEST);
<NEST>{
    ")"         { printf("back to %d\n", yy_top_state()); yy_pop_state(); }
    [^()]+      SHOW("nested");
    <<EOF>>     { printf("unclosed\n"); yy_pop_state(); }
}
<OTHER>"!"      |
<OTHER><<EOF>>  { BEGIN INITIAL; return 7; }
<<EOF>>         {
                    if (outer) {
                        yy_delete_buffer(YY_CURRENT_BUFFER);
                        yy_switch_to_buffer(outer);
                        outer = NULL;
                    } else if (depth > 0) {
                        depth--;
                        fclose(yyin);
                        yypop_buffer_state();
                    } else {
                        yyterminate();
                    }
                }
%%
static void scan(const char *title)
{
    printf("-- %s\n", title);
    printf("returned %d\n", yylex());
}

int main(void)
{
    FILE *first = FILE_OF("a include b macro c bol d (e (f) g) ((h");
    FILE *second = FILE_OF("again other"), *third = FILE_OF("x stop unread");
    char memory[] = "in place\0", unended[] = "ab";
    yyin = first;
    scan("file");
    yyin = second;
    scan("yyin, set after the end");
    yyrestart(third);
    scan("restart");
    rewind(first);
    yyrestart(first);
    scan("restart, with input left");
    yy_delete_buffer(YY_CURRENT_BUFFER);

    YY_BUFFER_STATE left = yy_scan_bytes("one\0two stop three flush four", 29);
    scan("bytes");
    YY_BUFFER_STATE right = yy_scan_buffer(memory, sizeof memory);
    scan("memory");
    yy_switch_to_buffer(left);
    scan("bytes, resumed");
    yy_delete_buffer(right);
    printf("%s %d\n", memory, yy_scan_buffer(unended, sizeof unended) == NULL);
    rewind(third);
    yyrestart(third);
    scan("a string's buffer, on a file");

    yylex_destroy();
    yy_scan_string("");
    scan("afresh");
    fclose(first);
    fclose(second);
    fclose(third);
    return yylex_destroy();
}
