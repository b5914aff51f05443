#include "rules.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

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

relex_status rules_compile(const rules *rules, const relex_options *options,
                           relex_scanner **scanner, relex_diagnostics *diagnostics)
{
    if (rules->are_patterns)
        return compile_patterns(rules, options, scanner, diagnostics);
    struct stat file;
    const char *spec = rules->name;
    const relex_bundled *bundled = relex_bundled_find(spec);
    if (bundled && (stat(spec, &file) != 0 || S_ISDIR(file.st_mode)))
        return relex_compile(bundled->text, bundled->size, spec, options, scanner, diagnostics);
    return relex_compile_file(spec, options, scanner, diagnostics);
}
