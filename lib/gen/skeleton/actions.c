/* ---- What actions call ---- */

/* Readies the cursor to move back, over bytes that the action may have changed. */
static void yy_step_back(YY_PARAM)
{
    YY_USE_STATE;
    yy_need_buffer(YY_ARG);
    *YY_G(yy_c_buf_p) = YY_G(yy_hold_char);
    if (!YY_G(yy_memo).yy_intact && YY_G(yy_memo).yy_edited < YY_OFFSET(YY_G(yy_c_buf_p)))
        YY_G(yy_memo).yy_edited = YY_OFFSET(YY_G(yy_c_buf_p));
}

/* Makes room for yy_count bytes before the cursor. */
static YY_MAYBE_UNUSED void yy_make_room_ahead(int yy_count YY_AND_PARAM)
{
    YY_USE_STATE;
    yy_step_back(YY_ARG);
    if (YY_OFFSET(YY_G(yy_c_buf_p)) < yy_count) {
        size_t yy_gap = (size_t)yy_count + (size_t)YY_G(yy_n_chars) / 4 + 16;
        yy_relocate(yy_gap, 0 YY_AND_ARG);
    }
}

/* yyless */
static void yy_give_back(int yy_keep YY_AND_PARAM)
{
    char *yy_cut;
    YY_USE_STATE;
    yy_step_back(YY_ARG);
    if (yy_keep < 0 || yy_keep > YY_BUFFER_END - YY_G(yytext_ptr)) {
        YY_FATAL_ERROR("scanner: yyless was given a length outside the token");
        return;
    }
    yy_uncover(YY_ARG);
    yy_cut = YY_G(yytext_ptr) + yy_keep;
    if (YY_G(yy_memo).yy_intact && YY_G(yy_c_buf_p) - yy_cut > YY_CHECKPOINT_GAP)
        yy_be_careful(YY_OFFSET(yy_cut), YY_OFFSET(YY_G(yy_c_buf_p)) YY_AND_ARG);
    YY_G(yy_memo).yy_intact = 0;
#if YY_HAS(lineno)
    yylineno -= yy_count_lines(yy_cut, YY_G(yy_c_buf_p));
#endif
#if YY_HAS(array)
    if (yy_keep < YYLMAX) {
        if (yyleng >= 0 && yy_keep > yyleng)
            memcpy(yytext + yyleng, YY_G(yytext_ptr) + yyleng, (size_t)(yy_keep - yyleng));
        yytext[yy_keep] = '\0';
    }
#endif
    yyleng = yy_keep;
    YY_G(yy_c_buf_p) = yy_cut;
    YY_G(yy_hold_char) = *yy_cut;
    *yy_cut = '\0';
}

#if YY_HAS(unput)
#ifndef YY_NO_UNPUT
static YY_MAYBE_UNUSED void yyunput(int yy_byte, char *yy_text YY_AND_PARAM)
{
    YY_USE_STATE;
    (void)yy_text;
    yy_make_room_ahead(1 YY_AND_ARG);
    YY_G(yy_hold_char) = *--YY_G(yy_c_buf_p) = (char)yy_byte;
    if (YY_G(yy_cover) == YY_G(yy_c_buf_p))
        YY_G(yy_cover) = NULL;
#if YY_HAS(lineno)
    yylineno -= yy_byte == '\n';
#endif
}
#endif

#endif
#if YY_HAS(input)
#ifndef YY_NO_INPUT
#if YY_HAS(rereads)
#define yy_refill_after_token yy_refill
#else
/* Refills for input(). The spec shows no way back to what that has read, so a long run of it is
 * dropped, and only yytext takes up room. */
static int yy_refill_after_token(YY_PARAM)
{
    YY_USE_STATE;
    if (YY_BUFFER->yy_fill_buffer && YY_COVER_IS_LIVE &&
        YY_G(yy_c_buf_p) - YY_G(yy_cover) > 1 << 20) {
        YY_G(yy_c_buf_p) = YY_G(yy_cover) + 1;
        YY_G(yy_covered) = EOF;
        yy_end_buffer(YY_OFFSET(YY_G(yy_c_buf_p)) YY_AND_ARG);
        yy_forget(YY_ARG);
    }
    return yy_refill(YY_ARG);
}
#endif

