/* PCRE2 at its fastest: anchored patterns, compiled by its JIT, called through pcre2_jit_match. */
#include "entrants.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <errno.h>
#include <pcre2.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PATTERNS = 16, STACK_BYTES = 1 << 26 };

typedef struct pattern {
    pcre2_code *code;
    uint32_t field_codes[MAX_GROUPS];
} pattern;

typedef struct matcher {
    pattern patterns[MAX_PATTERNS];
    size_t count;
    pcre2_match_data *match;
    pcre2_match_context *context;
    pcre2_jit_stack *stack;
    ring ring;
} matcher;

static int match_at(const matcher *matcher, const pattern *pattern, const input *input,
                    size_t start, size_t end)
{
    return pcre2_jit_match(pattern->code, (PCRE2_SPTR)input->text, end, start, 0, matcher->match,
                           matcher->context);
}

static const char *run_tokens(void *state, const input *input, tally *tally)
{
    matcher *matcher = state;
    const size_t *bounds = pcre2_get_ovector_pointer(matcher->match);
    size_t held = 0;
    ring_open(&matcher->ring, tally);
    for (size_t start = 0; start < input->size; start = bounds[1]) {
        if (match_at(matcher, &matcher->patterns[0], input, start, input->size) < 0)
            return "the pattern did not match";
        PCRE2_SPTR mark = pcre2_get_mark(matcher->match);
        if (*mark == 's')
            continue;
        uint32_t rule = 0;
        for (; *mark; mark++)
            rule = rule * 10 + *mark - '0';
        held = ring_put(&matcher->ring, held, rule, start, bounds[1]);
    }
    matcher->ring.drain(&matcher->ring, held);
    return NULL;
}

/* Puts the fields of the first pattern that matches into the ring. Returns whether one did. */
static inline bool note_fields(matcher *matcher, const size_t *bounds, const input *input,
                               size_t start, size_t end, size_t *held)
{
    const pattern *pattern = NULL;
    int groups = PCRE2_ERROR_NOMATCH;
    for (size_t i = 0; i < matcher->count && groups < 0; i++) {
        pattern = &matcher->patterns[i];
        groups = match_at(matcher, pattern, input, start, end);
    }
    for (ptrdiff_t group = 1; group < groups; group++)
        if (bounds[2 * group] != PCRE2_UNSET)
            *held = ring_put(&matcher->ring, *held, pattern->field_codes[group], bounds[2 * group],
                             bounds[2 * group + 1]);
    return groups > 0;
}

/* Each pattern takes its line's end too, so only a line that none matches is searched for one. */
static const char *run_fields(void *state, const input *input, tally *tally)
{
    matcher *matcher = state;
    const size_t *bounds = pcre2_get_ovector_pointer(matcher->match);
    size_t held = 0;
    ring_open(&matcher->ring, tally);
    for (size_t start = 0; start < input->size;) {
        if (note_fields(matcher, bounds, input, start, input->size, &held) && bounds[1] > start)
            start = bounds[1];
        else
            start += line_size(input->text + start, input->size - start) + 1;
    }
    matcher->ring.drain(&matcher->ring, held);
    return NULL;
}

static const char *run_messages(void *state, const input *input, tally *tally)
{
    matcher *matcher = state;
    const size_t *bounds = pcre2_get_ovector_pointer(matcher->match);
    size_t held = 0;
    ring_open(&matcher->ring, tally);
    for (size_t start = 0, end = 0; start < input->size; start = end + 1) {
        end = start + line_size(input->text + start, input->size - start);
        note_fields(matcher, bounds, input, start, end, &held);
    }
    matcher->ring.drain(&matcher->ring, held);
    return NULL;
}

static void release_matcher(void *state)
{
    matcher *matcher = state;
    for (size_t i = 0; i < matcher->count; i++)
        pcre2_code_free(matcher->patterns[i].code);
    pcre2_match_data_free(matcher->match);
    pcre2_match_context_free(matcher->context);
    pcre2_jit_stack_free(matcher->stack);
    free(matcher);
}

/* An entry of the name table is a group's number, high byte first, and then its name. */
static bool name_groups(pattern *pattern)
{
    uint32_t groups = 0;
    uint32_t names = 0;
    uint32_t entry_size = 0;
    PCRE2_SPTR entry = NULL;
    pcre2_pattern_info(pattern->code, PCRE2_INFO_CAPTURECOUNT, &groups);
    pcre2_pattern_info(pattern->code, PCRE2_INFO_NAMECOUNT, &names);
    pcre2_pattern_info(pattern->code, PCRE2_INFO_NAMEENTRYSIZE, &entry_size);
    pcre2_pattern_info(pattern->code, PCRE2_INFO_NAMETABLE, &entry);
    if (groups >= MAX_GROUPS)
        return false;
    for (; names > 0; names--, entry += entry_size) {
        const char *name = (const char *)entry + 2;
        pattern->field_codes[entry[0] << 8 | entry[1]] = field_code(name, strlen(name));
    }
    return true;
}

static const char *add_pattern(matcher *matcher, const char *text, char *reason)
{
    if (matcher->count == MAX_PATTERNS)
        return "too many patterns";
    pattern *pattern = &matcher->patterns[matcher->count++];
    int error = 0;
    size_t place = 0;
    pattern->code =
        pcre2_compile((PCRE2_SPTR)text, PCRE2_ZERO_TERMINATED,
                      PCRE2_ANCHORED | PCRE2_EXTENDED | PCRE2_DUPNAMES, &error, &place, NULL);
    if (pattern->code)
        error = pcre2_jit_compile(pattern->code, PCRE2_JIT_COMPLETE);
    if (error == 0)
        return name_groups(pattern) ? NULL : "too many groups";
    pcre2_get_error_message(error, (PCRE2_UCHAR *)reason, REASON_SIZE);
    return reason;
}

/* In the file, an empty line ends a pattern. */
static const char *add_patterns(matcher *matcher, entry *entry)
{
    input file;
    const char *failure = input_read(&file, entry->argument) ? NULL : strerror(errno);
    for (char *text = file.text; text && !failure;) {
        char *end = strstr(text, "\n\n");
        if (end)
            *end = '\0';
        failure = add_pattern(matcher, text, entry->reason);
        text = end ? end + 2 : NULL;
    }
    free(file.text);
    return failure;
}

const char *enter_pcre2(runner *runner, entry *entry)
{
    matcher *state = calloc(1, sizeof *state);
    if (!state)
        return strerror(ENOMEM);
    state->match = pcre2_match_data_create(MAX_GROUPS, NULL);
    state->context = pcre2_match_context_create(NULL);
    state->stack = pcre2_jit_stack_create(STACK_BYTES, STACK_BYTES, NULL);
    const char *failure = state->match && state->context && state->stack
                              ? add_patterns(state, entry)
                              : strerror(ENOMEM);
    if (failure) {
        release_matcher(state);
        return failure;
    }
    pcre2_jit_stack_assign(state->context, NULL, state->stack);
    *runner = (struct runner){.run = run_tokens, .release = release_matcher, .state = state};
    return NULL;
}

const char *enter_pcre2_fields(runner *runner, entry *entry)
{
    const char *failure = enter_pcre2(runner, entry);
    runner->run = run_fields;
    return failure;
}

const char *enter_pcre2_message_fields(runner *runner, entry *entry)
{
    const char *failure = enter_pcre2(runner, entry);
    runner->run = run_messages;
    return failure;
}
