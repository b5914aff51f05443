/* Syntax is compiled from back to front: each function is told where to go on, and returns its
 * entry. Repeats take the same shapes as in program/compile.c, so that both give the same captures.
 * first_bytes.c then works out which ways are worth trying before each byte. */
#include "regex/perl/assemble.h"

#include "support/unicode.h"

#include <stdlib.h>
#include <unistr.h>

enum { LONGEST_CHARACTER = 4 };

/* What encloses the place that is being compiled. */
typedef struct scope {
    uint16_t depth;
    uint32_t empty_loops;  /* the loops whose body can be empty, within the nearest look-around */
    uint32_t bytes_behind; /* that look-behinds may have gone back */
    bool in_look;
    bool captures_in_look; /* so that the memo may not skip to the end of its body */
} scope;

typedef struct job {
    rx_assembler *assembler;
    rx_bytecode *result;
    scope around;
} job;

typedef struct extent {
    uint32_t least, most; /* characters */
} extent;

static uint32_t compile(job *j, const rx_syntax *node, uint32_t next);

static uint32_t saturated(uint64_t value)
{
    return (uint32_t)RX_MIN(value, RX_UNBOUNDED);
}

static extent extent_of(const rx_syntax *node)
{
    if (node->type == RX_SYNTAX_SET || node->type == RX_SYNTAX_LOOK)
        return node->type == RX_SYNTAX_SET ? (extent){1, 1} : (extent){0, 0};
    bool is_choice = node->type == RX_SYNTAX_CHOICE;
    extent all = {is_choice ? RX_UNBOUNDED : 0, 0};
    for (uint32_t i = 0; i < node->child_count; i++) {
        extent one = extent_of(node->children[i]);
        all = is_choice ? (extent){RX_MIN(all.least, one.least), RX_MAX(all.most, one.most)}
                        : (extent){saturated((uint64_t)all.least + one.least),
                                   saturated((uint64_t)all.most + one.most)};
    }
    if (node->type != RX_SYNTAX_REPEAT)
        return all;
    return (extent){saturated((uint64_t)all.least * node->repeat.least),
                    saturated((uint64_t)all.most * node->repeat.most)};
}

/* Rounds that read nothing are all alike, so one of them will do. */
static uint32_t most_rounds(const rx_syntax *repeat, extent body)
{
    return body.most == 0 ? RX_MIN(repeat->repeat.most, 1) : repeat->repeat.most;
}

/* The nodes, with the counted repeats of groups written out. */
static uint32_t size_of(const rx_syntax *node)
{
    uint64_t size = 0;
    for (uint32_t i = 0; i < node->child_count; i++)
        size += size_of(node->children[i]);
    if (node->type == RX_SYNTAX_REPEAT && node->children[0]->type != RX_SYNTAX_SET) {
        uint32_t most = most_rounds(node, extent_of(node->children[0]));
        size *= most == RX_UNBOUNDED ? RX_MAX(node->repeat.least, 1) : most;
    }
    return saturated(size + 1);
}

/* ---- Classes ---- */

static uint8_t first_byte_of(uint32_t character)
{
    uint8_t bytes[LONGEST_CHARACTER];

    u8_uctomb(bytes, rx_is_surrogate(character) ? RX_FIRST_SURROGATE - 1 : character, sizeof bytes);
    return bytes[0];
}

static void describe_first_bytes(rx_class *class, const rx_characters *set)
{
    uint8_t *table = class->by_first_byte;
    for (const rx_range *range = set->ranges; range < set->ranges + set->range_count; range++) {
        unsigned last = first_byte_of(range->last);
        for (unsigned byte = first_byte_of(range->first); byte <= last; byte++)
            table[byte] = byte <= RX_LAST_ASCII ? RX_INSIDE : RX_MUST_DECODE;
        for (uint32_t c = range->first;
             !set->holds_all_beyond_ascii && c <= RX_MIN(range->last, 0x7FF); c++)
            class->two_byte_members[c / 64] |= UINT64_C(1) << (c % 64);
    }
    for (unsigned byte = RX_LAST_ASCII + 1; set->holds_invalid && byte <= RX_LAST_BYTE; byte++)
        table[byte] = set->holds_all_beyond_ascii ? RX_INSIDE : RX_MUST_DECODE;
}

