/* Specs: from a file, memory or a lone pattern to a grammar. */
#include "parsed.h"

#include "support/measures.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* `name` is NULL for a lone pattern. */
static relex_status parse(const char *text, size_t size, const char *name,
                          const relex_options *options, relex_spec **result,
                          relex_diagnostics *diagnostics)
{
    *result = NULL;
    if (!text && size > 0)
        return RELEX_ERROR_USAGE;
    uint64_t began = rx_clock_ns();
    relex_spec *spec = calloc(1, sizeof *spec);
    if (!spec)
        return RELEX_ERROR_MEMORY;
    atomic_init(&spec->references, 1);
    spec->options = rx_options_copy(options);

    relex_status status = RELEX_ERROR_MEMORY;
    text = text ? text : "";
    if (spec->options && name)
        status = rx_grammar_parse(&spec->grammar, &spec->arena, name, text, size, spec->options,
                                  diagnostics);
    else if (spec->options)
        status = rx_grammar_parse_pattern(&spec->grammar, &spec->arena, text, size, spec->options,
                                          diagnostics);
    if (status != RELEX_OK) {
        relex_spec_release(spec);
        return status;
    }
    spec->parse_ns = rx_clock_ns() - began;
    *result = spec;
    return RELEX_OK;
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

/* Stops once past `most` bytes, which is enough for the parser to refuse. Returns an errno. */
static int read_file(const char *path, size_t most, rx_text *contents)
{
    int file = open(path, O_RDONLY | O_CLOEXEC);
    int error = file < 0 ? errno : 0;
    while (error == 0 && contents->bytes.count <= most && !contents->failed) {
        char piece[8192];
        ssize_t size = read(file, piece, sizeof piece);
        if (size == 0)
            break;
        if (size > 0)
            rx_text_append(contents, piece, (size_t)size);
        else if (errno != EINTR)
            error = errno;
    }
    if (file >= 0)
        close(file);
    return error;
}

relex_status relex_spec_load(const char *path, const relex_options *options, relex_spec **spec,
                             relex_diagnostics *diagnostics)
{
    *spec = NULL;
    rx_text contents = {0};
    size_t most = (size_t)relex_options_get(options, RELEX_OPTION_MAX_SPEC_BYTES);
    int error = read_file(path, most, &contents);
    relex_status status = RELEX_ERROR_MEMORY;
    if (error != 0) {
        char cause[128];
        status = rx_fail(diagnostics, RELEX_ERROR_IO, rx_whole_file(&(rx_source){.name = path}),
                         "%s", strerror_r(error, cause, sizeof cause));
    } else if (!contents.failed) {
        status =
            parse(contents.bytes.items, contents.bytes.count, path, options, spec, diagnostics);
    }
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
