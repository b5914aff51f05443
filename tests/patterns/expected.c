#include "expected.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>

enum { BACKTRACK_LIMIT = 100000 };

/* Text that PCRE2 takes, and where each of its bytes came from. */
typedef struct repaired {
    test_bytes text;
    uint32_t *sources;
} repaired;

/* The size of the valid sequence that starts the bytes, or 0. */
static size_t sequence_size(const uint8_t *bytes, size_t available)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (bytes[0] < 0x80)
        return 1;
    size_t size = bytes[0] < 0xC0 ? 0 : bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    if (size == 0 || size > available || bytes[0] > 0xF7)
        return 0;
    uint32_t value = bytes[0] & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        value = value << 6 | (bytes[i] & 0x3F);
    }
    return value < least[size] || value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF) ? 0
                                                                                           : size;
}

/* Puts U+FFFD for each byte that is not part of a valid sequence. */
static repaired repair(const char *text, size_t size)
{
    repaired r = {.sources = test_resize(NULL, (3 * size + 1) * sizeof *r.sources)};
    test_bytes_append(&r.text, "", 0);
    for (size_t at = 0; at < size;) {
        size_t valid = sequence_size((const uint8_t *)text + at, size - at);
        r.sources[r.text.size] = (uint32_t)at;
        test_bytes_append(&r.text, valid ? text + at : "\uFFFD", valid ? valid : 3);
        at += valid ? valid : 1;
    }
    r.sources[r.text.size] = (uint32_t)size;
    return r;
}

static expected_records cut_records(const test_bytes *input, bool multiline)
{
    expected_records records = {.items =
                                    test_resize(NULL, (input->size + 1) * sizeof *records.items)};
    const char *text = input->data;
    for (size_t start = 0, at = 0; at < input->size; at++) {
        bool is_last = at + 1 == input->size;
        if (!is_last && (text[at] != '\n' || (multiline && text[at + 1] != RECORD_START[0])))
            continue;
        size_t end = text[at] == '\n' ? at : at + 1;
        end -= text[at] == '\n' && end > start && text[end - 1] == '\r';
        records.items[records.count++] =
            (expected_record){.offset = start, .size = end - start, .known = true};
        start = at + 1;
    }
    return records;
}

/* PCRE2's shortcuts are off, so that it answers by plain backtracking. A last alternative that
 * fails keeps 10.42 from taking (?:a|\A){0}b for anchored. */
static pcre2_code *compile(const test_bytes *pattern, bool caseless)
{
    int error = 0;
    PCRE2_SIZE offset = 0;
    char *unanchored = test_format("%s|(*FAIL)", pattern->data);
    pcre2_code *code =
        pcre2_compile((PCRE2_SPTR)unanchored, PCRE2_ZERO_TERMINATED,
                      PCRE2_UTF | PCRE2_DUPNAMES | PCRE2_NO_AUTO_POSSESS | PCRE2_NO_START_OPTIMIZE |
                          PCRE2_NO_DOTSTAR_ANCHOR | (caseless ? PCRE2_CASELESS : 0),
                      &error, &offset, NULL);
    if (!code)
        test_die("PCRE2 gives the error %d at %zu of %s", error, offset, pattern->data);
    free(unanchored);
    return code;
}

static bool is_named(const pcre2_code *code, uint32_t group)
{
    uint32_t count = 0;
    uint32_t entry_size = 0;
    PCRE2_SPTR entry = NULL;
    pcre2_pattern_info(code, PCRE2_INFO_NAMECOUNT, &count);
    pcre2_pattern_info(code, PCRE2_INFO_NAMEENTRYSIZE, &entry_size);
    pcre2_pattern_info(code, PCRE2_INFO_NAMETABLE, &entry);
    for (; count > 0; count--, entry += entry_size)
        if ((uint32_t)(entry[0] << 8 | entry[1]) == group)
            return true;
    return false;
}

static void keep_named_groups(expected_record *record, const pcre2_code *code,
                              pcre2_match_data *match, const repaired *subject)
{
    uint32_t groups = pcre2_get_ovector_count(match);
    const PCRE2_SIZE *found = pcre2_get_ovector_pointer(match);
    uint32_t *bounds = record->bounds = test_resize(NULL, 2 * groups * sizeof *bounds);
    for (uint32_t group = 1; group < groups; group++) {
        if (!is_named(code, group))
            continue;
        for (uint32_t i = 2 * group; i < 2 * group + 2; i++)
            *bounds++ = found[i] == PCRE2_UNSET ? UINT32_MAX : subject->sources[found[i]];
        record->capture_count++;
    }
}

