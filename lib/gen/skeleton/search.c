/* A search that reads far past its token would make scanning quadratic, since the next search reads
 * the same bytes. So after one has, the scanner turns careful: until it is past those bytes, each
 * search notes its state at every checkpoint, and later what came of it. A search that meets such a
 * note stops there, and takes over the outcome. */

/* Returns what is known of this state at this checkpoint. If nothing is, notes the visit. */
static const struct yy_outcome *yy_recall(int yy_state, int yy_offset YY_AND_PARAM)
{
    struct yy_memo *yy_known;
    struct yy_outcome *yy_note;
    size_t yy_checkpoint;
    int yy_link;
    YY_USE_STATE;
    yy_known = &YY_G(yy_memo);
    if (yy_offset < yy_known->yy_from || yy_offset < yy_known->yy_edited ||
        yy_known->yy_count >= YY_INT_MAX)
        return NULL;
    yy_checkpoint = (size_t)(yy_offset - yy_known->yy_from) / YY_CHECKPOINT_GAP;
    YY_REACH(int, yy_known->yy_newest, yy_known->yy_newest_capacity, yy_checkpoint);
    while (yy_known->yy_newest_count <= yy_checkpoint)
        yy_known->yy_newest[yy_known->yy_newest_count++] = 0;

    for (yy_link = yy_known->yy_newest[yy_checkpoint]; yy_link; yy_link = yy_note->yy_older) {
        yy_note = &yy_known->yy_outcomes[yy_link - 1];
        if (yy_note->yy_state == yy_state)
            return yy_note;
    }
    YY_REACH(struct yy_outcome, yy_known->yy_outcomes, yy_known->yy_capacity, yy_known->yy_count);
    yy_note = &yy_known->yy_outcomes[yy_known->yy_count++];
    yy_note->yy_state = yy_state;
    yy_note->yy_end = yy_offset;
    yy_note->yy_older = yy_known->yy_newest[yy_checkpoint];
    yy_known->yy_newest[yy_checkpoint] = (int)yy_known->yy_count;
    return NULL;
}

/* Completes the notes of the search that has just ended, and decides whether to be careful. */
static void yy_settle(int yy_rule, int yy_matched, int yy_seen YY_AND_PARAM)
{
    struct yy_memo *yy_known;
    int yy_from;
    YY_USE_STATE;
    yy_known = &YY_G(yy_memo);
    yy_from = YY_OFFSET(YY_G(yy_c_buf_p));
    while (yy_known->yy_settled < yy_known->yy_count) {
        struct yy_outcome *yy_note = &yy_known->yy_outcomes[yy_known->yy_settled++];
        int yy_lies_ahead = yy_rule != YY_NUM_RULES && yy_from + yy_matched >= yy_note->yy_end;
        yy_note->yy_rule = yy_lies_ahead ? yy_rule : 0;
        yy_note->yy_end = yy_from + yy_matched;
    }
    if (yy_seen - YY_G(yy_length) > YY_CHECKPOINT_GAP)
        yy_be_careful(yy_from, yy_from + yy_seen YY_AND_ARG);
    else if (yy_from >= yy_known->yy_until)
        yy_forget(YY_ARG);
}

static int yy_search(int yy_state YY_AND_PARAM)
{
    int yy_rule = YY_NUM_RULES, yy_matched = 1, yy_seen = 0;
    YY_USE_STATE;
    while (YY_CAN_READ(yy_state, yy_seen) &&
           (yy_state = yy_step(yy_state, YY_G(yy_c_buf_p)[yy_seen])) != 0) {
        yy_seen++;
        if (yy_accepts[yy_state]) {
            yy_rule = (int)yy_accepts[yy_state];
            yy_matched = yy_seen;
        }
        if (YY_UNLIKELY(YY_G(yy_careful))) {
            int yy_from = YY_OFFSET(YY_G(yy_c_buf_p));
            const struct yy_outcome *yy_note = NULL;
            if ((yy_from + yy_seen) % YY_CHECKPOINT_GAP == 0)
                yy_note = yy_recall(yy_state, yy_from + yy_seen YY_AND_ARG);
            if (yy_note && yy_note->yy_rule) {
                yy_rule = yy_note->yy_rule;
                yy_matched = yy_note->yy_end - yy_from;
            }
            if (yy_note)
                break;
        }
    }
    YY_G(yy_length) = yy_token_length(yy_rule, yy_matched YY_AND_ARG);
    if (YY_UNLIKELY(YY_G(yy_careful) || yy_seen - YY_G(yy_length) > YY_CHECKPOINT_GAP))
        yy_settle(yy_rule, yy_matched, yy_seen YY_AND_ARG);
    return yy_rule;
}
