/* ---- Filling the buffer. These functions expect yy_hold_char to be back in its place. ---- */

#if YY_HAS(read)
#if !defined(__cplusplus) && defined(__STRICT_ANSI__)
extern int(fileno)(FILE *);
#endif

#endif
static YY_MAYBE_UNUSED int yy_default_input(char *yy_into, int yy_room YY_AND_PARAM)
{
    FILE *yy_file;
    int yy_count = 0;
    YY_USE_STATE;
    yy_file = yyin ? yyin : stdin;
#if YY_HAS(read)
    while ((yy_count = (int)read(fileno(yy_file), yy_into, (size_t)yy_room)) < 0 && errno == EINTR)
        continue;
    if (yy_count >= 0)
        return yy_count;
#else
    for (;;) {
        if (YY_BUFFER->yy_is_interactive) {
            int yy_byte = 0;
            while (yy_count < yy_room && yy_byte != '\n' && (yy_byte = getc(yy_file)) != EOF)
                yy_into[yy_count++] = (char)yy_byte;
        } else {
            yy_count = (int)fread(yy_into, 1, (size_t)yy_room, yy_file);
        }
        if (yy_count > 0 || !ferror(yy_file) || feof(yy_file))
            return yy_count;
        if (errno != EINTR)
            break;
        clearerr(yy_file);
    }
#endif
    YY_FATAL_ERROR("scanner: cannot read the input");
    return 0;
}

/* The first byte that is still needed. unput can take the cursor before the token. */
#define YY_FIRST_NEEDED (YY_G(yytext_ptr) < YY_G(yy_c_buf_p) ? YY_G(yytext_ptr) : YY_G(yy_c_buf_p))

/* Moves the bytes still needed to offset yy_gap, with room for yy_spare more after them. */
static void yy_relocate(size_t yy_gap, size_t yy_spare YY_AND_PARAM)
{
    YY_BUFFER_STATE yy_buffer;
    char *yy_first, *yy_old, *yy_new;
    size_t yy_kept;
    YY_USE_STATE;
    yy_buffer = YY_BUFFER;
    yy_first = YY_FIRST_NEEDED;
    yy_kept = (size_t)(YY_BUFFER_END - yy_first);
    if (yy_gap + yy_kept >= YY_INT_MAX - 1)
        YY_FATAL_ERROR("scanner: a token is longer than yyleng can count");
    if (yy_spare > YY_INT_MAX - 1 - yy_gap - yy_kept)
        yy_spare = YY_INT_MAX - 1 - yy_gap - yy_kept;

    yy_new = yy_old = yy_buffer->yy_ch_buf;
    if (yy_gap + yy_kept + yy_spare > (size_t)yy_buffer->yy_buf_size ||
        !yy_buffer->yy_is_our_buffer) {
        yy_new = (char *)yy_resize(NULL, yy_gap + yy_kept + yy_spare + 2, 1 YY_AND_ARG);
        yy_buffer->yy_buf_size = (int)(yy_gap + yy_kept + yy_spare);
    }
    memmove(yy_new + yy_gap, yy_first, yy_kept);
    YY_G(yy_cover) = YY_COVER_IS_LIVE ? yy_new + yy_gap + (YY_G(yy_cover) - yy_first) : NULL;
    YY_G(yytext_ptr) = yy_new + yy_gap + (YY_G(yytext_ptr) - yy_first);
    YY_G(yy_c_buf_p) = yy_new + yy_gap + (YY_G(yy_c_buf_p) - yy_first);
    yy_buffer->yy_buf_pos = yy_buffer->yy_ch_buf = yy_new;
    yy_end_buffer((int)(yy_gap + yy_kept) YY_AND_ARG);
    if (yy_new != yy_old && yy_buffer->yy_is_our_buffer)
        yyfree(yy_old YY_AND_ARG);
    yy_buffer->yy_is_our_buffer = 1;
    yy_forget(YY_ARG);
}

