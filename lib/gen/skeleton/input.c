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
        if (YY_CURRENT_BUFFER->yy_is_interactive) {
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
#define YY_FIRST_NEEDED (yytext_ptr < YY_G(yy_c_buf_p) ? yytext_ptr : YY_G(yy_c_buf_p))

/* Moves the bytes still needed to offset yy_gap, with room for yy_spare more after them. */
static void yy_relocate(size_t yy_gap, size_t yy_spare YY_AND_PARAM)
{
    YY_BUFFER_STATE yy_buffer;
    char *yy_first, *yy_old, *yy_new;
    size_t yy_kept;
    YY_USE_STATE;
    yy_buffer = YY_CURRENT_BUFFER;
    yy_first = YY_FIRST_NEEDED;
    yy_kept = (size_t)(YY_BUFFER_END - yy_first);
    if (yy_gap + yy_kept >= INT_MAX - 1)
        YY_FATAL_ERROR("scanner: a token is longer than yyleng can count");
    if (yy_spare > INT_MAX - 1 - yy_gap - yy_kept)
        yy_spare = INT_MAX - 1 - yy_gap - yy_kept;

    yy_new = yy_old = yy_buffer->yy_ch_buf;
    if (yy_gap + yy_kept + yy_spare > (size_t)yy_buffer->yy_buf_size ||
        !yy_buffer->yy_is_our_buffer) {
        yy_new = (char *)yy_resize(NULL, yy_gap + yy_kept + yy_spare + 1, 1 YY_AND_ARG);
        yy_buffer->yy_buf_size = (int)(yy_gap + yy_kept + yy_spare);
    }
    memmove(yy_new + yy_gap, yy_first, yy_kept + 1);
    yytext_ptr = yy_new + yy_gap + (yytext_ptr - yy_first);
    YY_G(yy_c_buf_p) = yy_new + yy_gap + (YY_G(yy_c_buf_p) - yy_first);
    yy_buffer->yy_buf_pos = yy_buffer->yy_ch_buf = yy_new;
    yy_buffer->yy_n_chars = (int)(yy_gap + yy_kept);
    if (yy_new != yy_old && yy_buffer->yy_is_our_buffer)
        yyfree(yy_old YY_AND_ARG);
    yy_buffer->yy_is_our_buffer = 1;
    yy_forget(YY_ARG);
}

/* Bytes move when the buffer is half full, and then fill a quarter of it at most. So the moves
 * cost a constant for each byte read, however little YY_INPUT gives at a time. */
static void yy_make_room_behind(YY_PARAM)
{
    size_t yy_kept, yy_size, yy_usual = (size_t)(YY_BUF_SIZE);
    YY_USE_STATE;
    yy_size = (size_t)YY_CURRENT_BUFFER->yy_buf_size;
    if (YY_CURRENT_BUFFER->yy_is_our_buffer && yy_size >= yy_usual &&
        2 * (size_t)YY_CURRENT_BUFFER->yy_n_chars < yy_size)
        return;
    yy_kept = (size_t)(YY_BUFFER_END - YY_FIRST_NEEDED);
    if (yy_kept < yy_usual / 4 || yy_kept == 0)
        yy_relocate(0, yy_usual - yy_kept YY_AND_ARG);
    else
        yy_relocate(0, yy_kept > INT_MAX / 3 ? (size_t)INT_MAX : 3 * yy_kept YY_AND_ARG);
}

/* Appends input to the buffer, which may move. Returns 0 if there is no more. */
static YY_NOINLINE int yy_refill(YY_PARAM)
{
    int yy_room, yy_count = 0;
    char *yy_into;
    YY_USE_STATE;
    if (!YY_CURRENT_BUFFER->yy_fill_buffer || YY_CURRENT_BUFFER->yy_eof_pending)
        return 0;
    yy_make_room_behind(YY_ARG);
    yy_into = YY_BUFFER_END;
    yy_room = YY_CURRENT_BUFFER->yy_buf_size - YY_CURRENT_BUFFER->yy_n_chars;
    if (yy_room > (int)(YY_READ_BUF_SIZE))
        yy_room = (int)(YY_READ_BUF_SIZE);

    YY_CURRENT_BUFFER->yy_input_file = yyin;
    YY_INPUT(yy_into, yy_count, yy_room);
    if (yy_count > yy_room)
        YY_FATAL_ERROR("scanner: YY_INPUT gave more bytes than it had room for");
    if (yy_count > 0)
        YY_CURRENT_BUFFER->yy_n_chars += yy_count;
    else
        YY_CURRENT_BUFFER->yy_eof_pending = 1;
    *YY_BUFFER_END = '\0';
    YY_G(yy_hold_char) = *YY_G(yy_c_buf_p);
    return yy_count > 0;
}

/* Called when all input is consumed. Returns 0 if yywrap has found more. Either way a file will be
 * read again, since the program may point yyin elsewhere and call yylex once more. */
static int yy_input_is_over(YY_PARAM)
{
    YY_USE_STATE;
    yy_forget(YY_ARG);
    YY_CURRENT_BUFFER->yy_eof_pending = 0;
    if (YY_CURRENT_BUFFER->yy_fill_buffer)
        YY_CURRENT_BUFFER->yy_at_bol = 1;
    YY_G(yy_did_buffer_switch_on_eof) = 0;
    if (yywrap(YY_ARG))
        return 1;
    if (!YY_G(yy_did_buffer_switch_on_eof)) {
        yy_attach(YY_CURRENT_BUFFER, yyin);
        YY_CURRENT_BUFFER->yy_at_bol = 1;
    }
    return 0;
}
