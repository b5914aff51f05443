/* ---- The scanner's beginning and end ---- */

#if YY_HAS(reentrant)
/* yy_model is the scanner as it will start. yyalloc is given it, and may read its yyextra. */
static int yy_create(struct yyguts_t *yy_model, yyscan_t *yy_result)
{
    if (!yy_result) {
        errno = EINVAL;
        return 1;
    }
#if YY_HAS(stdinit)
    yy_model->yyin_r = stdin;
    yy_model->yyout_r = stdout;
#endif
    *yy_result = yyalloc(sizeof *yy_model, yy_model);
    if (!*yy_result) {
        errno = ENOMEM;
        return 1;
    }
    memcpy(*yy_result, (void *)yy_model, sizeof *yy_model);
    return 0;
}

int yylex_init(yyscan_t *yy_result)
{
    struct yyguts_t yy_model;
    memset((void *)&yy_model, 0, sizeof yy_model);
    return yy_create(&yy_model, yy_result);
}

int yylex_init_extra(YY_EXTRA_TYPE yy_extra, yyscan_t *yy_result)
{
    struct yyguts_t yy_model;
    memset((void *)&yy_model, 0, sizeof yy_model);
    yy_model.yyextra_r = yy_extra;
    return yy_create(&yy_model, yy_result);
}

#else
#if YY_HAS(stdinit)
/* stdin and stdout need not be constants, so they cannot be initialisers. */
static __attribute__((__constructor__)) void yy_use_standard_streams(void)
{
    yyin = stdin;
    yyout = stdout;
}

#endif
#endif
int yylex_destroy(YY_PARAM)
{
    YY_USE_STATE;
    do
        yypop_buffer_state(YY_ARG);
    while (YY_CURRENT_BUFFER);
    yy_release(YY_G(yy_buffer_stack) YY_AND_ARG);
    yy_release(YY_G(yy_memo).yy_newest YY_AND_ARG);
    yy_release(YY_G(yy_memo).yy_outcomes YY_AND_ARG);
#if YY_HAS(stack)
    yy_release(YY_G(yy_start_stack) YY_AND_ARG);
#endif
#if YY_HAS(reject)
    yy_release(YY_G(yy_trail) YY_AND_ARG);
#endif
#if YY_HAS(reentrant)
    yyfree(yyscanner, yyscanner);
#else

    /* The next call of yylex starts afresh. */
    yy_init = yy_start = 0;
    yy_buffer_stack = NULL;
    yy_buffer_stack_max = 0;
    memset(&yy_memo, 0, sizeof yy_memo);
#if YY_HAS(stack)
    yy_start_stack = NULL;
    yy_start_stack_ptr = 0;
    yy_start_stack_max = 0;
#endif
#if YY_HAS(reject)
    yy_trail = NULL;
    yy_trail_max = 0;
#endif
#if YY_HAS(lineno)
    yylineno = 1;
#endif
#if YY_HAS(stdinit)
    yy_use_standard_streams();
#else
    yyin = yyout = NULL;
#endif
#endif
    return 0;
}

#if YY_HAS(main)
int main(void)
{
#if YY_HAS(reentrant)
    yyscan_t yyscanner;
    if (yylex_init(&yyscanner) != 0)
        return YY_EXIT_FAILURE;
#endif
    yylex(YY_ARG);
    return yylex_destroy(YY_ARG);
}

#endif