static const rx_class *class_of(job *j, rx_characters *set)
{
    rx_report *report = j->assembler->report;
    if (!set || set->class)
        return set ? set->class : NULL;
    rx_class *class = RX_MAKE(report, rx_class, 1);
    if (!class)
        return NULL;
    class->ranges = rx_report_copy(report, set->ranges, set->range_count * sizeof *set->ranges);
    class->range_count = (uint32_t)set->range_count;
    describe_first_bytes(class, set);
    for (unsigned byte = 0; byte <= RX_LAST_BYTE; byte++) {
        class->must_decode |= class->by_first_byte[byte] == RX_MUST_DECODE;
        if (class->by_first_byte[byte] != RX_OUTSIDE)
            rx_byteset_add(&class->first_bytes, byte);
        if (class->by_first_byte[byte] == RX_INSIDE || class->stop_count == RX_MANY_STOPS)
            continue;
        for (unsigned i = class->stop_count++; i < RX_MOST_CLASS_STOPS; i++)
            class->stops[i] = (uint8_t)byte;
    }
    class->is_dot = class->stop_count == 0 || (class->stop_count == 1 && class->stops[0] == '\n');
    return set->class = class;
}

static const rx_class *word_class(job *j, bool unicode)
{
    rx_assembler *a = j->assembler;
    if (!a->word[unicode]) {
        rx_charset set = {0};
        rx_add_word_characters(a->named_sets, &set, unicode);
        a->word[unicode] = rx_alphabet_take(a->alphabet, &set);
    }
    return class_of(j, a->word[unicode]);
}

/* ---- Operations ---- */

static uint32_t emit(job *j, rx_operation operation)
{
    rx_assembler *a = j->assembler;
    operation.depth = j->around.depth;
    j->result->position_count += operation.op == RX_DO_STRING ? operation.least : 1;
    return RX_APPEND(a->report, &a->code, operation) ? (uint32_t)a->code.count - 1 : 0;
}

/* An operation that has a choice gets rows in the memo; backtrack/memo.h tells what they hold. */
static uint32_t emit_choice(job *j, rx_operation operation)
{
    uint64_t rows = (j->around.empty_loops + UINT64_C(1)) * (j->around.depth + 1U);
    operation.row = j->around.captures_in_look ? RX_NO_ROW : j->result->row_count;
    j->result->row_count = saturated(j->result->row_count + rows);
    return emit(j, operation);
}

static uint32_t emit_split(job *j, uint32_t preferred, uint32_t other)
{
    return emit_choice(j, (rx_operation){.op = RX_DO_SPLIT, .next = preferred, .other = other});
}

static uint32_t emit_option(job *j, uint32_t taken, uint32_t skipped, bool lazy)
{
    return lazy ? emit_split(j, skipped, taken) : emit_split(j, taken, skipped);
}

static uint32_t emit_tag(job *j, uint32_t tag, uint32_t next)
{
    return emit(j, (rx_operation){.op = RX_DO_TAG, .next = next, .other = tag});
}

/* U+FFFD is no literal, since it stands for invalid bytes too. */
static bool is_literal(const rx_syntax *node)
{
    if (node->type != RX_SYNTAX_SET || node->set->range_count != 1 || node->set->holds_invalid)
        return false;
    rx_range only = node->set->ranges[0];
    return only.first == only.last && !rx_is_surrogate(only.first);
}

static uint32_t compile_string(job *j, const rx_syntax *const *literals, uint32_t count,
                               uint32_t next)
{
    uint8_t *string = RX_MAKE(j->assembler->report, uint8_t, (size_t)count * LONGEST_CHARACTER);
    uint32_t size = 0;
    for (uint32_t i = 0; string && i < count; i++)
        size += (uint32_t)u8_uctomb(string + size, literals[i]->set->ranges[0].first,
                                    LONGEST_CHARACTER);
    return emit(j,
                (rx_operation){.op = RX_DO_STRING, .next = next, .least = size, .string = string});
}

