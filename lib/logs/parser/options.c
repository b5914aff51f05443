#include "logs/parser/options.h"

#include <stdlib.h>
#include <string.h>

/* Limits, routes and case are for the caller's own rules, and are not taken over. */
static relex_options *options_for_engine(const relex_options *given)
{
    static const relex_option kept[] = {RELEX_OPTION_BACKEND, RELEX_OPTION_PERF_MAP,
                                        RELEX_OPTION_JIT_THRESHOLD, RELEX_OPTION_JIT_PLACE,
                                        RELEX_OPTION_MAX_JIT_MS};
    relex_options *options = relex_options_new();
    for (size_t i = 0; options && i < RX_COUNT_OF(kept); i++)
        relex_options_set(options, kept[i], relex_options_get(given, kept[i]));
    const char *cpu = given ? given->text[RELEX_TEXT_CPU] : NULL;
    if (options && cpu && relex_options_set_text(options, RELEX_TEXT_CPU, cpu) != RELEX_OK) {
        relex_options_free(options);
        return NULL;
    }
    return options;
}

relex_parser_options *relex_parser_options_new(const relex_options *engine)
{
    relex_parser_options *options = calloc(1, sizeof *options);
    if (!options || !(options->engine = options_for_engine(engine))) {
        free(options);
        return NULL;
    }
    options->value[RELEX_PARSER_THREADS] = 1;
    options->value[RELEX_PARSER_MAX_JOINED_BYTES] = 256 << 20;
    options->keeps_skipped = relex_options_get(engine, RELEX_OPTION_NO_ACTIONS);
    return options;
}

void relex_parser_options_free(relex_parser_options *options)
{
    if (!options)
        return;
    for (size_t i = 0; i < RX_PARSER_TEXT_COUNT; i++)
        free((void *)options->texts[i].items);
    free(options->thens.items);
    relex_options_free(options->engine);
    rx_arena_free(&options->arena);
    free(options);
}

static bool is_in_range(relex_parser_option option, int64_t value)
{
    switch (option) {
    case RELEX_PARSER_FORMAT: return value >= 0 && value <= RELEX_FORMAT_RAW;
    case RELEX_PARSER_THREADS: return value >= 1 && value <= 1024;
    case RELEX_PARSER_MAX_JOINED_BYTES: return value >= 1 && value <= 1 << 30;
    case RELEX_PARSER_YEAR: return value >= 0 && value <= 9999;
    default: return (unsigned)option < RX_PARSER_OPTION_COUNT && (value == 0 || value == 1);
    }
}

relex_status relex_parser_options_set(relex_parser_options *options, relex_parser_option option,
                                      int64_t value)
{
    if (!options || !is_in_range(option, value))
        return RELEX_ERROR_USAGE;
    options->value[option] = value;
    return RELEX_OK;
}

static bool is_valid_text(relex_parser_text option, const char *text)
{
    if (option == RELEX_PARSER_TIME)
        return strcmp(text, "rfc3339") == 0 || strcmp(text, "epoch") == 0;
    if (option == RELEX_PARSER_DATE_ORDER)
        return strcmp(text, "ymd") == 0 || strcmp(text, "dmy") == 0 || strcmp(text, "mdy") == 0;
    return (unsigned)option < RX_PARSER_TEXT_COUNT;
}

relex_status relex_parser_options_set_text(relex_parser_options *options, relex_parser_text option,
                                           const char *text)
{
    if (!options || !text || !is_valid_text(option, text))
        return RELEX_ERROR_USAGE;
    const char *copy = rx_arena_copy(&options->arena, text, strlen(text));
    return copy && RX_PUSH(&options->texts[option], copy) ? RELEX_OK : RELEX_ERROR_MEMORY;
}

relex_status relex_parser_options_then(relex_parser_options *options, const char *field,
                                       relex_slot *slot)
{
    if (!options || !field)
        return RELEX_ERROR_USAGE;
    rx_then_option then = {rx_arena_copy(&options->arena, field, strlen(field)), slot};
    return then.field && RX_PUSH(&options->thens, then) ? RELEX_OK : RELEX_ERROR_MEMORY;
}

void relex_parser_options_sample(relex_parser_options *options, relex_sample_fn *sample,
                                 void *context)
{
    options->sample = sample;
    options->sample_context = context;
}