/* Returns 0 at the end of input. */
#ifdef __cplusplus
static YY_MAYBE_UNUSED int yyinput(YY_PARAM)
#else
static YY_MAYBE_UNUSED int input(YY_PARAM)
#endif
{
    int yy_byte;
    YY_USE_STATE;
    for (;;) {
        yy_need_buffer(YY_ARG);
        if (YY_G(yy_c_buf_p) < YY_BUFFER_END || yy_refill_after_token(YY_ARG))
            break;
        if (yy_input_is_over(YY_ARG))
            return 0;
    }
    yy_byte = (unsigned char)YY_G(yy_hold_char);
    if (!YY_COVER_IS_LIVE) {
        YY_G(yy_cover) = YY_G(yy_c_buf_p);
        YY_G(yy_covered) = yy_byte;
        *YY_G(yy_cover) = '\0';
    }
    YY_G(yy_hold_char) = *++YY_G(yy_c_buf_p);
#if YY_HAS(bol)
    YY_AT_BOL() = yy_byte == '\n';
#endif
#if YY_HAS(lineno)
    yylineno += yy_byte == '\n';
#endif
    return yy_byte;
}
#endif

#endif
#if YY_HAS(more)
/* Before each match: after yymore, the last token is the start of the next. */
static void yy_carry_over(YY_PARAM)
{
    YY_USE_STATE;
    YY_G(yy_more_len) = 0;
    if (!YY_G(yy_more_flag) || !YY_CURRENT_BUFFER)
        return;
    YY_G(yy_more_flag) = 0;
    if (YY_COVER_IS_LIVE) /* as in flex, what input() has read joins the token as NULs */
        memset(YY_G(yy_cover), 0, (size_t)(YY_G(yy_c_buf_p) - YY_G(yy_cover)));
    YY_G(yy_cover) = NULL;
#if YY_HAS(array)
    if (YY_G(yytext_ptr) + yyleng != YY_G(yy_c_buf_p)) {
        /* input or unput has parted the two. */
        yy_make_room_ahead(yyleng YY_AND_ARG);
        YY_G(yytext_ptr) = (char *)memcpy(YY_G(yy_c_buf_p) - yyleng, yytext, (size_t)yyleng);
    }
#endif
    if (YY_G(yytext_ptr) < YY_G(yy_c_buf_p))
        YY_G(yy_more_len) = (int)(YY_G(yy_c_buf_p) - YY_G(yytext_ptr));
}

#endif
#if YY_HAS(stack)
#if YY_HAS(yy_push_state)
static YY_MAYBE_UNUSED void yy_push_state(int yy_condition YY_AND_PARAM)
{
    YY_USE_STATE;
    if (YY_G(yy_start_stack_ptr) >= YY_G(yy_start_stack_depth)) {
        if (YY_G(yy_start_stack_ptr) > (YY_INT_MAX - (YY_START_STACK_INCR)) / 2)
            YY_FATAL_ERROR("scanner: the stack of start conditions is full");
        YY_G(yy_start_stack_depth) = 2 * YY_G(yy_start_stack_ptr) + (YY_START_STACK_INCR);
        YY_G(yy_start_stack) = (int *)yy_resize(
            YY_G(yy_start_stack), (size_t)YY_G(yy_start_stack_depth), sizeof(int) YY_AND_ARG);
    }
    YY_G(yy_start_stack)[YY_G(yy_start_stack_ptr)++] = YY_START;
    BEGIN(yy_condition);
}

#endif
#if YY_HAS(yy_pop_state)
static YY_MAYBE_UNUSED void yy_pop_state(YY_PARAM)
{
    YY_USE_STATE;
    if (YY_G(yy_start_stack_ptr) > 0)
        BEGIN(YY_G(yy_start_stack)[--YY_G(yy_start_stack_ptr)]);
    else
        YY_FATAL_ERROR("scanner: yy_pop_state found no start condition to pop");
}

#endif
#if YY_HAS(yy_top_state)
static YY_MAYBE_UNUSED int yy_top_state(YY_PARAM)
{
    YY_USE_STATE;
    return YY_G(yy_start_stack_ptr) > 0 ? YY_G(yy_start_stack)[YY_G(yy_start_stack_ptr) - 1]
                                        : YY_START;
}

#endif
#endif