static uint32_t compile_sequence(job *j, const rx_syntax *node, uint32_t next)
{
    const rx_syntax *const *items = (const rx_syntax *const *)node->children;
    for (uint32_t end = node->child_count; end > 0;) {
        uint32_t start = end - 1;
        while (start > 0 && is_literal(items[start]) && is_literal(items[start - 1]))
            start--;
        next = end - start > 1 ? compile_string(j, items + start, end - start, next)
                               : compile(j, items[start], next);
        end = start;
    }
    return next;
}

/* As a balanced tree of splits, so that the next byte finds its alternative in a few steps. */
static uint32_t compile_choice(job *j, rx_syntax *const *choices, uint32_t count, uint32_t next)
{
    if (count == 1)
        return compile(j, choices[0], next);
    uint32_t later = compile_choice(j, choices + count / 2, count - count / 2, next);
    return emit_split(j, compile_choice(j, choices, count / 2, next), later);
}

/* body+ */
static uint32_t compile_loop(job *j, const rx_syntax *body, bool may_be_empty, bool lazy,
                             uint32_t next)
{
    uint32_t split = emit_split(j, next, next);
    uint32_t end = split;
    if (may_be_empty)
        end = emit(j, (rx_operation){.op = RX_DO_AGAIN, .next = split, .other = next});
    j->around.empty_loops += may_be_empty;
    uint32_t entry = compile(j, body, end);
    j->around.empty_loops -= may_be_empty;
    if (may_be_empty)
        entry = emit(j, (rx_operation){.op = RX_DO_ROUND, .next = entry});
    if (!j->assembler->report->stopped) {
        rx_operation *repeats = &j->assembler->code.items[split];
        *(lazy ? &repeats->other : &repeats->next) = entry;
    }
    return entry;
}

static uint32_t compile_repeat(job *j, const rx_syntax *node, uint32_t next)
{
    const rx_syntax *body = node->children[0];
    extent round = extent_of(body);
    uint32_t most = most_rounds(node, round);
    uint32_t copies = RX_MIN(node->repeat.least, most);
    bool lazy = node->repeat.lazy;
    if (body->type == RX_SYNTAX_SET && most > 1)
        return emit_choice(j,
                           (rx_operation){.op = lazy && copies < most ? RX_DO_LAZY : RX_DO_GREEDY,
                                          .next = next,
                                          .least = copies,
                                          .most = most,
                                          .class = class_of(j, body->set)});
    uint32_t entry = next;
    if (most == RX_UNBOUNDED) {
        entry = compile_loop(j, body, round.least == 0, lazy, next);
        if (copies == 0)
            return emit_option(j, entry, next, lazy);
        copies--;
    } else {
        for (uint32_t i = copies; i < most; i++)
            entry = emit_option(j, compile(j, body, entry), next, lazy);
    }
    for (uint32_t i = 0; i < copies; i++)
        entry = compile(j, body, entry);
    return entry;
}

static uint32_t compile_atomic(job *j, const rx_syntax *body, uint32_t next)
{
    j->around.depth++;
    uint32_t entry = compile(j, body, emit(j, (rx_operation){.op = RX_DO_CLOSE, .next = next}));
    j->around.depth--;
    return emit(j, (rx_operation){.op = RX_DO_ATOMIC, .next = entry});
}

static uint32_t compile_look(job *j, const rx_syntax *node, uint32_t next)
{
    const rx_syntax *body = node->children[0];
    rx_operation look = {.op = RX_DO_PEEK,
                         .negative = node->look.negative,
                         .behind = node->look.behind,
                         .next = next};
    if (body->type == RX_SYNTAX_SET) {
        look.class = class_of(j, body->set);
        return emit(j, look);
    }
    extent length = look.behind ? extent_of(body) : (extent){0, 0};
    scope outside = j->around;
    j->around = (scope){
        .depth = 1,
        .bytes_behind = saturated(outside.bytes_behind + (uint64_t)length.most * LONGEST_CHARACTER),
        .in_look = true,
        .captures_in_look = body->type == RX_SYNTAX_CAPTURE};
    j->result->reach_behind = RX_MAX(
        j->result->reach_behind, saturated((uint64_t)j->around.bytes_behind + LONGEST_CHARACTER));
    look.op = RX_DO_LOOK;
    look.least = length.least;
    look.most = length.most;
    look.row = j->result->row_count;
    look.other =
        compile(j, body, emit(j, (rx_operation){.op = RX_DO_CLOSE, .behind = look.behind}));
    look.end_row = j->result->row_count;
    j->around = outside;
    return emit(j, look);
}

