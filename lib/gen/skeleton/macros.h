/* ---- The vocabulary of actions ---- */

#ifdef __GNUC__
#define YY_MAYBE_UNUSED __attribute__((__unused__))
#define YY_INLINE __inline__
#define YY_NOINLINE __attribute__((__noinline__))
#define YY_UNLIKELY(yy_condition) __builtin_expect(!!(yy_condition), 0)
#else
#define YY_MAYBE_UNUSED
#define YY_INLINE
#define YY_NOINLINE
#define YY_UNLIKELY(yy_condition) (yy_condition)
#endif
#define YY_INT_MAX ((int)(~0U >> 1))

/* YY_G names a part of the scanner's state, in a function that opens with YY_USE_STATE. */
#if YY_HAS(reentrant)
#define YY_G(yy_member) (yyg->yy_member)
#define YY_USE_STATE struct yyguts_t *yyg YY_MAYBE_UNUSED = (struct yyguts_t *)yyscanner
#define yytext yyg->yytext_r
#define yyleng yyg->yyleng_r
#define yyin yyg->yyin_r
#define yyout yyg->yyout_r
#define yyextra yyg->yyextra_r
#define yy_flex_debug yyg->yy_flex_debug_r
#define yylineno (YY_BUFFER->yy_bs_lineno)
#define yycolumn (YY_BUFFER->yy_bs_column)
#define yyless(yy_length) (yy_give_back((int)(yy_length), (yyscan_t)yyg), YY_FOLLOW_CURSOR)
#else
#define YY_G(yy_member) (yy_member)
#define YY_USE_STATE (void)0
#define yyless(yy_length) (yy_give_back((int)(yy_length)), YY_FOLLOW_CURSOR)
#endif
#define YY_FOLLOW_CURSOR (void)0 /* but see yylex */

#if !YY_HAS(array)
/* YY_G(yytext_ptr) is where the token lies in the buffer. */
#undef yytext_ptr
#if YY_HAS(reentrant)
#define yytext_ptr yytext_r
#else
#define yytext_ptr yytext
#endif

#endif
/* Condition n is stored as 1 + 2 * n, which leaves room to add yy_at_bol. */
#define BEGIN YY_G(yy_start) = 1 + 2 *
#if YY_HAS(yybegin)
#define yybegin(yy_condition) (BEGIN(yy_condition))
#endif
#define YY_START ((YY_G(yy_start) - 1) / 2)
#define YYSTATE YY_START
#define YY_END_OF_BUFFER (YY_NUM_RULES + 1)
#define YY_STATE_EOF(yy_condition) (YY_END_OF_BUFFER + 1 + (yy_condition))
#define YY_NULL 0
#define YY_END_OF_BUFFER_CHAR 0

#define unput(yy_byte) yyunput((yy_byte), YY_G(yytext_ptr) YY_AND_ARG)
#if YY_HAS(more)
#define yymore() (YY_G(yy_more_flag) = 1)
#endif
#if YY_HAS(reject)
#define REJECT                                                                                     \
    {                                                                                              \
        goto yy_rejected;                                                                          \
    }
#endif
#if !YY_HAS(yywrap)
#include YY_GENERATED(no_wrap)
#define YY_SKIP_YYWRAP
#endif
#if !YY_HAS(input)
#ifndef YY_NO_INPUT
#define YY_NO_INPUT 1
#endif
#endif
#if YY_HAS(debug)
#define FLEX_DEBUG
#endif

#define YY_CURRENT_BUFFER (YY_G(yy_buffer_stack) ? YY_BUFFER : NULL)
#define YY_CURRENT_BUFFER_LVALUE YY_BUFFER
#define YY_BUFFER YY_G(yy_buffer_stack)[YY_G(yy_buffer_stack_top)] /* where there must be one */
#define YY_FLUSH_BUFFER yy_flush_buffer(YY_CURRENT_BUFFER YY_AND_ARG)
#define YY_NEW_FILE yyrestart(yyin YY_AND_ARG)
#define YY_AT_BOL() (YY_BUFFER->yy_at_bol)
#define yy_new_buffer yy_create_buffer

/* Blocks and not expressions, since specs leave out the semicolon. */
#define yy_set_bol(yy_value)                                                                       \
    {                                                                                              \
        yy_need_buffer(YY_ARG)->yy_at_bol = (yy_value) != 0;                                       \
    }
#define yy_set_interactive(yy_value)                                                               \
    {                                                                                              \
        yy_need_buffer(YY_ARG)->yy_is_interactive = (yy_value);                                    \
    }

static YY_BUFFER_STATE yy_need_buffer(YY_PARAM);
static void yy_give_back(int YY_AND_PARAM) YY_MAYBE_UNUSED;
static void yy_fatal_error(const char *YY_AND_PARAM) YY_MAYBE_UNUSED yynoreturn;