static void try_pattern(expected_records *records, const test_bytes *input, const pcre2_code *code,
                        uint32_t rule)
{
    pcre2_match_data *match = pcre2_match_data_create_from_pattern(code, NULL);
    pcre2_match_context *limits = pcre2_match_context_create(NULL);
    pcre2_set_match_limit(limits, BACKTRACK_LIMIT);
    for (size_t i = 0; i < records->count; i++) {
        expected_record *record = &records->items[i];
        if (record->rule != 0 || !record->known)
            continue;
        repaired subject = repair(input->data + record->offset, record->size);
        int result = pcre2_match(code, (PCRE2_SPTR)subject.text.data, subject.text.size, 0, 0,
                                 match, limits);
        record->known = result != PCRE2_ERROR_MATCHLIMIT;
        if (result > 0) {
            record->rule = rule;
            keep_named_groups(record, code, match, &subject);
        } else if (record->known && result != PCRE2_ERROR_NOMATCH) {
            test_die("PCRE2 gives %d", result);
        }
        test_bytes_free(&subject.text);
        free(subject.sources);
    }
    pcre2_match_context_free(limits);
    pcre2_match_data_free(match);
}

expected_records expect_of_pcre2(const random_pattern *patterns, size_t count,
                                 const test_bytes *input, bool multiline, bool caseless)
{
    expected_records records = cut_records(input, multiline);
    for (uint32_t rule = 1; rule <= count; rule++) {
        pcre2_code *code = compile(&patterns[rule - 1].text, caseless);
        try_pattern(&records, input, code, rule);
        pcre2_code_free(code);
    }
    return records;
}

static void append_match(test_bytes *out, const pcre2_code *code, pcre2_match_data *match,
                         const repaired *subject)
{
    const PCRE2_SIZE *found = pcre2_get_ovector_pointer(match);
    test_bytes_printf(out, "[%u,%u]", subject->sources[found[0]], subject->sources[found[1]]);
    expected_record groups = {0};
    keep_named_groups(&groups, code, match, subject);
    for (uint32_t i = 0; i < groups.capture_count; i++)
        if (groups.bounds[2 * i] != UINT32_MAX)
            test_bytes_printf(out, "(%u,%u)", groups.bounds[2 * i], groups.bounds[2 * i + 1]);
    free(groups.bounds);
}

/* A check of UTF-8 would hide from nested look-behinds some of the text before the start. */
char *matches_of_pcre2(const test_bytes *pattern, const char *text, size_t size)
{
    pcre2_code *code = compile(pattern, false);
    pcre2_match_data *match = pcre2_match_data_create_from_pattern(code, NULL);
    pcre2_match_context *limits = pcre2_match_context_create(NULL);
    pcre2_set_match_limit(limits, BACKTRACK_LIMIT);
    repaired subject = repair(text, size);
    test_bytes out = {0};
    test_bytes_append(&out, "", 0);
    const PCRE2_SIZE *found = pcre2_get_ovector_pointer(match);
    int result =
        pcre2_match(code, (PCRE2_SPTR)subject.text.data, subject.text.size, 0, 0, match, limits);
    while (result > 0) {
        append_match(&out, code, match, &subject);
        result =
            pcre2_match(code, (PCRE2_SPTR)subject.text.data, subject.text.size, found[1],
                        PCRE2_NO_UTF_CHECK | (found[0] == found[1] ? PCRE2_NOTEMPTY_ATSTART : 0),
                        match, limits);
    }
    if (result != PCRE2_ERROR_NOMATCH)
        test_bytes_free(&out);
    test_bytes_free(&subject.text);
    free(subject.sources);
    pcre2_match_context_free(limits);
    pcre2_match_data_free(match);
    pcre2_code_free(code);
    return result == PCRE2_ERROR_NOMATCH ? out.data : NULL;
}

void expected_records_free(expected_records *records)
{
    for (size_t i = 0; i < records->count; i++)
        free(records->items[i].bounds);
    free(records->items);
}
