/* ---- Buffers ---- */

#if YY_HAS(isatty)
/* Strict C hides the first, and a spec may have turned down the header of the second. */
#ifndef __cplusplus
#ifdef __STRICT_ANSI__
extern int(fileno)(FILE *);
#endif
#if YY_HAS(unistd)
#ifdef YY_NO_UNISTD_H
extern int isatty(int);
#endif
#else
extern int isatty(int);
#endif
#endif

#endif
static void yy_attach(YY_BUFFER_STATE yy_buffer, FILE *yy_file)
{
#if YY_HAS(always_interactive)
    yy_buffer->yy_is_interactive = 1;
#else
#if YY_HAS(isatty)
    int yy_errno = errno;
    yy_buffer->yy_is_interactive = yy_file && isatty(fileno(yy_file)) > 0;
    errno = yy_errno;
#else
    yy_buffer->yy_is_interactive = 0;
#endif
#endif
    yy_buffer->yy_input_file = yy_file;
    yy_buffer->yy_fill_buffer = 1;
}

/* Makes sure that the stack exists, and has room for one more buffer. */
static void yyensure_buffer_stack(YY_PARAM)
{
    size_t yy_known;
    YY_USE_STATE;
    if (!YY_G(yy_buffer_stack))
        YY_G(yy_buffer_stack_top) = YY_G(yy_buffer_stack_max) = 0;
    yy_known = YY_G(yy_buffer_stack_max);
    YY_REACH(YY_BUFFER_STATE, YY_G(yy_buffer_stack), YY_G(yy_buffer_stack_max),
             YY_G(yy_buffer_stack_top) + 1);
    while (yy_known < YY_G(yy_buffer_stack_max))
        YY_G(yy_buffer_stack)[yy_known++] = NULL;
}

/* Scanning goes on where the current buffer left off. There may be none. */
static void yy_load_buffer_state(YY_PARAM)
{
    YY_BUFFER_STATE yy_buffer;
    YY_USE_STATE;
    yy_buffer = YY_CURRENT_BUFFER;
    YY_G(yytext_ptr) = YY_G(yy_c_buf_p) = yy_buffer ? yy_buffer->yy_buf_pos : &YY_G(yy_nothing);
    YY_G(yy_hold_char) = *YY_G(yy_c_buf_p);
    YY_G(yy_n_chars) = yy_buffer ? yy_buffer->yy_n_chars : 0;
    YY_G(yy_cover) = NULL;
#if YY_HAS(more)
    YY_G(yy_more_flag) = YY_G(yy_more_len) = 0;
#endif
    if (yy_buffer)
        yyin = yy_buffer->yy_input_file;
    yy_forget(YY_ARG);
}

/* Leaves in the current buffer all that yy_load_buffer_state needs. */
static void yy_save_buffer_state(YY_PARAM)
{
    YY_USE_STATE;
    if (!YY_CURRENT_BUFFER || !YY_G(yy_c_buf_p))
        return;
    *YY_G(yy_c_buf_p) = YY_G(yy_hold_char);
    YY_BUFFER->yy_buf_pos = YY_G(yy_c_buf_p);
    YY_BUFFER->yy_n_chars = YY_G(yy_n_chars);
}

/* Puts yy_buffer, which may be NULL, in the place of the current one. */
static void yy_enter(YY_BUFFER_STATE yy_buffer YY_AND_PARAM)
{
    YY_USE_STATE;
    yyensure_buffer_stack(YY_ARG);
    YY_BUFFER = yy_buffer;
    YY_G(yy_did_buffer_switch_on_eof) = 1;
    yy_load_buffer_state(YY_ARG);
}

/* The current buffer holds so many bytes. */
static void yy_end_buffer(int yy_count YY_AND_PARAM)
{
    YY_USE_STATE;
    YY_BUFFER->yy_n_chars = YY_G(yy_n_chars) = yy_count;
    YY_BUFFER_END[0] = YY_BUFFER_END[1] = '\0';
}

