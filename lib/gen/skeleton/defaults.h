/* ---- What the spec may define otherwise ---- */

#ifndef YY_DECL
#define YY_DECL int yylex(YY_LEX_PARAMS)
#endif

#ifndef YY_INPUT
#define YY_INPUT(yy_into, yy_result, yy_room)                                                      \
    ((yy_result) = yy_default_input(yy_into, yy_room YY_AND_ARG))
#endif

#ifndef YY_READ_BUF_SIZE
#define YY_READ_BUF_SIZE 65536
#endif

#ifndef ECHO
#define ECHO                                                                                       \
    do {                                                                                           \
        size_t yy_written = fwrite(yytext, 1, (size_t)yyleng, yyout);                              \
        (void)yy_written;                                                                          \
    } while (0)
#endif

#ifndef yyterminate
#define yyterminate() return YY_NULL
#endif

#ifndef YY_FATAL_ERROR
#define YY_FATAL_ERROR(yy_message) yy_fatal_error(yy_message YY_AND_ARG)
#endif

#ifndef YY_START_STACK_INCR
#define YY_START_STACK_INCR 25
#endif

#ifndef YY_EXIT_FAILURE
#define YY_EXIT_FAILURE 2
#endif

/* YY_TEXT_STAYS_INTACT opens an action that calls yyless and cannot change the token's bytes. */
#ifdef YY_USER_ACTION
#define YY_TEXT_STAYS_INTACT (void)0
#else
#define YY_USER_ACTION
#define YY_TEXT_STAYS_INTACT YY_G(yy_memo).yy_intact = 1
#endif

#define YY_RULE_SETUP YY_USER_ACTION

#ifndef YY_CHECKPOINT_GAP
#define YY_CHECKPOINT_GAP 64
#endif

#ifndef YY_BREAK
#define YY_BREAK break;
#endif
#if YY_HAS(array)

#ifndef YYLMAX
#define YYLMAX 8192
#endif
#if !YY_HAS(reentrant)
char yytext[YYLMAX];
#endif
#endif
