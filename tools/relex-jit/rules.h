/* What is compiled: a spec, or patterns with their definitions. Each compile reads them afresh. */
#ifndef RELEX_JIT_RULES_H
#define RELEX_JIT_RULES_H

#include <relex/relex.h>

/* The options that relex has for patterns. Those before the last two each give some. */
typedef enum pattern_option {
    OPTION_GROK,
    OPTION_PCRE,
    OPTION_GROK_FILE,
    OPTION_PCRE_FILE,
    OPTION_DEFINITIONS,
    OPTION_RECORD_START
} pattern_option;

typedef struct pattern_source {
    pattern_option option;
    const char *text;
} pattern_source;

/* All zeros is empty. */
typedef struct rules {
    const char *name; /* a bundled spec, else a file; or just "patterns" */
    bool are_patterns;
    pattern_source *sources;
    size_t source_count;
    unsigned edition; /* if not 0, a rule comes first that differs in each edition */
} rules;

/* False when memory runs out. */
bool rules_add(rules *rules, pattern_option option, const char *text);
void rules_free(rules *rules);

relex_status rules_compile(const rules *rules, const relex_options *options,
                           relex_scanner **scanner, relex_diagnostics *diagnostics);

#endif