static YY_BUFFER_STATE yy_wrap_memory(char *yy_bytes, int yy_size YY_AND_PARAM)
{
    YY_BUFFER_STATE yy_buffer = (YY_BUFFER_STATE)yy_resize(NULL, 1, sizeof *yy_buffer YY_AND_ARG);
    memset(yy_buffer, 0, sizeof *yy_buffer);
    yy_buffer->yy_buf_pos = yy_buffer->yy_ch_buf = yy_bytes;
    yy_buffer->yy_buf_size = yy_size;
    yy_buffer->yy_at_bol = 1;
    yy_buffer->yy_bs_lineno = 1;
    return yy_buffer;
}

static YY_BUFFER_STATE yy_empty_buffer(int yy_size YY_AND_PARAM)
{
    char *yy_bytes = (char *)yy_resize(NULL, (size_t)yy_size + 2, 1 YY_AND_ARG);
    YY_BUFFER_STATE yy_buffer = yy_wrap_memory(yy_bytes, yy_size YY_AND_ARG);
    yy_buffer->yy_is_our_buffer = 1;
    yy_bytes[0] = yy_bytes[1] = '\0';
    return yy_buffer;
}

YY_BUFFER_STATE yy_create_buffer(FILE *yy_file, int yy_size YY_AND_PARAM)
{
    YY_BUFFER_STATE yy_buffer = yy_empty_buffer(yy_size > 0 ? yy_size : 1 YY_AND_ARG);
    yy_attach(yy_buffer, yy_file);
    return yy_buffer;
}

static YY_BUFFER_STATE yy_need_buffer(YY_PARAM)
{
    YY_USE_STATE;
    if (!YY_CURRENT_BUFFER)
        yy_enter(yy_create_buffer(yyin ? yyin : stdin, YY_BUF_SIZE YY_AND_ARG) YY_AND_ARG);
    else if (!YY_G(yy_c_buf_p) || YY_G(yy_c_buf_p) == &YY_G(yy_nothing))
        yy_load_buffer_state(YY_ARG); /* the spec has set YY_CURRENT_BUFFER_LVALUE itself */
    return YY_BUFFER;
}

void yy_delete_buffer(YY_BUFFER_STATE yy_buffer YY_AND_PARAM)
{
    YY_USE_STATE;
    if (!yy_buffer)
        return;
    if (yy_buffer == YY_CURRENT_BUFFER) {
        /* The caller's own memory outlives the buffer, and so does a token in it. */
        char *yy_text = YY_G(yytext_ptr);
        yy_enter(NULL YY_AND_ARG);
        if (!yy_buffer->yy_is_our_buffer)
            YY_G(yytext_ptr) = yy_text;
    }
    if (yy_buffer->yy_is_our_buffer)
        yyfree(yy_buffer->yy_ch_buf YY_AND_ARG);
    yyfree(yy_buffer YY_AND_ARG);
}

void yy_flush_buffer(YY_BUFFER_STATE yy_buffer YY_AND_PARAM)
{
    YY_USE_STATE;
    if (!yy_buffer)
        return;
    yy_buffer->yy_buf_pos = yy_buffer->yy_ch_buf;
    yy_buffer->yy_ch_buf[0] = yy_buffer->yy_ch_buf[1] = '\0';
    yy_buffer->yy_n_chars = 0;
    yy_buffer->yy_buffer_status = YY_BUFFER_NEW;
    yy_buffer->yy_at_bol = 1;
    if (yy_buffer == YY_CURRENT_BUFFER)
        yy_enter(yy_buffer YY_AND_ARG);
}

static void yy_init_buffer(YY_BUFFER_STATE yy_buffer, FILE *yy_file YY_AND_PARAM)
{
    YY_USE_STATE;
    yy_attach(yy_buffer, yy_file);
    yy_flush_buffer(yy_buffer YY_AND_ARG);
    if (yy_buffer != YY_CURRENT_BUFFER) {
        yy_buffer->yy_bs_lineno = 1;
        yy_buffer->yy_bs_column = 0;
    }
}