static uint32_t compile_anchor(job *j, rx_anchor anchor, uint32_t next)
{
    static const rx_position_test tests[] = {[RX_ANCHOR_TEXT_START] = RX_AT_TEXT_START,
                                             [RX_ANCHOR_TEXT_END] = RX_AT_TEXT_END,
                                             [RX_ANCHOR_LAST_LINE_END] = RX_AT_LAST_LINE_END,
                                             [RX_ANCHOR_LINE_START] = RX_AT_LINE_START,
                                             [RX_ANCHOR_LINE_END] = RX_AT_LINE_END,
                                             [RX_ANCHOR_SEARCH_START] = RX_AT_SEARCH_START};
    j->result->sees_search_start |= anchor == RX_ANCHOR_SEARCH_START;
    if (anchor < RX_ANCHOR_BOUNDARY)
        return emit(j, (rx_operation){.op = RX_DO_ANCHOR, .next = next, .other = tests[anchor]});
    bool negative = anchor == RX_ANCHOR_NO_BOUNDARY || anchor == RX_ANCHOR_NO_UNICODE_BOUNDARY;
    return emit(j, (rx_operation){.op = RX_DO_BOUNDARY,
                                  .negative = negative,
                                  .next = next,
                                  .class = word_class(j, anchor >= RX_ANCHOR_UNICODE_BOUNDARY)});
}

static uint32_t compile(job *j, const rx_syntax *node, uint32_t next)
{
    if (j->assembler->report->stopped)
        return 0;
    switch (node->type) {
    case RX_SYNTAX_SET:
        if (is_literal(node))
            return compile_string(j, &node, 1, next);
        return emit(
            j, (rx_operation){.op = RX_DO_CLASS, .next = next, .class = class_of(j, node->set)});
    case RX_SYNTAX_ANCHOR: return compile_anchor(j, node->anchor, next);
    case RX_SYNTAX_KEEP:
        return j->around.in_look ? next : emit_tag(j, 2 * j->result->capture_count, next);
    case RX_SYNTAX_SEQUENCE: return compile_sequence(j, node, next);
    case RX_SYNTAX_CHOICE: return compile_choice(j, node->children, node->child_count, next);
    case RX_SYNTAX_REPEAT: return compile_repeat(j, node, next);
    case RX_SYNTAX_CAPTURE:
        next = compile(j, node->children[0], emit_tag(j, 2 * node->capture + 1, next));
        return emit_tag(j, 2 * node->capture, next);
    case RX_SYNTAX_ATOMIC: return compile_atomic(j, node->children[0], next);
    case RX_SYNTAX_LOOK: return compile_look(j, node, next);
    }
    return next;
}

const rx_bytecode *rx_assemble(rx_assembler *assembler, const rx_syntax *pattern,
                               uint32_t capture_count, rx_span at)
{
    rx_report *report = assembler->report;
    uint32_t size = pattern ? size_of(pattern) : 0;
    assembler->size += size;
    if (!pattern ||
        !rx_report_within(report, RELEX_OPTION_MAX_NFA_STATES,
                          size == RX_UNBOUNDED ? UINT64_MAX : assembler->size / 2, at,
                          "the patterns are too large with repeats and definitions written out"))
        return NULL;
    job j = {assembler, RX_MAKE(report, rx_bytecode, 1), .around.depth = 0};
    if (!j.result)
        return NULL;
    j.result->capture_count = capture_count;
    j.result->reach_behind = LONGEST_CHARACTER;
    assembler->code.count = 0;
    j.result->entry = compile(&j, pattern, emit(&j, (rx_operation){.op = RX_DO_MATCH}));
    rx_operation *code = report->stopped ? NULL : RX_KEEP(report, &assembler->code);
    if (!code ||
        !rx_find_first_bytes(&assembler->ways, report, j.result, code, assembler->code.count))
        return NULL;
    if (j.result->sees_search_start)
        j.result->leading_run = NULL;
    return j.result;
}

void rx_assembler_free(rx_assembler *assembler)
{
    rx_way_tables_free(&assembler->ways);
    free(assembler->code.items);
}
