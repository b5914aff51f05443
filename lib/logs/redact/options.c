#include "logs/redact/options.h"

#include <stdlib.h>
#include <string.h>

relex_redact_options *relex_redact_options_new(void)
{
    return calloc(1, sizeof(relex_redact_options));
}

void relex_redact_options_free(relex_redact_options *options)
{
    if (!options)
        return;
    for (size_t part = 0; part < RX_COUNT_OF(options->names); part++) {
        for (size_t i = 0; i < options->names[part].count; i++)
            free(options->names[part].items[i]);
        free((void *)options->names[part].items);
    }
    relex_scanner_release(options->patterns);
    free(options->marker);
    sodium_memzero(&options->key, sizeof options->key);
    free(options);
}

relex_status relex_redact_options_add(relex_redact_options *options, relex_redact_part part,
                                      const char *name)
{
    if ((size_t)part >= RX_COUNT_OF(options->names) || !name)
        return RELEX_ERROR_USAGE;
    for (size_t i = 0; i < options->names[part].count; i++)
        if (strcmp(options->names[part].items[i], name) == 0)
            return RELEX_OK;
    char *copy = strdup(name);
    if (copy && RX_PUSH(&options->names[part], copy))
        return RELEX_OK;
    free(copy);
    return RELEX_ERROR_MEMORY;
}

void relex_redact_options_set_patterns(relex_redact_options *options, const relex_scanner *patterns)
{
    relex_scanner *retained = patterns ? relex_scanner_retain(patterns) : NULL;
    relex_scanner_release(options->patterns);
    options->patterns = retained;
}

relex_status relex_redact_options_set_key(relex_redact_options *options, const void *key,
                                          size_t size)
{
    if (size == 0)
        return RELEX_ERROR_USAGE;
    if (sodium_init() < 0)
        return RELEX_ERROR_IO;
    crypto_auth_hmacsha256_init(&options->key, key, size);
    options->has_key = true;
    return RELEX_OK;
}

relex_status relex_redact_options_set_marker(relex_redact_options *options, const char *marker)
{
    char *copy = strdup(marker);
    if (!copy)
        return RELEX_ERROR_MEMORY;
    free(options->marker);
    options->marker = copy;
    options->has_key = false;
    return RELEX_OK;
}

void relex_redact_options_keep(relex_redact_options *options, relex_withheld lines)
{
    *(lines == RELEX_WITHHELD_UNMATCHED ? &options->keeps_unmatched : &options->keeps_binary) =
        true;
}

relex_redact_options *rx_redact_options_copy(const relex_redact_options *options)
{
    relex_redact_options *copy = relex_redact_options_new();
    if (!copy || !options)
        return copy;
    bool fits =
        !options->marker || relex_redact_options_set_marker(copy, options->marker) == RELEX_OK;
    for (size_t part = 0; part < RX_COUNT_OF(options->names); part++)
        for (size_t i = 0; fits && i < options->names[part].count; i++)
            fits = relex_redact_options_add(copy, (relex_redact_part)part,
                                            options->names[part].items[i]) == RELEX_OK;
    relex_redact_options_set_patterns(copy, options->patterns);
    copy->has_key = options->has_key;
    copy->key = options->key;
    copy->keeps_unmatched = options->keeps_unmatched;
    copy->keeps_binary = options->keeps_binary;
    if (fits)
        return copy;
    relex_redact_options_free(copy);
    return NULL;
}
