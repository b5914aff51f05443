/* A scanner tells only whether a pattern matches a record, and gives the groups of the first match.
 * So the locator has two rules for each pattern, which match any text, and hold the pattern in a
 * group. One finds the first match. The other finds each later one, in a text that starts a fixed
 * number of characters before the end of the last: those are for \b and look-behinds to see. */
#include "commands/redact/matches.h"

#include <stdlib.h>
#include <unistr.h>

#include "load.h"

/* The most characters that a look-behind sees, and what stands for those before the record. */
enum { LONGEST_CONTEXT = 255, NO_CHARACTER = 0xFF };

static size_t context_of(const char *pattern)
{
    return strstr(pattern, "(?<=") || strstr(pattern, "(?<!") ? LONGEST_CONTEXT : 1;
}

/* What follows the pattern ends a \Q or a comment that it leaves open, and matches nothing. */
static char *locating_rule(const relex_rule *rule, bool is_first)
{
    buffer text = {0};
    buffer_add(&text, rule->pattern, rule->pattern_size);
    size_t context = is_first ? 0 : context_of(buffer_string(&text));
    text.size = 0;
    buffer_printf(&text, "\\A(?:(?s:.{%zu}.*?)(?<_match>", context);
    buffer_add(&text, rule->pattern, rule->pattern_size);
    buffer_add_string(&text, "\\E(?x)\n))?");
    buffer_string(&text);
    return text.bytes;
}

relex_scanner *compile_locator(const run_settings *settings, const relex_scanner *patterns)
{
    run_settings own = *settings;
    own.source_count = 2 * ((size_t)relex_scanner_rule_count(patterns) - 1);
    own.sources = allocated(calloc(own.source_count, sizeof *own.sources));
    for (uint32_t i = 0; i < own.source_count; i++)
        own.sources[i] = (pattern_source){
            OPTION_PCRE, locating_rule(relex_scanner_rule(patterns, i / 2 + 1), i % 2 == 0)};
    relex_diagnostics *diagnostics = allocated(relex_diagnostics_new());
    relex_scanner *locator = reload_scanner(&own, diagnostics);
    if (!locator)
        report_outcome(RELEX_ERROR_SPEC, diagnostics, false);
    relex_diagnostics_free(diagnostics);
    for (size_t i = 0; i < own.source_count; i++)
        free((char *)own.sources[i].text);
    free(own.sources);
    return locator;
}

/* Copies the record after a pad. Each invalid byte becomes one that cannot be taken for part of a
 * character, so that characters can be counted backwards. */
static span pad(buffer *padded, span record)
{
    padded->size = 0;
    char *start = buffer_reserve(padded, LONGEST_CONTEXT + span_size(record));
    memset(start, NO_CHARACTER, LONGEST_CONTEXT);
    start += LONGEST_CONTEXT;
    char *end = put_bytes(start, record.start, span_size(record));
    for (char *at = start; (at = (char *)u8_check((uint8_t *)at, (size_t)(end - at)));)
        *at++ = (char)NO_CHARACTER;
    return (span){start, end};
}

static bool continues_character(char byte)
{
    return (byte & 0xC0) == 0x80;
}

/* The ends are NULL if there is no match. */
static span locate(match_finder *self, const relex_scanner *locator, uint32_t rule, span text)
{
    const uint32_t *bounds;
    if (relex_fields_locate(self->fields, locator, rule, text.start, span_size(text), &bounds) !=
        RELEX_OK)
        allocated(NULL);
    return bounds[0] == RELEX_NOT_FOUND ? (span){0}
                                        : (span){text.start + bounds[0], text.start + bounds[1]};
}

void find_matches(match_finder *self, const relex_scanner *locator, uint32_t first_rule,
                  span record, findings *found)
{
    if (!self->fields)
        self->fields = allocated(relex_fields_new());
    span text = pad(&self->padded, record);
    for (uint32_t rule = 2 * first_rule - 1; rule < relex_scanner_rule_count(locator); rule += 2) {
        const char *later = relex_scanner_rule(locator, rule + 1)->pattern;
        size_t context = strtoul(strchr(later, '{') + 1, NULL, 10);
        for (span match = locate(self, locator, rule, text); match.start;) {
            span piece = {record.start + (match.start - text.start),
                          record.start + (match.end - text.start)};
            if (match.start < match.end)
                findings_add(found, FIRST_MARKED, piece, piece);
            if (match.end == text.end)
                break;
            const char *from = match.start < match.end
                                   ? match.end
                                   : skip(text, match.end + 1, continues_character);
            for (size_t left = context; left > 0;)
                left -= !continues_character(*--from);
            match = locate(self, locator, rule + 1, (span){from, text.end});
        }
    }
}

void match_finder_free(match_finder *self)
{
    relex_fields_free(self->fields);
    buffer_free(&self->padded);
}
