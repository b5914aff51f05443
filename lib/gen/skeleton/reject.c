/* With REJECT, a search keeps every state that it passes. Their matches are then offered one by
 * one: the longest first, among equals the earliest rule, and last of all the default rule. */
static int yy_next_choice(YY_PARAM)
{
    YY_USE_STATE;
    for (; YY_G(yy_choice_length) > 0; YY_G(yy_choice_length)--, YY_G(yy_choice_rank) = 0) {
        int yy_state = YY_G(yy_trail)[YY_G(yy_choice_length) - 1];
        int yy_index = (int)yy_rules_from[yy_state] + YY_G(yy_choice_rank)++;
        if (yy_index < (int)yy_rules_from[yy_state + 1]) {
            int yy_rule = (int)yy_rules[yy_index];
            yy_forget(YY_ARG);
            YY_G(yy_length) = yy_token_length(yy_rule, YY_G(yy_choice_length) YY_AND_ARG);
            return yy_rule;
        }
    }
    YY_G(yy_length) = 1;
    return YY_NUM_RULES;
}

static int yy_search(int yy_state YY_AND_PARAM)
{
    int yy_seen = 0;
    YY_USE_STATE;
    while (YY_CAN_READ(yy_state, yy_seen) &&
           (yy_state = yy_step(yy_state, YY_G(yy_c_buf_p)[yy_seen])) != 0) {
        YY_REACH(int, YY_G(yy_trail), YY_G(yy_trail_max), yy_seen);
        YY_G(yy_trail)[yy_seen++] = yy_state;
    }
    YY_G(yy_choice_length) = yy_seen;
    YY_G(yy_choice_rank) = 0;
#if YY_HAS(lineno)
    YY_G(yy_choice_line) = yylineno;
#endif
    return yy_next_choice(YY_ARG);
}

static int yy_reject(YY_PARAM)
{
    YY_USE_STATE;
    *YY_G(yy_c_buf_p) = YY_G(yy_hold_char);
    yy_uncover(YY_ARG);
    YY_G(yy_c_buf_p) = YY_G(yytext_ptr) + YY_MORE_ADJ;
    if (!YY_CURRENT_BUFFER || YY_G(yy_c_buf_p) >= YY_BUFFER_END ||
        YY_G(yy_choice_length) > YY_BUFFER_END - YY_G(yy_c_buf_p))
        YY_FATAL_ERROR("scanner: REJECT has no match to take back");
#if YY_HAS(lineno)
    yylineno = YY_G(yy_choice_line);
#endif
    return yy_next_choice(YY_ARG);
}
