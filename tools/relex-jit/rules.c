#include "rules.h"

#include "race.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool rules_add(rules *rules, pattern_option option, const char *text)
{
    pattern_source *sources =
        reallocarray(rules->sources, rules->source_count + 1, sizeof *sources);
    if (!sources)
        return false;
    sources[rules->source_count++] = (pattern_source){option, text};
    rules->sources = sources;
    if (option < OPTION_DEFINITIONS) {
        rules->are_patterns = true;
        rules->name = "patterns";
    }
    return true;
}

void rules_free(rules *rules)
{
    free(rules->sources);
}

/* A record start is in grok's dialect if any pattern is. */
static relex_dialect dialect_of(const rules *rules, pattern_option option)
{
    bool is_grok = option == OPTION_GROK || option == OPTION_GROK_FILE;
    for (size_t i = 0; option == OPTION_RECORD_START && i < rules->source_count; i++)
        is_grok |=
            rules->sources[i].option == OPTION_GROK || rules->sources[i].option == OPTION_GROK_FILE;
    return is_grok ? RELEX_DIALECT_GROK : RELEX_DIALECT_PCRE;
}

static relex_status add_source(relex_patterns *patterns, relex_dialect dialect,
                               pattern_source source, relex_diagnostics *diagnostics)
{
    switch (source.option) {
    case OPTION_GROK:
    case OPTION_PCRE:
        return relex_patterns_add(patterns, dialect, source.text, strlen(source.text));
    case OPTION_DEFINITIONS: return relex_patterns_define_from(patterns, source.text, diagnostics);
    case OPTION_RECORD_START:
        return relex_patterns_set_record_start(patterns, dialect, source.text, strlen(source.text));
    default: return relex_patterns_add_file(patterns, dialect, source.text, diagnostics);
    }
}

static relex_status compile_patterns(const rules *rules, const relex_options *options,
                                     relex_scanner **scanner, relex_diagnostics *diagnostics)
{
    relex_patterns *patterns = relex_patterns_new();
    relex_spec *spec = NULL;
    relex_status status = patterns ? RELEX_OK : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK && rules->edition > 0) {
        char first[64];
        int size = snprintf(first, sizeof first, "^\\x01edition %u$", rules->edition);
        status = relex_patterns_add(patterns, RELEX_DIALECT_PCRE, first, (size_t)size);
    }
    for (size_t i = 0; status == RELEX_OK && i < rules->source_count; i++)
        status = add_source(patterns, dialect_of(rules, rules->sources[i].option),
                            rules->sources[i], diagnostics);
    if (status == RELEX_OK)
        status = relex_spec_parse_patterns(patterns, options, &spec, diagnostics);
    if (status == RELEX_OK)
        status = relex_spec_compile(spec, scanner, diagnostics);
    relex_spec_release(spec);
    relex_patterns_free(patterns);
    return status;
}

/* The length of the text up to its first rule; 0 if no line opens the rules. */
static size_t rules_begin(const char *text, size_t size)
{
    for (const char *line = text, *end; (end = memchr(line, '\n', size - (size_t)(line - text)));
         line = end + 1)
        if (strncmp(line, "%%", 2) == 0)
            return (size_t)(end + 1 - text);
    return 0;
}

static relex_status compile_edition(const rules *rules, const char *text, size_t size,
                                    const relex_options *options, relex_scanner **scanner,
                                    relex_diagnostics *diagnostics)
{
    enum { RULE_SIZE = 64 };
    char *edited = malloc(size + RULE_SIZE);
    if (!edited)
        return RELEX_ERROR_MEMORY;
    size_t head = rules_begin(text, size);
    size_t added = 0;
    memcpy(edited, text, head);
    if (head > 0)
        added = (size_t)snprintf(edited + head, RULE_SIZE, "\"\\001edition %u\\n\" ;\n",
                                 rules->edition);
    memcpy(edited + head + added, text + head, size - head);
    relex_status status =
        relex_compile(edited, size + added, rules->name, options, scanner, diagnostics);
    free(edited);
    return status;
}

relex_status rules_compile(const rules *rules, const relex_options *options,
                           relex_scanner **scanner, relex_diagnostics *diagnostics)
{
    if (rules->are_patterns)
        return compile_patterns(rules, options, scanner, diagnostics);
    const char *spec = rules->name;
    const relex_bundled *bundled = relex_bundled_find(spec);
    if (bundled)
        return rules->edition > 0 ? compile_edition(rules, bundled->text, bundled->size, options,
                                                    scanner, diagnostics)
                                  : relex_compile(bundled->text, bundled->size, spec, options,
                                                  scanner, diagnostics);
    if (rules->edition == 0)
        return relex_compile_file(spec, options, scanner, diagnostics);
    input text = {0};
    relex_status status = input_read(&text, spec) ? compile_edition(rules, text.text, text.size,
                                                                    options, scanner, diagnostics)
                                                  : RELEX_ERROR_IO;
    free(text.text);
    return status;
}
