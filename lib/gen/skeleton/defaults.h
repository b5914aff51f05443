/* ---- What the spec may define otherwise ---- */

#ifndef YY_DECL
#define YY_DECL int yylex(YY_LEX_PARAMS)
#endif

#ifndef YY_INPUT
#define YY_INPUT(yy_into, yy_result, yy_room) ((yy_result) = yy_read(yy_into, yy_room YY_AND_ARG))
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

#ifndef YY_EXIT_FAILURE
#define YY_EXIT_FAILURE 2
#endif

#ifndef YY_USER_ACTION
#define YY_USER_ACTION
#endif

#ifndef YY_BREAK
#define YY_BREAK break;
#endif
#if YY_HAS(array)

#ifndef YYLMAX
#define YYLMAX 8192
#endif
#endif
