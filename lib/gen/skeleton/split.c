/* ---- Trailing context where head and tail both vary in length ----
 *
 * The token is the longest head after which the tail matches. One backward pass over the match
 * runs the reversed tail, and keeps for each state of the head the best end that it can reach. That
 * answers for every start inside the match, so a long tail is not read again for each short head.
 */

static int yy_move(const struct yy_automaton *yy_machine, int yy_state, char yy_byte)
{
    int yy_class = yy_machine->yy_class_of[(unsigned char)yy_byte];
    return yy_machine->yy_moves[yy_state * yy_machine->yy_class_count + yy_class];
}

/* yy_best has room for two ints for each state of the head. An end of -1 means none. */
static void yy_find_heads(struct yy_split *yy_split, const struct yy_automaton *yy_tail,
                          const char *yy_bytes, int *yy_best)
{
    const struct yy_automaton *yy_head = yy_split->yy_head;
    int *yy_after = yy_best + yy_head->yy_state_count;
    int yy_at, yy_state, yy_tail_state = yy_tail->yy_first;
    for (yy_at = yy_split->yy_end; yy_at >= yy_split->yy_from; yy_at--) {
        int *yy_swap = yy_after;
        yy_after = yy_best;
        yy_best = yy_swap;
        if (yy_at < yy_split->yy_end)
            yy_tail_state = yy_move(yy_tail, yy_tail_state, yy_bytes[yy_at]);
        for (yy_state = 0; yy_state < yy_head->yy_state_count; yy_state++) {
            int yy_end = -1;
            if (yy_at < yy_split->yy_end)
                yy_end = yy_after[yy_move(yy_head, yy_state, yy_bytes[yy_at])];
            if (yy_end < 0 && yy_head->yy_accepting[yy_state] &&
                yy_tail->yy_accepting[yy_tail_state])
                yy_end = yy_at;
            yy_best[yy_state] = yy_end;
        }
        yy_split->yy_head_ends[yy_at - yy_split->yy_from] = yy_best[yy_head->yy_first];
    }
}

/* Looks for an earlier pass that still holds, and frees those that no longer can. */
static struct yy_split *yy_recall_split(const struct yy_automaton *yy_head, int yy_from,
                                        int yy_end YY_AND_PARAM)
{
    struct yy_split **yy_link;
    YY_USE_STATE;
    yy_link = &YY_G(yy_memo).yy_splits;
    while (*yy_link) {
        struct yy_split *yy_split = *yy_link;
        if (yy_split->yy_end <= yy_from || yy_from < YY_G(yy_memo).yy_edited) {
            *yy_link = yy_split->yy_older;
            yy_release(yy_split YY_AND_ARG);
        } else if (yy_split->yy_head == yy_head && yy_split->yy_end == yy_end &&
                   yy_split->yy_from <= yy_from) {
            return yy_split;
        } else {
            yy_link = &yy_split->yy_older;
        }
    }
    return NULL;
}

static int yy_split_match(const struct yy_automaton *yy_head, const struct yy_automaton *yy_tail,
                          int yy_matched YY_AND_PARAM)
{
    struct yy_split *yy_split;
    int yy_from;
    YY_USE_STATE;
    yy_from = YY_OFFSET(YY_G(yy_c_buf_p));
    yy_split = yy_recall_split(yy_head, yy_from, yy_from + yy_matched YY_AND_ARG);
    if (!yy_split) {
        size_t yy_ints = sizeof *yy_split / sizeof(int) + (size_t)yy_matched + 1 +
                         2 * (size_t)yy_head->yy_state_count;
        yy_split = (struct yy_split *)yy_resize(NULL, yy_ints, sizeof(int) YY_AND_ARG);
        yy_split->yy_older = YY_G(yy_memo).yy_splits;
        yy_split->yy_head = yy_head;
        yy_split->yy_from = yy_from;
        yy_split->yy_end = yy_from + yy_matched;
        yy_split->yy_head_ends = (int *)(yy_split + 1);
        YY_G(yy_memo).yy_splits = yy_split;
        yy_find_heads(yy_split, yy_tail, YY_BUFFER->yy_ch_buf,
                      yy_split->yy_head_ends + yy_matched + 1);
    }
    return yy_split->yy_head_ends[yy_from - yy_split->yy_from] - yy_from;
}
