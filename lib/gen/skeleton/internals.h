/* ---- The internals of flex that specs reach into ---- */

#define YY_INT_ALIGNED short int
typedef flex_uint8_t YY_CHAR;
typedef int yy_state_type;
#define YY_SC_TO_UI(yy_byte) ((YY_CHAR)(yy_byte))

/* The values of yy_buffer_status. The last: the file has ended, and the scanner is not there yet.
 */
#define YY_BUFFER_NEW 0
#define YY_BUFFER_NORMAL 1
#define YY_BUFFER_EOF_PENDING 2

/* The bytes of yytext that come before yy_bp, since yymore kept them. */
#if YY_HAS(more)
#define YY_MORE_ADJ YY_G(yy_more_len)
#else
#define YY_MORE_ADJ 0
#endif
#define YY_RESTORE_YY_MORE_OFFSET

#define YY_DO_BEFORE_ACTION yy_delimit(yy_bp, yy_cp YY_AND_ARG);

#if YY_HAS(lineno)
#define YY_LESS_LINENO(yy_length)                                                                  \
    (yylineno -= yy_count_lines(yytext + (yy_length), yytext + yyleng))
#define YY_LINENO_REWIND_TO(yy_place) (yylineno -= yy_count_lines(yy_place, yy_cp))

static int yy_count_lines(const char *yy_from, const char *yy_to)
{
    int yy_count = 0;
    while (yy_from < yy_to)
        yy_count += *yy_from++ == '\n';
    return yy_count;
}
#else
#define YY_LESS_LINENO(yy_length)
#define YY_LINENO_REWIND_TO(yy_place)
#endif

static void yyensure_buffer_stack(YY_PARAM);
static void yy_load_buffer_state(YY_PARAM);
static void yy_init_buffer(YY_BUFFER_STATE, FILE *YY_AND_PARAM);
