#include "logs/parser/sieve.h"

#include "support/ascii.h"

/* A shorter text is in most lines anyway. */
enum { SHORTEST_LITERAL = 4 };

/* Whether the field is one that the parser adds, and that does not stand in the line. */
static bool is_made_up(const relex_parser *parser, rx_name path)
{
    const char *dot = strrchr(path.text, '.');
    const char *name = dot ? dot + 1 : path.text;
    return rx_looks_reserved((rx_name){name, strlen(name)}) || parser->option[RELEX_PARSER_EXPLAIN];
}

/* A time, a boolean and a number have other spellings. But those of a positive int, such as +07,
 * all hold its digits. */
static bool has_one_spelling(const relex_parser *parser, const rx_schema *schema,
                             const rx_comparison *test)
{
    const char *text = test->operand.text;
    if (!test->is_number)
        return !test->is_time && strcmp(text, "true") != 0 && strcmp(text, "false") != 0;
    if (test->is_guessed || parser->times.is_wanted)
        return false;
    bool is_plain_int = text[0] != '0' && text[strspn(text, "0123456789")] == '\0';
    return !rx_schema_has_type(schema, test->path, RX_FLOAT) &&
           (is_plain_int || !rx_schema_has_type(schema, test->path, RX_INT));
}

/* The longest text that every line which passes the filter holds, unless it has an escape. */
static rx_name find_literal(const relex_parser *parser, const rx_schema *schema)
{
    rx_name longest = {0};
    for (size_t i = 0; i < parser->comparisons.count; i++) {
        const rx_comparison *test = &parser->comparisons.items[i];
        if (test->passing == RX_EQUAL && !test->is_negated && test->operand.size > longest.size &&
            !strpbrk(test->operand.text, "\r\n") && !is_made_up(parser, test->path) &&
            has_one_spelling(parser, schema, test))
            longest = test->operand;
    }
    return longest;
}

static relex_status compile_sieve(const char *pattern, const relex_options *engine,
                                  relex_scanner **sieve)
{
    relex_options *options = rx_options_copy(engine);
    relex_status status =
        options ? relex_options_route(options, "unmatched", RELEX_ROUTE_DROP) : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK) {
        relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_TABLE);
        relex_options_set(options, RELEX_OPTION_KEEP_LINE_ENDS, 1);
        status = relex_compile_patterns(&(relex_pattern){RELEX_DIALECT_PCRE, .text = pattern}, 1,
                                        NULL, options, sieve, NULL);
    }
    relex_options_free(options);
    return status;
}

relex_status rx_plan_sieve(relex_parser *parser, const rx_schema *schema,
                           const relex_options *engine)
{
    const int64_t *option = parser->option;
    rx_name literal = find_literal(parser, schema);
    if (literal.size < SHORTEST_LITERAL || option[RELEX_PARSER_JOIN_PARTIAL] ||
        option[RELEX_PARSER_YEAR] || option[RELEX_PARSER_RULES_CHANGE] ||
        rx_survey_captures(parser->scanner).has_w3c || !relex_scanner_reads_lines(parser->scanner))
        return RELEX_OK;

    /* The literal may also be hidden by a colour code, or where values are decoded by an escape. */
    rx_text pattern = {0};
    rx_text_append_string(&pattern, schema->decodes ? "[\\e\\\\]|" : "\\e|");
    for (const char *at = literal.text; *at; at++)
        rx_text_printf(&pattern, rx_is_word(*at) || (*at & 0x80) ? "%c" : "\\x%02x", *at);
    relex_status status =
        pattern.failed ? RELEX_ERROR_MEMORY : compile_sieve(pattern.data, engine, &parser->sieve);
    rx_text_free(&pattern);
    /* A literal that is not UTF-8, or is too long for a pattern, just goes without a sieve. */
    return status == RELEX_ERROR_MEMORY ? status : RELEX_OK;
}

const relex_scanner *relex_parser_scanner(const relex_parser *parser)
{
    return parser->sieve ? parser->sieve : parser->scanner;
}

relex_status rx_feed_sieved_lines(const relex_parser *parser, rx_worker *worker,
                                  const relex_batch *batch)
{
    if (worker->sieved_stream) {
        relex_stream_reset(worker->sieved_stream);
    } else {
        if (relex_stream_new(parser->scanner, &worker->sieved_stream) != RELEX_OK)
            return RELEX_ERROR_MEMORY;
        relex_stream_set(worker->sieved_stream, RELEX_SETTING_CAPTURES, 1);
        relex_stream_set(worker->sieved_stream, RELEX_SETTING_MAX_TOKEN_BYTES, 1 << 30);
    }
    const uint32_t *starts = relex_batch_starts(batch), *ends = relex_batch_ends(batch);
    const char *text = relex_batch_text(batch);
    rx_text *lines = &worker->sieved_lines;
    rx_text_truncate(lines, 0);
    for (size_t i = 0, count = relex_batch_count(batch); i < count; i++)
        rx_text_append(lines, text + starts[i], ends[i] - starts[i]);
    relex_status status = lines->failed
                              ? RELEX_ERROR_MEMORY
                              : relex_stream_feed(worker->sieved_stream, lines->data, lines->size);
    relex_stream_finish(worker->sieved_stream);
    return status;
}
