/* ---- The scanner's beginning and end ---- */

/* Makes the scanner as new. It frees nothing, since the spec's allocator may have done so. */
static int yy_init_globals(YY_PARAM)
{
    YY_USE_STATE;
    YY_G(yy_c_buf_p) = YY_G(yy_cover) = NULL;
    YY_G(yy_init) = YY_G(yy_start) = YY_G(yy_careful) = 0;
    YY_G(yy_buffer_stack) = NULL;
    YY_G(yy_buffer_stack_top) = YY_G(yy_buffer_stack_max) = 0;
    memset(&YY_G(yy_memo), 0, sizeof YY_G(yy_memo));
#if YY_HAS(stack_state)
    YY_G(yy_start_stack) = NULL;
    YY_G(yy_start_stack_ptr) = YY_G(yy_start_stack_depth) = 0;
#endif
#if YY_HAS(reject)
    YY_G(yy_trail) = NULL;
    YY_G(yy_trail_max) = 0;
#endif
#if !YY_HAS(reentrant)
#if YY_HAS(lineno)
    yylineno = 1;
#endif
#endif
#if YY_HAS(stdinit)
    yyin = stdin;
    yyout = stdout;
#else
#ifdef YY_STDINIT
    yyin = stdin;
    yyout = stdout;
#else
    yyin = yyout = NULL;
#endif
#endif
    return 0;
}

#if YY_HAS(reentrant)
/* yy_model is the scanner as it will start. yyalloc is given it, and may read its yyextra. */
static int yy_create(struct yyguts_t *yy_model, yyscan_t *yy_result)
{
    if (!yy_result) {
        errno = EINVAL;
        return 1;
    }
    *yy_result = (yyscan_t)yyalloc(sizeof *yy_model, (yyscan_t)yy_model);
    if (!*yy_result) {
        errno = ENOMEM;
        return 1;
    }
    memcpy((void *)*yy_result, (void *)yy_model, sizeof *yy_model);
    return yy_init_globals(*yy_result);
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
    while (YY_G(yy_buffer_stack) && (YY_BUFFER || YY_G(yy_buffer_stack_top) > 0));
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
    return 0;
#else
    return yy_init_globals();
#endif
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
