/* ---- The scanner's state ----
 *
 * While an action runs, the byte at yy_c_buf_p may be overwritten with the NUL that ends yytext.
 * yy_hold_char always has its true value. With no current buffer, yy_c_buf_p points to yy_nothing.
 */

/* What became of a search that was in some state at a checkpoint. See yy_recall. */
struct yy_outcome {
    int yy_state;
    int yy_rule;  /* of the last match from the checkpoint on, or 0 */
    int yy_end;   /* of that match in the buffer; while the search runs, the checkpoint itself */
    int yy_older; /* 1 + the index of another outcome at this checkpoint, or 0 */
};

/* What the scanner knows of input that it has looked at and has yet to consume. */
struct yy_memo {
    int yy_from,
        yy_until;   /* outcomes are kept from offset yy_from, until a token starts past this */
    int yy_edited;  /* actions may have changed the bytes before this offset */
    int yy_intact;  /* the next yyless comes from an action that changes none */
    int *yy_newest; /* by checkpoint: 1 + the index of an outcome, or 0 */
    size_t yy_newest_count, yy_newest_capacity;
    struct yy_outcome *yy_outcomes;
    size_t yy_count, yy_capacity;
    size_t yy_settled; /* later outcomes belong to the search under way */
    struct yy_split *yy_splits;
};

#if YY_HAS(reentrant)
#define YY_STATE
struct yyguts_t {
    YY_EXTRA_TYPE yyextra_r; /* first, for code that casts a yyscan_t to reach it */
    FILE *yyin_r, *yyout_r;
#if YY_HAS(array)
    char yytext_r[YYLMAX];
#else
    char *yytext_r;
#endif
    int yyleng_r, yy_flex_debug_r;
    int yylineno_r; /* unused, as in flex: each buffer counts its own lines */
#if YY_HAS(bridge)
    YYSTYPE *yylval_r;
#define yylval yyg->yylval_r
#endif
#if YY_HAS(locations)
    YYLTYPE *yylloc_r;
#define yylloc yyg->yylloc_r
#endif
#else
#define YY_STATE static
FILE *yyin = NULL, *yyout = NULL;
#if !YY_HAS(array)
char *yytext = NULL;
#endif
int yyleng = 0, yylineno = 1;
#if YY_HAS(debug)
int yy_flex_debug = 1;
#else
int yy_flex_debug = 0;
#endif
#endif

    YY_STATE char *yy_c_buf_p; /* the next byte to scan */
    YY_STATE char yy_hold_char;
    YY_STATE char yy_nothing;
    YY_STATE int yy_init;
    YY_STATE int yy_start;
    YY_STATE int yy_careful; /* the next token must be found with the tables */
    YY_STATE int yy_length;  /* of the token that the tables found */
    YY_STATE int yy_n_chars; /* of the current buffer, whose own count follows this one */
    YY_STATE YY_BUFFER_STATE *yy_buffer_stack; /* the current buffer is the one at the top */
    YY_STATE size_t yy_buffer_stack_top, yy_buffer_stack_max;
    YY_STATE int yy_did_buffer_switch_on_eof;
    YY_STATE char *yy_cover; /* where input() has put a NUL, so that yytext stays terminated */
    YY_STATE int yy_covered; /* the byte that belongs there, or EOF if later ones were dropped */
    YY_STATE struct yy_memo yy_memo;
#if YY_HAS(array)
    YY_STATE char *yytext_ptr; /* where the token lies in the buffer */
#endif
#if YY_HAS(more_state)
    YY_STATE int yy_more_flag;
    YY_STATE int yy_more_len; /* the bytes of yytext that earlier matches gave */
#endif
#if YY_HAS(stack_state)
    YY_STATE int *yy_start_stack;
    YY_STATE int yy_start_stack_ptr, yy_start_stack_depth;
#endif
#if YY_HAS(reject)
    YY_STATE int *yy_trail; /* [n]: the state after n + 1 bytes of the token */
    YY_STATE size_t yy_trail_max;
    YY_STATE int yy_choice_length, yy_choice_rank; /* the next match to offer */
#if YY_HAS(lineno)
    YY_STATE int yy_choice_line;
#endif
#endif
#if YY_HAS(reentrant)
};
#endif

#define YY_OFFSET(yy_pointer) ((int)((yy_pointer)-YY_BUFFER->yy_ch_buf))
#define YY_BUFFER_END (YY_BUFFER->yy_ch_buf + YY_G(yy_n_chars))
#define YY_COVER_IS_LIVE (YY_G(yy_cover) && YY_G(yy_cover) >= YY_G(yytext_ptr))

#if YY_HAS(split)
/* A small automaton as a full table. State 0 is dead. */
struct yy_automaton {
    int yy_state_count, yy_class_count, yy_first;
    const unsigned char *yy_class_of, *yy_accepting;
    const int *yy_moves;
};

/* For a match of a rule up to yy_end: where its head ends, for each start from yy_from on. */
struct yy_split {
    struct yy_split *yy_older;
    const struct yy_automaton *yy_head;
    int yy_from, yy_end;
    int *yy_head_ends;
};

#endif
