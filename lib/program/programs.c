#include "program/programs.h"

#include "program/compile.h"

#include <stdio.h>
#include <stdlib.h>

/* These caches serve all streams, so each is as large as several of theirs. */
enum { STREAM_CACHES_PER_CACHE = 8 };

/* A program spends more on a letter than the scanner's NFA does. */
enum { ROOM_PER_NFA_STATE = 4, MAX_ROOM = 1 << 30 };

relex_status rx_programs_build(rx_programs *programs, const rx_grammar *grammar,
                               relex_diagnostics *diagnostics)
{
    *programs = (rx_programs){.grammar = grammar};
    programs->cache_bytes =
        STREAM_CACHES_PER_CACHE * (size_t)grammar->options->value[RELEX_OPTION_LAZY_CACHE_BYTES];
    programs->of_rule = calloc((size_t)grammar->spec.rule_count + 1, sizeof(rx_program));
    if (!programs->of_rule)
        return RELEX_ERROR_MEMORY;
    programs->count = grammar->spec.rule_count + 1;

    int64_t limit = grammar->options->value[RELEX_OPTION_MAX_NFA_STATES];
    size_t room = (size_t)RX_MIN(ROOM_PER_NFA_STATE * limit, MAX_ROOM);
    bool within_line = grammar->reads_records && !grammar->record_start;
    relex_status status = RELEX_OK;
    rx_span at = rx_whole_file(grammar->spec.source);
    if (grammar->record_start)
        status = rx_program_build(programs->of_rule, grammar->record_start, 0, true, &room);
    for (uint32_t rule = 1; status == RELEX_OK && rule < programs->count; rule++) {
        const rx_pattern *pattern = &grammar->patterns[rule - 1];
        at = grammar->spec.rules[rule - 1].pattern;
        if (pattern->capture_count > 0 || grammar->reads_records)
            status = rx_program_build(&programs->of_rule[rule], pattern->head,
                                      pattern->capture_count, within_line, &room);
    }
    if (status != RELEX_ERROR_LIMIT)
        return status;
    return rx_fail(diagnostics, status, at,
                   grammar->reads_records
                       ? "the patterns up to this one exceed the limit of %lld NFA states "
                         "(max-nfa-states)"
                       : "the captures of this rule exceed the limit of %lld NFA states",
                   (long long)limit);
}

void rx_programs_free(rx_programs *programs)
{
    for (uint32_t rule = 0; rule < programs->count; rule++)
        rx_program_free(&programs->of_rule[rule]);
    free(programs->of_rule);
}

void rx_programs_note_overrun(rx_programs *programs, uint32_t rule, const char *what)
{
    char name[120] = "the record start";
    if (rule > 0) {
        const char *kind = programs->grammar->spec.rules[rule - 1].action->kind;
        snprintf(name, sizeof name, kind ? "rule %u (%.80s)" : "rule %u", rule, kind);
    }
    rx_notice_set(&programs->simulation,
                  "%s runs by simulation, which is many times slower: on this input %s keep making "
                  "new states, more than the cache holds (lazy-cache-bytes)",
                  name, what);
}
