/* ---- Memory and failure ---- */

/* Some programs redefine fprintf as a macro of exactly three arguments, to catch this call. */
static void yy_fatal_error(const char *yy_message YY_AND_PARAM)
{
    YY_USE_STATE;
    fprintf(stderr, "%s\n", yy_message);
    exit(YY_EXIT_FAILURE);
}

#if YY_HAS(yyalloc)
void *yyalloc(yy_size_t yy_size YY_AND_PARAM)
{
    YY_USE_STATE;
    return malloc(yy_size);
}

#endif
#if YY_HAS(yyrealloc)
void *yyrealloc(void *yy_block, yy_size_t yy_size YY_AND_PARAM)
{
    YY_USE_STATE;
    return realloc(yy_block, yy_size);
}

#endif
#if YY_HAS(yyfree)
void yyfree(void *yy_block YY_AND_PARAM)
{
    YY_USE_STATE;
    free(yy_block);
}

#endif
/* This and yy_release spare a custom allocator the null pointer. */
static void *yy_resize(void *yy_block, size_t yy_count, size_t yy_size YY_AND_PARAM)
{
    void *yy_resized = NULL;
    YY_USE_STATE;
    if (yy_count <= (size_t)-1 / yy_size)
        yy_resized = yy_block ? yyrealloc(yy_block, yy_count * yy_size YY_AND_ARG)
                              : yyalloc(yy_count * yy_size YY_AND_ARG);
    if (!yy_resized)
        YY_FATAL_ERROR("scanner: out of memory");
    return yy_resized;
}

static void yy_release(void *yy_block YY_AND_PARAM)
{
    if (yy_block)
        yyfree(yy_block YY_AND_ARG);
}

/* Makes an array long enough to have an item at yy_index. */
#define YY_REACH(yy_type, yy_array, yy_max, yy_index)                                              \
    do {                                                                                           \
        if ((size_t)(yy_index) >= (yy_max)) {                                                      \
            size_t yy_wanted = 2 * (size_t)(yy_index) + 16;                                        \
            (yy_array) = (yy_type *)yy_resize(yy_array, yy_wanted, sizeof(yy_type) YY_AND_ARG);    \
            (yy_max) = yy_wanted;                                                                  \
        }                                                                                          \
    } while (0)

/* Empties the memo. It speaks of offsets in one buffer, so it lasts only until the bytes move. */
static void yy_forget(YY_PARAM)
{
    struct yy_memo *yy_known;
    YY_USE_STATE;
    yy_known = &YY_G(yy_memo);
    yy_known->yy_from = yy_known->yy_until = yy_known->yy_edited = 0;
    yy_known->yy_newest_count = yy_known->yy_count = yy_known->yy_settled = 0;
#if YY_HAS(split)
    while (yy_known->yy_splits) {
        struct yy_split *yy_gone = yy_known->yy_splits;
        yy_known->yy_splits = yy_gone->yy_older;
        yy_release(yy_gone YY_AND_ARG);
    }
#endif
    YY_G(yy_careful) = !YY_CURRENT_BUFFER;
}

/* The bytes between these offsets have been searched, and are about to be searched again. */
static void yy_be_careful(int yy_from, int yy_until YY_AND_PARAM)
{
    YY_USE_STATE;
    if (!YY_G(yy_careful))
        YY_G(yy_memo).yy_from = yy_from;
    if (YY_G(yy_memo).yy_until < yy_until)
        YY_G(yy_memo).yy_until = yy_until;
    YY_G(yy_careful) = 1;
}