void yyrestart(FILE *yy_file YY_AND_PARAM)
{
    YY_USE_STATE;
    if (!YY_CURRENT_BUFFER)
        yy_enter(yy_create_buffer(yy_file, YY_BUF_SIZE YY_AND_ARG) YY_AND_ARG);
    yy_init_buffer(YY_BUFFER, yy_file YY_AND_ARG);
}

void yy_switch_to_buffer(YY_BUFFER_STATE yy_buffer YY_AND_PARAM)
{
    YY_USE_STATE;
    if (yy_buffer == YY_CURRENT_BUFFER)
        return;
    yy_save_buffer_state(YY_ARG);
    yy_enter(yy_buffer YY_AND_ARG);
}

void yypush_buffer_state(YY_BUFFER_STATE yy_buffer YY_AND_PARAM)
{
    YY_USE_STATE;
    if (!yy_buffer)
        return;
    yyensure_buffer_stack(YY_ARG);
    yy_save_buffer_state(YY_ARG);
    if (YY_BUFFER)
        YY_G(yy_buffer_stack_top)++;
    yy_enter(yy_buffer YY_AND_ARG);
}

void yypop_buffer_state(YY_PARAM)
{
    YY_USE_STATE;
    yy_delete_buffer(YY_CURRENT_BUFFER YY_AND_ARG);
    if (!YY_G(yy_buffer_stack) || YY_G(yy_buffer_stack_top) == 0)
        return;
    YY_G(yy_buffer_stack_top)--;
    yy_enter(YY_BUFFER YY_AND_ARG);
}

#if YY_HAS(yy_scan_buffer)
/* Scans the caller's memory in place. Its last two bytes must be NUL. */
YY_BUFFER_STATE yy_scan_buffer(char *yy_bytes, yy_size_t yy_size YY_AND_PARAM)
{
    YY_BUFFER_STATE yy_buffer;
    if (yy_size < 2 || yy_size > YY_INT_MAX || yy_bytes[yy_size - 2] || yy_bytes[yy_size - 1])
        return NULL;
    yy_buffer = yy_wrap_memory(yy_bytes, (int)yy_size - 2 YY_AND_ARG);
    yy_buffer->yy_n_chars = yy_buffer->yy_buf_size;
    yy_switch_to_buffer(yy_buffer YY_AND_ARG);
    return yy_buffer;
}

#endif
static YY_MAYBE_UNUSED YY_BUFFER_STATE yy_scan_copy(const char *yy_bytes,
                                                    size_t yy_size YY_AND_PARAM)
{
    YY_BUFFER_STATE yy_buffer;
    YY_USE_STATE;
    if (yy_size >= YY_INT_MAX) {
        YY_FATAL_ERROR("scanner: the length of a string to scan is negative or past 2 GiB");
        return NULL;
    }
    yy_buffer = yy_empty_buffer((int)yy_size YY_AND_ARG);
    if (yy_size > 0)
        memcpy(yy_buffer->yy_ch_buf, yy_bytes, yy_size);
    yy_buffer->yy_ch_buf[yy_size] = yy_buffer->yy_ch_buf[yy_size + 1] = '\0';
    yy_buffer->yy_n_chars = (int)yy_size;
    yy_switch_to_buffer(yy_buffer YY_AND_ARG);
    return yy_buffer;
}

#if YY_HAS(yy_scan_bytes)
YY_BUFFER_STATE yy_scan_bytes(const char *yy_bytes, int yy_size YY_AND_PARAM)
{
    return yy_scan_copy(yy_bytes, (size_t)yy_size YY_AND_ARG);
}

#endif
#if YY_HAS(yy_scan_string)
YY_BUFFER_STATE yy_scan_string(const char *yy_string YY_AND_PARAM)
{
    return yy_scan_copy(yy_string, strlen(yy_string) YY_AND_ARG);
}

#endif
