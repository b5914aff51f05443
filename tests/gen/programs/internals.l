/* The internals of flex that specs reach into. */
%option noyywrap yylineno stack noyy_top_state
%{
#include "show.h"
#ifdef __cplusplus
#define input yyinput
#endif
static const char *script;
static flex_int32_t last_read, next_read;
#define YY_INPUT(into, result, room) \
    { \
        last_read = next_read; \
        for (result = 0; result < 2 && result < room && script[next_read]; result++) \
            (into)[result] = script[next_read++]; \
    }
%}
%x PLACE DEEP
%%
"rest"      printf("%d left\n", (int)(YY_CURRENT_BUFFER->yy_ch_buf + yy_n_chars - yy_c_buf_p));
"push"      { yypush_buffer_state(YY_CURRENT_BUFFER); yy_scan_string("top"); }
"top"       { printf("at %d: %d\n", (int)yy_buffer_stack_top,
                     yy_buffer_stack[yy_buffer_stack_top] == YY_CURRENT_BUFFER); }
"cut\n\n"   { YY_LESS_LINENO(2); *yy_cp = yy_hold_char; yy_cp = yy_bp + 2; YY_DO_BEFORE_ACTION;
              SHOW("cut"); printf("line %d\n", yylineno); }
"less"      { yyless(3); printf("%d\n", (int)(yy_cp - yy_bp)); }
"more"      yymore();
"adj"       printf("%d %d\n", YY_MORE_ADJ, (int)(yy_bp - yytext_ptr));
"jump"      { yy_act = YY_NUM_RULES; goto do_action; }
"deep"      { yy_push_state(DEEP); printf("%d\n", yy_start_stack_depth >= YY_START_STACK_INCR);
              yy_pop_state(); }
"<"         { int byte = input(); yymore(); printf("%d\n", byte); }
">"         SHOW("after input");
<PLACE>[a-z] printf("%s at %d\n", yytext, last_read + (int)(yy_bp - YY_CURRENT_BUFFER->yy_ch_buf));
<<EOF>>     { if (yy_buffer_stack_top == 0) yyterminate(); yypop_buffer_state(); }
%%
int main(void)
{
    yy_scan_string("rest top push top cut\n\n less moreadj jump deep <x> rest");
    yylex();

    /* As a program does whose allocator has freed everything. */
    YY_BUFFER_STATE old = YY_CURRENT_BUFFER, *old_stack = yy_buffer_stack;
    int *old_conditions = yy_start_stack;
    BEGIN DEEP;
    yy_init_globals();
    printf("\n%d %d %d\n", YY_CURRENT_BUFFER == NULL, yy_start, yylineno);
    yy_delete_buffer(old);
    yyfree(old_stack);
    yyfree(old_conditions);

    /* What yyrestart does, by hand. */
    script = "abcdefghi";
    yyensure_buffer_stack();
    YY_CURRENT_BUFFER_LVALUE = yy_create_buffer(stdin, YY_BUF_SIZE);
    yy_init_buffer(YY_CURRENT_BUFFER, stdin);
    yy_load_buffer_state();
    printf("%d\n", YY_CURRENT_BUFFER->yy_buffer_status == YY_BUFFER_NEW);
    BEGIN PLACE;
    yylex();
    printf("%d %d\n", YY_END_OF_BUFFER, YY_SC_TO_UI('\377'));
    return yylex_destroy();
}
