/* Says where two transcripts part, in enough detail to start debugging. */
#include "transcript.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { SHOWN_BYTES = 40 };

void append_quoted(test_bytes *text, const char *bytes, size_t size)
{
    test_bytes_printf(text, "\"");
    for (size_t i = 0; i < size; i++) {
        unsigned char byte = (unsigned char)bytes[i];
        if (byte == '\n' || byte == '\t')
            test_bytes_printf(text, byte == '\n' ? "\\n" : "\\t");
        else if (byte == '"' || byte == '\\')
            test_bytes_printf(text, "\\%c", byte);
        else
            test_bytes_printf(text, byte < ' ' || byte > '~' ? "\\x%02X" : "%c", byte);
    }
    test_bytes_printf(text, "\"");
}

static void describe_token(test_bytes *text, const token_list *list, size_t index, test_bytes input)
{
    if (index >= list->count) {
        test_bytes_printf(text, "none");
        return;
    }
    noted_token token = list->items[index];
    size_t rest = input.size - token.offset;
    test_bytes_printf(text, "rule %u, %u bytes at %" PRIu64 ", where the input reads ", token.rule,
                      token.size, token.offset);
    append_quoted(text, input.data + token.offset, rest < SHOWN_BYTES ? rest : SHOWN_BYTES);
}

static bool same_token(noted_token a, noted_token b)
{
    return a.offset == b.offset && a.size == b.size && a.rule == b.rule;
}

char *token_list_difference(const token_list *expected, const token_list *got, test_bytes input)
{
    size_t i = 0;
    while (i < expected->count && i < got->count && same_token(expected->items[i], got->items[i]))
        i++;
    if (i == expected->count && i == got->count)
        return NULL;
    test_bytes text = {0};
    test_bytes_printf(&text, "token %zu, in %zu bytes\n  expected ", i, input.size);
    describe_token(&text, expected, i, input);
    test_bytes_printf(&text, "\n  got      ");
    describe_token(&text, got, i, input);
    return text.data;
}

static char *describe_end(const transcript *record)
{
    return test_format("\"%s\" at %" PRIu64 " by rule %u, in condition %u at depth %zu",
                       relex_status_text(record->status), record->error_offset, record->error_rule,
                       record->condition, record->stack_depth);
}

static char *end_difference(const transcript *expected, const transcript *got)
{
    char *wanted = describe_end(expected);
    char *found = describe_end(got);
    char *difference = strcmp(wanted, found) == 0
                           ? NULL
                           : test_format("the end\n  expected %s\n  got      %s", wanted, found);
    free(wanted);
    free(found);
    return difference;
}

char *transcript_difference(const transcript *expected, const transcript *got, test_bytes input)
{
    char *difference = token_list_difference(&expected->tokens, &got->tokens, input);
    if (!difference)
        difference = token_list_difference(&expected->side, &got->side, input);
    if (!difference)
        difference = end_difference(expected, got);
    if (!difference && got->flaw)
        difference = test_format("%s", got->flaw);
    return difference;
}

char *find_difference(const transcript *expected, const relex_scanner *scanner, test_bytes input,
                      scan_setup setup, const feeding *ways, size_t count)
{
    for (const feeding *way = ways; way < ways + count; way++) {
        transcript got = transcript_of(scanner, input, setup, *way);
        char *difference = transcript_difference(expected, &got, input);
        transcript_free(&got);
        if (!difference)
            continue;
        char *report = test_format("chunk %zu, seed %" PRIu64 ", threads %u%s: %s", way->chunk,
                                   way->seed, way->threads,
                                   way->pulled     ? ", pulled"
                                   : way->by_token ? ", by token"
                                                   : "",
                                   difference);
        free(difference);
        return report;
    }
    return NULL;
}