/* As in flex, the unfinished token moves to the buffer's start: specs work out their place in the
 * input from that. It costs no more than the search that has just read the token. A careful search
 * may have read less, so there bytes move only when the buffer is half full, and then fill a
 * quarter of it at most. Either way the moves cost a constant for each byte read. */
static void yy_make_room_behind(YY_PARAM)
{
    size_t yy_kept, yy_size, yy_usual = (size_t)(YY_BUF_SIZE);
    YY_USE_STATE;
    yy_size = (size_t)YY_BUFFER->yy_buf_size;
    if (YY_BUFFER->yy_is_our_buffer && yy_size >= yy_usual &&
        2 * (size_t)YY_G(yy_n_chars) < yy_size &&
        (YY_G(yy_careful) || YY_FIRST_NEEDED == YY_BUFFER->yy_ch_buf))
        return;
    yy_kept = (size_t)(YY_BUFFER_END - YY_FIRST_NEEDED);
    if (yy_kept < yy_usual / 4 || yy_kept == 0)
        yy_relocate(0, yy_usual - yy_kept YY_AND_ARG);
    else
        yy_relocate(0, yy_kept > YY_INT_MAX / 3 ? (size_t)YY_INT_MAX : 3 * yy_kept YY_AND_ARG);
}

/* Appends input to the buffer, which may move. Returns 0 if there is no more. */
static YY_NOINLINE int yy_refill(YY_PARAM)
{
    int yy_room, yy_count = 0;
    char *yy_into;
    YY_USE_STATE;
    if (!YY_BUFFER->yy_fill_buffer || YY_BUFFER->yy_buffer_status == YY_BUFFER_EOF_PENDING)
        return 0;
    yy_make_room_behind(YY_ARG);
    yy_into = YY_BUFFER_END;
    yy_room = YY_BUFFER->yy_buf_size - YY_G(yy_n_chars);
    if (yy_room > (int)(YY_READ_BUF_SIZE))
        yy_room = (int)(YY_READ_BUF_SIZE);

    YY_BUFFER->yy_input_file = yyin;
    YY_INPUT(yy_into, yy_count, yy_room);
    if (yy_count > yy_room)
        YY_FATAL_ERROR("scanner: YY_INPUT gave more bytes than it had room for");
    YY_BUFFER->yy_buffer_status = yy_count > 0 ? YY_BUFFER_NORMAL : YY_BUFFER_EOF_PENDING;
    yy_end_buffer(YY_G(yy_n_chars) + (yy_count > 0 ? yy_count : 0) YY_AND_ARG);
    YY_G(yy_hold_char) = *YY_G(yy_c_buf_p);
    return yy_count > 0;
}

/* Called when all input is consumed. Returns 0 if yywrap has found more. Either way a file will be
 * read again, since the program may point yyin elsewhere and call yylex once more. */
static int yy_input_is_over(YY_PARAM)
{
    YY_USE_STATE;
    yy_forget(YY_ARG);
    YY_BUFFER->yy_buffer_status = YY_BUFFER_NEW;
    if (YY_BUFFER->yy_fill_buffer)
        YY_BUFFER->yy_at_bol = 1;
    YY_G(yy_did_buffer_switch_on_eof) = 0;
    if (yywrap(YY_ARG))
        return 1;
    if (!YY_G(yy_did_buffer_switch_on_eof)) {
        yy_attach(YY_BUFFER, yyin);
        YY_BUFFER->yy_at_bol = 1;
    }
    return 0;
}

/* Readies what input() has read to be scanned again. */
static void yy_uncover(YY_PARAM)
{
    YY_USE_STATE;
    if (YY_COVER_IS_LIVE) {
        if (YY_G(yy_covered) == EOF)
            YY_FATAL_ERROR("scanner: yyless in a macro cannot give back over 1 MiB read by input");
        *YY_G(yy_cover) = (char)YY_G(yy_covered);
    }
    YY_G(yy_cover) = NULL;
}
