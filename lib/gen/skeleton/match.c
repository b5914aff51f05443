/* ---- Matching with the tables ----
 *
 * This is the whole of a table scanner. A direct-coded one comes here for each token that is out of
 * the ordinary: one that holds a NUL, reaches the end of the buffer or looks far ahead.
 */

/* The rows of all states overlap in yy_target, and yy_owner says whose an entry is. Where a state
 * has no entry of its own it moves like state yy_like. A state with no move at all has row 0. */
static int yy_step(int yy_state, char yy_byte)
{
    int yy_class = yy_class_of[(unsigned char)yy_byte];
    do {
        int yy_entry = (int)yy_row[yy_state] + yy_class;
        if ((int)yy_owner[yy_entry] == yy_state)
            return (int)yy_target[yy_entry];
        yy_state = (int)yy_like[yy_state];
    } while (yy_state);
    return 0;
}

/* Whether the token can go on after yy_seen bytes. It never waits for a byte that cannot matter. */
#define YY_CAN_READ(yy_state, yy_seen)                                                             \
    (YY_G(yy_c_buf_p)[yy_seen] || YY_G(yy_c_buf_p) + (yy_seen) < YY_BUFFER_END ||                  \
     (yy_row[yy_state] && yy_refill(YY_ARG)))

/* How much of a match is the token, and not its trailing context. */
static int yy_token_length(int yy_rule, int yy_matched YY_AND_PARAM)
{
    YY_USE_STATE;
    switch (yy_rule) {
#include YY_GENERATED(token_lengths)
    default: return yy_matched;
    }
}

#if YY_HAS(reject)
#include "reject.c"
#else
#include "search.c"
#endif
/* Returns the action to run, for the yy_length bytes at yy_c_buf_p. */
static YY_NOINLINE int yy_next_match(YY_PARAM)
{
    unsigned yy_entry;
    YY_USE_STATE;
    for (;;) {
        if (!YY_CURRENT_BUFFER)
            yy_need_buffer(YY_ARG);
        YY_G(yytext_ptr) = YY_G(yy_c_buf_p) - YY_MORE_ADJ;
        if (YY_G(yy_c_buf_p) < YY_BUFFER_END || yy_refill(YY_ARG))
            break;
#if YY_HAS(more)
        YY_G(yy_more_len) = 0;
#endif
        YY_G(yy_length) = 0;
        if (yy_input_is_over(YY_ARG))
            return YY_STATE_EOF(YY_START);
    }
    yy_entry = (unsigned)(YY_G(yy_start) - 1 + (YY_AT_BOL() != 0));
    if (yy_entry >= sizeof yy_first_state / sizeof yy_first_state[0]) {
        YY_FATAL_ERROR("scanner: BEGIN was given a start condition that does not exist");
        yy_entry = 0;
    }
    return yy_search((int)yy_first_state[yy_entry] YY_AND_ARG);
}
#if YY_HAS(partial)

/* The same, for a search that has come to a move with no code: that of yy_state on *yy_at. The
 * longest match so far is of yy_rule, and ends at yy_end. */
static YY_NOINLINE int yy_go_on(int yy_state, const char *yy_at, int yy_rule,
                                const char *yy_end YY_AND_PARAM)
{
    YY_USE_STATE;
    while (*yy_at && (yy_state = yy_step(yy_state, *yy_at)) != 0) {
        yy_at++;
        if (yy_accepts[yy_state]) {
            yy_rule = (int)yy_accepts[yy_state];
            yy_end = yy_at;
        }
    }
    if (*yy_at) {
        YY_G(yy_length) = yy_token_length(yy_rule, (int)(yy_end - YY_G(yy_c_buf_p)) YY_AND_ARG);
        if (yy_at - YY_G(yy_c_buf_p) - YY_G(yy_length) <= YY_CHECKPOINT_GAP)
            return yy_rule;
    }
    return yy_next_match(YY_ARG);
}
#endif
