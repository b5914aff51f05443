#include "support/options.h"

#include <stdlib.h>
#include <string.h>

#define MIB (INT64_C(1) << 20)

static const struct {
    int64_t usual, least, most;
} ranges[RX_OPTION_COUNT] = {
    [RELEX_OPTION_BACKEND] = {RELEX_BACKEND_AUTO, 0, RELEX_BACKEND_LAZY},
    [RELEX_OPTION_KERNEL] = {RELEX_KERNEL_AUTO, 0, RELEX_KERNEL_LINES},
    [RELEX_OPTION_CONSTRUCTION] = {RELEX_CONSTRUCTION_DEFAULT, 0, RELEX_CONSTRUCTION_GLUSHKOV},
    [RELEX_OPTION_MINIMIZER] = {RELEX_MINIMIZER_HOPCROFT, 0, RELEX_MINIMIZER_BRZOZOWSKI},
    [RELEX_OPTION_CASELESS] = {0, 0, 1},
    [RELEX_OPTION_NO_ACTIONS] = {0, 0, 1},
    [RELEX_OPTION_KEEP_SKIPPED] = {0, 0, 1},
    [RELEX_OPTION_STOP_FOR_HOST] = {0, 0, 1},
    [RELEX_OPTION_PERF_MAP] = {0, 0, 1},
    [RELEX_OPTION_JIT_THRESHOLD] = {64 * MIB, 0, INT64_MAX},
    [RELEX_OPTION_MAX_SPEC_BYTES] = {16 * MIB, 1, 1024 * MIB},
    /* Passes recurse over trees, so the most is what a small thread stack bears. */
    [RELEX_OPTION_MAX_NESTING] = {250, 1, 1000},
    [RELEX_OPTION_MAX_REPEAT] = {32767, 1, 1 << 24},
    [RELEX_OPTION_MAX_NFA_STATES] = {4000000, 1, 1 << 30},
    [RELEX_OPTION_MAX_DFA_STATES] = {1000000, 1, 1 << 23},
    [RELEX_OPTION_MAX_JIT_STATES] = {1000000, 1, 1 << 23},
    [RELEX_OPTION_MAX_REGEX_BYTES] = {MIB, 1, 1024 * MIB},
    [RELEX_OPTION_LAZY_CACHE_BYTES] = {8 * MIB, 1, 1024 * MIB},
    [RELEX_OPTION_JIT_PLACE] = {RELEX_JIT_PLACE_AUTO, 0, RELEX_JIT_PLACE_SERVER},
    [RELEX_OPTION_MAX_JIT_MS] = {60000, 1, INT32_MAX},
    [RELEX_OPTION_KEEP_LINE_ENDS] = {0, 0, 1},
    [RELEX_OPTION_SEARCH_CONDITIONS] = {0, 0, 1},
    [RELEX_OPTION_FILTER] = {RELEX_USE_AUTO, 0, RELEX_USE_NEVER},
    [RELEX_OPTION_BACKTRACKER] = {RELEX_USE_AUTO, 0, RELEX_USE_NEVER},
};

relex_options *relex_options_new(void)
{
    relex_options *options = calloc(1, sizeof *options);
    for (size_t i = 0; options && i < RX_OPTION_COUNT; i++)
        options->value[i] = ranges[i].usual;
    return options;
}

void relex_options_free(relex_options *options)
{
    if (!options)
        return;
    free(options->routes.items);
    rx_arena_free(&options->arena);
    free(options);
}

relex_status relex_options_set(relex_options *options, relex_option option, int64_t value)
{
    if ((unsigned)option >= RX_OPTION_COUNT || value < ranges[option].least ||
        value > ranges[option].most)
        return RELEX_ERROR_USAGE;
    options->value[option] = value;
    return RELEX_OK;
}

int64_t relex_options_get(const relex_options *options, relex_option option)
{
    if ((unsigned)option >= RX_OPTION_COUNT)
        return 0;
    return options ? options->value[option] : ranges[option].usual;
}

const char *rx_options_cpu(const relex_options *options)
{
    return rx_cpu_name(options ? options->text[RELEX_TEXT_CPU] : NULL);
}

rx_cpu_level rx_options_cpu_level(const relex_options *options)
{
    return rx_cpu_probe(rx_options_cpu(options));
}

relex_status relex_options_set_text(relex_options *options, relex_text_option option,
                                    const char *text)
{
    if ((unsigned)option >= RX_TEXT_OPTION_COUNT ||
        (option == RELEX_TEXT_CPU && text && !rx_cpu_name_is_known(text)))
        return RELEX_ERROR_USAGE;
    const char *copy = text ? rx_arena_copy(&options->arena, text, strlen(text)) : NULL;
    if (text && !copy)
        return RELEX_ERROR_MEMORY;
    options->text[option] = copy;
    return RELEX_OK;
}

relex_status relex_options_route(relex_options *options, const char *kind, relex_route route)
{
    if (!kind || (unsigned)route > RELEX_ROUTE_SIDE)
        return RELEX_ERROR_USAGE;
    const char *copy = rx_arena_copy(&options->arena, kind, strlen(kind));
    if (!copy || !RX_PUSH(&options->routes, (rx_kind_route){copy, route}))
        return RELEX_ERROR_MEMORY;
    return RELEX_OK;
}

relex_options *rx_options_copy(const relex_options *options)
{
    relex_options *copy = relex_options_new();
    if (!copy || !options)
        return copy;
    memcpy(copy->value, options->value, sizeof copy->value);
    relex_status status = RELEX_OK;
    for (unsigned i = 0; status == RELEX_OK && i < RX_TEXT_OPTION_COUNT; i++)
        status = relex_options_set_text(copy, (relex_text_option)i, options->text[i]);
    for (size_t i = 0; status == RELEX_OK && i < options->routes.count; i++)
        status = relex_options_route(copy, options->routes.items[i].kind,
                                     options->routes.items[i].route);
    if (status != RELEX_OK) {
        relex_options_free(copy);
        return NULL;
    }
    return copy;
}
