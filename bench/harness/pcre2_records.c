/* PCRE2 in a race of records, as a log shipper would run it at best: memchr finds each line, and
 * pcre2_jit_match, which checks nothing, tries the patterns on it in turn, without UTF mode. */
#include "entrants.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <errno.h>
#include <pcre2.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PATTERNS = 1024, MOST_GROUPS = 1024, STACK_BYTES = 1 << 26 };

/* A message's fields are a list, which does not give their numbers. */
enum reading { READS_NOTHING, READS_CAPTURES, READS_FIELDS };

typedef struct pattern_list {
    pcre2_code *codes[MOST_PATTERNS];
    uint32_t count;
    enum reading reading;
    pcre2_match_data *match;
    pcre2_match_context *context;
    pcre2_jit_stack *stack;
    ring ring;
} pattern_list;

static const char *run_list(void *state, const input *input, tally *tally)
{
    pattern_list *list = state;
    const size_t *bounds = pcre2_get_ovector_pointer(list->match);
    size_t numbered = list->reading == READS_CAPTURES ? SIZE_MAX : 0;
    size_t held = 0;
    ring_open(&list->ring, tally);
    for (size_t start = 0, size = 0; start < input->size; start += size + 1) {
        const char *line = input->text + start;
        size = line_size(line, input->size - start);
        uint32_t tried = 0;
        int groups = PCRE2_ERROR_NOMATCH;
        while (groups == PCRE2_ERROR_NOMATCH && tried < list->count)
            groups = pcre2_jit_match(list->codes[tried++], (PCRE2_SPTR)line, size, 0, 0,
                                     list->match, list->context);
        if (groups <= 0 && groups != PCRE2_ERROR_NOMATCH)
            return "it gave up on a line";
        held = ring_put(&list->ring, held, groups > 0 ? tried : 0, start, start + size);
        for (ptrdiff_t group = 1; list->reading != READS_NOTHING && group < groups; group++)
            if (bounds[2 * group] != PCRE2_UNSET)
                held = ring_put(&list->ring, held, capture_code(((size_t)group - 1) & numbered),
                                start + bounds[2 * group], start + bounds[2 * group + 1]);
    }
    list->ring.drain(&list->ring, held);
    return NULL;
}

static void release_list(void *state)
{
    pattern_list *list = state;
    for (size_t i = 0; i < list->count; i++)
        pcre2_code_free(list->codes[i]);
    pcre2_match_data_free(list->match);
    pcre2_match_context_free(list->context);
    pcre2_jit_stack_free(list->stack);
    free(list);
}

static const char *add_pattern(pattern_list *list, const char *text, char *reason)
{
    if (list->count == MOST_PATTERNS)
        return "too many patterns";
    int error = 0;
    size_t place = 0;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)text, PCRE2_ZERO_TERMINATED,
                                     PCRE2_NO_AUTO_CAPTURE | PCRE2_DUPNAMES, &error, &place, NULL);
    list->codes[list->count++] = code;
    if (code)
        error = pcre2_jit_compile(code, PCRE2_JIT_COMPLETE);
    if (error == 0)
        return NULL;
    pcre2_get_error_message(error, (PCRE2_UCHAR *)reason, REASON_SIZE);
    return reason;
}

static const char *add_patterns(pattern_list *list, entry *entry)
{
    input file;
    const char *failure = input_read(&file, entry->argument) ? NULL : strerror(errno);
    for (char *rest = file.text; !failure && rest && *rest;)
        failure = add_pattern(list, strsep(&rest, "\n"), entry->reason);
    free(file.text);
    return failure;
}

static const char *enter_list(runner *runner, entry *entry, enum reading reading)
{
    pattern_list *list = calloc(1, sizeof *list);
    if (!list)
        return strerror(ENOMEM);
    list->reading = reading;
    list->match = pcre2_match_data_create(MOST_GROUPS, NULL);
    list->context = pcre2_match_context_create(NULL);
    list->stack = pcre2_jit_stack_create(STACK_BYTES, STACK_BYTES, NULL);
    const char *failure =
        list->match && list->context && list->stack ? add_patterns(list, entry) : strerror(ENOMEM);
    if (failure) {
        release_list(list);
        return failure;
    }
    pcre2_jit_stack_assign(list->context, NULL, list->stack);
    pcre2_set_match_limit(list->context, UINT32_MAX);
    *runner = (struct runner){.run = run_list, .release = release_list, .state = list};
    return NULL;
}

const char *enter_pcre2_records(runner *runner, entry *entry)
{
    return enter_list(runner, entry, READS_CAPTURES);
}

const char *enter_pcre2_message_records(runner *runner, entry *entry)
{
    return enter_list(runner, entry, READS_FIELDS);
}

const char *enter_pcre2_matches(runner *runner, entry *entry)
{
    return enter_list(runner, entry, READS_NOTHING);
}
