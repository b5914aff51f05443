/* Specs: from a file, memory, a lone pattern or a list of patterns to a grammar. */
#include "parsed.h"

#include "regex/lex.h"
#include "regex/perl/patterns.h"
#include "support/file.h"
#include "support/measures.h"

#include <stdlib.h>

/* A spec that has no grammar yet. NULL when memory runs out. */
static relex_spec *new_spec(const relex_options *options)
{
    relex_spec *spec = calloc(1, sizeof *spec);
    if (!spec)
        return NULL;
    atomic_init(&spec->references, 1);
    spec->options = rx_options_copy(options);
    if (spec->options)
        return spec;
    free(spec);
    return NULL;
}

/* Hands the spec over if its parse, begun at `began`, went well, and else releases it. */
static relex_status finish(relex_spec *spec, relex_status status, uint64_t began,
                           relex_spec **result)
{
    if (status != RELEX_OK) {
        relex_spec_release(spec);
        return status;
    }
    spec->parse_ns = rx_clock_ns() - began;
    *result = spec;
    return RELEX_OK;
}

/* `name` is NULL for a lone pattern. */
static relex_status parse(const char *text, size_t size, const char *name,
                          const relex_options *options, relex_spec **result,
                          relex_diagnostics *diagnostics)
{
    *result = NULL;
    if (!text && size > 0)
        return RELEX_ERROR_USAGE;
    uint64_t began = rx_clock_ns();
    relex_spec *spec = new_spec(options);
    if (!spec)
        return RELEX_ERROR_MEMORY;
    text = text ? text : "";
    relex_status status = name ? rx_grammar_parse(&spec->grammar, &spec->arena, name, text, size,
                                                  spec->options, diagnostics)
                               : rx_grammar_parse_pattern(&spec->grammar, &spec->arena, text, size,
                                                          spec->options, diagnostics);
    return finish(spec, status, began, result);
}

relex_status relex_spec_parse(const char *text, size_t size, const char *name,
                              const relex_options *options, relex_spec **spec,
                              relex_diagnostics *diagnostics)
{
    return parse(text, size, name ? name : "<spec>", options, spec, diagnostics);
}

relex_status relex_spec_parse_pattern(const char *pattern, size_t size,
                                      const relex_options *options, relex_spec **spec,
                                      relex_diagnostics *diagnostics)
{
    return parse(pattern, size, NULL, options, spec, diagnostics);
}

relex_status relex_spec_parse_patterns(const relex_patterns *patterns, const relex_options *options,
                                       relex_spec **spec, relex_diagnostics *diagnostics)
{
    *spec = NULL;
    if (!patterns)
        return RELEX_ERROR_USAGE;
    uint64_t began = rx_clock_ns();
    relex_spec *made = new_spec(options);
    if (!made)
        return RELEX_ERROR_MEMORY;
    relex_status status = rx_grammar_parse_patterns(&made->grammar, &made->arena, patterns,
                                                    made->options, diagnostics);
    return finish(made, status, began, spec);
}

relex_status relex_spec_load(const char *path, const relex_options *options, relex_spec **spec,
                             relex_diagnostics *diagnostics)
{
    *spec = NULL;
    rx_text contents = {0};
    size_t most = (size_t)relex_options_get(options, RELEX_OPTION_MAX_SPEC_BYTES);
    relex_status status = rx_read_file(path, most, &contents, diagnostics);
    if (status == RELEX_OK)
        status = parse(contents.data, contents.size, path, options, spec, diagnostics);
    rx_text_free(&contents);
    return status;
}

relex_spec *rx_spec_retain(const relex_spec *spec)
{
    relex_spec *shared = (relex_spec *)spec;
    atomic_fetch_add_explicit(&shared->references, 1, memory_order_relaxed);
    return shared;
}

void relex_spec_release(relex_spec *spec)
{
    if (!spec || atomic_fetch_sub_explicit(&spec->references, 1, memory_order_acq_rel) > 1)
        return;
    relex_options_free(spec->options);
    rx_arena_free(&spec->arena);
    free(spec);
}

const char *relex_spec_option(const relex_spec *spec, const char *name)
{
    const rx_directive *directive = rx_spec_directive(&spec->grammar.spec, name);
    return directive ? directive->value : NULL;
}
