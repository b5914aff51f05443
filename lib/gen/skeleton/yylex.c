/* ---- yylex ---- */

#if YY_HAS(debug)
static void yy_trace(int yy_action YY_AND_PARAM)
{
    YY_USE_STATE;
    if (!yy_flex_debug)
        return;
    if (yy_action < YY_NUM_RULES)
        (fprintf)(stderr, "--accepting rule at line %ld (\"%s\")\n",
                  (long)yy_rule_linenum[yy_action], yytext);
    else if (yy_action == YY_NUM_RULES)
        (fprintf)(stderr, "--accepting default rule (\"%s\")\n", yytext);
    else
        (fprintf)(stderr, "--EOF (start condition %d)\n", YY_START);
}

#endif
/* Makes the bytes from yy_from to yy_to the token. */
static YY_INLINE void yy_delimit(char *yy_from, char *yy_to YY_AND_PARAM)
{
    YY_USE_STATE;
    YY_G(yy_hold_char) = *yy_to;
    *yy_to = '\0';
    YY_G(yy_c_buf_p) = yy_to;
    YY_G(yytext_ptr) = yy_from - YY_MORE_ADJ;
    yyleng = (int)(yy_to - yy_from) + YY_MORE_ADJ;
#if YY_HAS(array)
    if (yyleng >= YYLMAX)
        YY_FATAL_ERROR("scanner: a token is too long for the yytext array; raise YYLMAX");
    else
        memcpy(yytext + YY_MORE_ADJ, yy_from, (size_t)(yy_to - yy_from) + 1);
#endif
}

/* All that comes between finding the match of a rule and running its action. */
static YY_INLINE void yy_take(int yy_action, char *yy_from, char *yy_to,
                              int yy_may_hold_newline YY_AND_PARAM)
{
    YY_USE_STATE;
    (void)yy_action, (void)yy_may_hold_newline;
    yy_delimit(yy_from, yy_to YY_AND_ARG);
#if YY_HAS(bol)
    if (yyleng > 0)
        YY_AT_BOL() = yy_to[-1] == '\n';
#endif
#if YY_HAS(lineno)
    if (yy_may_hold_newline && yy_to > yy_from)
        yylineno += yy_count_lines(yy_from, yy_to);
#endif
#if YY_HAS(debug)
    yy_trace(yy_action YY_AND_ARG);
#endif
}

#define YY_TAKE(yy_newlines) yy_take(yy_act, yy_bp, yy_cp, yy_newlines YY_AND_ARG)

static YY_NOINLINE void yy_set_up(YY_PARAM)
{
    YY_USE_STATE;
    if (!YY_G(yy_start))
        BEGIN(0);
    if (!yyin)
        yyin = stdin;
    if (!yyout)
        yyout = stdout;
    yy_need_buffer(YY_ARG);
}

/* In an action, yyless moves yy_cp too. */
#undef YY_FOLLOW_CURSOR
#define YY_FOLLOW_CURSOR (void)(yy_cp = YY_G(yy_c_buf_p))

YY_DECL
{
    char *yy_bp, *yy_cp; /* the start of the match, and its cursor */
    int yy_act;
#if YY_HAS(direct)
    char *yy_mark; /* the end of the longest match so far, which is of rule yy_marked */
#ifdef __clang__
    int yy_marked;
#else
    /* Otherwise gcc traces its values round every cycle of states, in exponential time. */
    volatile int yy_marked;
#endif
    unsigned yy_c;
#endif
#if YY_HAS(partial)
    int yy_state; /* in which the code hands a search to the tables */
#endif
#if YY_HAS(reentrant)
    YY_USE_STATE;
#if YY_HAS(bridge)
    yylval = yylval_param;
#endif
#if YY_HAS(locations)
    yylloc = yylloc_param;
#endif
#else
#if YY_HAS(bridge)
    YYSTYPE *yylval YY_MAYBE_UNUSED = yylval_param;
#endif
#if YY_HAS(locations)
    YYLTYPE *yylloc YY_MAYBE_UNUSED = yylloc_param;
#endif
#endif

    if (YY_UNLIKELY(!YY_G(yy_init))) {
        YY_G(yy_init) = 1;
#ifdef YY_USER_INIT
        YY_USER_INIT;
#endif
        yy_set_up(YY_ARG);
    }
    {
#include YY_GENERATED(entry_code)
        for (;;) {
#if YY_HAS(more)
            yy_carry_over(YY_ARG);
#endif
#if YY_HAS(direct)
            yy_c = (unsigned char)YY_G(yy_hold_char);
            yy_bp = yy_cp = YY_G(yy_c_buf_p);
            *yy_cp = (char)yy_c;
            if (YY_UNLIKELY(YY_G(yy_careful)))
                goto yy_by_table;
            yy_marked = YY_NUM_RULES;
            yy_mark = yy_cp + 1;

            /* A state is entered with yy_cp at the byte that led to it. No state moves on a NUL. */
#include YY_GENERATED(states)
        yy_back_up:
            if (YY_UNLIKELY(yy_c == 0 || yy_cp - yy_mark > YY_CHECKPOINT_GAP))
                goto yy_by_table;
            yy_cp = yy_mark;
#include YY_GENERATED(matches)
#if YY_HAS(partial)
        yy_hand_over:
            yy_act = yy_go_on(yy_state, yy_cp, yy_marked, yy_mark YY_AND_ARG);
            goto yy_found;
#endif
        yy_by_table:
#else
            *YY_G(yy_c_buf_p) = YY_G(yy_hold_char);
#endif
            yy_act = yy_next_match(YY_ARG);
#if YY_HAS(reject)
            if (0) {
                goto yy_rejected; /* which may be its only use */
            yy_rejected:
                yy_act = yy_reject(YY_ARG);
            }
#endif
#if YY_HAS(partial)
        yy_found:
#endif
            yy_bp = YY_G(yy_c_buf_p);
            yy_cp = yy_bp + YY_G(yy_length);
#if YY_HAS(lineno)
            YY_TAKE(yy_act <= YY_NUM_RULES && yy_rule_can_match_eol[yy_act]);
#else
            YY_TAKE(0);
#endif
            goto do_action; /* which may be its only use */

        do_action:
            switch (yy_act) {
#include YY_GENERATED(actions)
            default:
                if (yy_act <= YY_NUM_RULES)
                    YY_FATAL_ERROR("scanner: a rule has matched whose action is not compiled in");
                yyterminate();
            }
        }
    }
}

#undef YY_FOLLOW_CURSOR
#define YY_FOLLOW_CURSOR (void)0
