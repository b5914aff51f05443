#include "regex/perl/first_bytes.h"

#include <stdlib.h>
#include <string.h>

/* What may stand at a position from which an operation succeeds. It has no padding. */
typedef struct symbols {
    rx_byteset bytes;
    uint32_t end_of_text;
    uint32_t beyond_start; /* the position may be other than the start of the text */
} symbols;

static symbols anything(void)
{
    return (symbols){rx_all_bytes(), true, true};
}

static symbols either(symbols a, const symbols *b)
{
    rx_byteset_add_all(&a.bytes, &b->bytes);
    return (symbols){a.bytes, a.end_of_text | b->end_of_text, a.beyond_start | b->beyond_start};
}

static symbols both(symbols a, const symbols *b)
{
    rx_byteset_keep(&a.bytes, &b->bytes, true);
    return (symbols){a.bytes, a.end_of_text & b->end_of_text, a.beyond_start & b->beyond_start};
}

static symbols of_class(const rx_class *class)
{
    return (symbols){class->first_bytes, false, true};
}

static symbols of_anchor(rx_position_test test)
{
    switch (test) {
    case RX_AT_TEXT_START: return (symbols){rx_all_bytes(), true, false};
    case RX_AT_TEXT_END: return (symbols){{{0}}, true, true};
    case RX_AT_LAST_LINE_END:
    case RX_AT_LINE_END: return (symbols){{{1 << '\n'}}, true, true};
    default: return anything();
    }
}

/* Nothing is known beyond the end of an atomic group. If a way within it were left out because of
 * what follows the group, a later way would be tried that the group forbids. */
static symbols first_of(const rx_operation *step, const symbols *known)
{
    const symbols *next = &known[step->next];
    symbols one = {.beyond_start = true};
    switch ((rx_bytecode_op)step->op) {
    case RX_DO_MATCH:
    case RX_DO_CLOSE: return anything();
    case RX_DO_STRING: rx_byteset_add(&one.bytes, step->string[0]); return one;
    case RX_DO_CLASS: return of_class(step->class);
    case RX_DO_GREEDY:
    case RX_DO_LAZY:
        return step->least > 0 ? of_class(step->class) : either(of_class(step->class), next);
    case RX_DO_SPLIT:
    case RX_DO_AGAIN: return either(known[step->other], next);
    case RX_DO_ANCHOR: return both(of_anchor((rx_position_test)step->other), next);
    case RX_DO_PEEK:
        return step->negative || step->behind ? *next : both(of_class(step->class), next);
    case RX_DO_LOOK: return step->negative || step->behind ? *next : both(known[step->other], next);
    default: return *next;
    }
}

/* Edges lead to earlier operations but for those of loops, so few passes are needed. */
static void solve(const rx_operation *code, size_t count, symbols *known)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t at = 0; at < count; at++) {
            symbols first = first_of(&code[at], known);
            changed |= memcmp(&first, &known[at], sizeof first) != 0;
            known[at] = first;
        }
    }
}

static const uint8_t *table_of(rx_way_tables *ways, rx_report *report, symbols next, symbols other)
{
    symbols key[] = {next, other};
    uint32_t id = rx_intern(&ways->keys, key, sizeof key);
    if (!rx_report_allocated(report, id != RX_NO_ID))
        return NULL;
    if (id < ways->tables.count)
        return ways->tables.items[id];
    uint8_t *table = RX_MAKE(report, uint8_t, RX_WAYS_AT_END + 1);
    if (!table || !RX_APPEND(report, &ways->tables, table))
        return NULL;
    for (unsigned byte = 0; byte < RX_WAYS_AT_END; byte++)
        table[byte] = (uint8_t)(rx_byteset_has(&next.bytes, byte) * RX_WAY_NEXT |
                                rx_byteset_has(&other.bytes, byte) * RX_WAY_OTHER);
    table[RX_WAYS_AT_END] =
        (uint8_t)(next.end_of_text * RX_WAY_NEXT | other.end_of_text * RX_WAY_OTHER);
    return table;
}

static const rx_operation *past_tags(const rx_operation *code, uint32_t at)
{
    while (code[at].op == RX_DO_TAG)
        at = code[at].next;
    return &code[at];
}

/* The string that must stand where an operation is reached, or NULL. */
static const rx_operation *string_at(const rx_operation *code, uint32_t at)
{
    while (code[at].op == RX_DO_TAG || code[at].op == RX_DO_BOUNDARY || code[at].op == RX_DO_PEEK)
        at = code[at].next;
    return code[at].op == RX_DO_STRING ? &code[at] : NULL;
}

static bool is_repeat(const rx_operation *step)
{
    return step->op == RX_DO_GREEDY || step->op == RX_DO_LAZY;
}

static bool is_gap(const rx_operation *repeat)
{
    enum { LEAST_COUNT = 8, LEAST_BYTES = 128 };
    return repeat->most >= LEAST_COUNT && repeat->most != RX_UNBOUNDED &&
           rx_byteset_count(&repeat->class->first_bytes) >= LEAST_BYTES;
}

/* A lazy repeat that can only stop where its class does is a greedy one. */
static void complete_repeat(const rx_operation *code, rx_operation *step, const symbols *next)
{
    symbols shared = both(of_class(step->class), next);
    step->possessive = rx_byteset_count(&shared.bytes) == 0 || step->least == step->most;
    step->op = step->possessive ? RX_DO_GREEDY : step->op;
    step->ahead = string_at(code, step->next);
}

/* Digits or capitals are rare enough to be sought by vectors. Small letters are not. */
static void find_start_range(rx_bytecode *bytecode, const rx_byteset *starts)
{
    enum { WIDEST = 48 };
    unsigned least = rx_byteset_next(starts, 0);
    unsigned most = least;
    for (unsigned byte = least; byte < 256; byte = rx_byteset_next(starts, byte + 1))
        most = byte;
    bool is_narrow = least > ' ' && most < 'a' && most - least < WIDEST;
    bytecode->least_start = is_narrow ? (uint8_t)least : 0;
    bytecode->most_start = is_narrow ? (uint8_t)most : UINT8_MAX;
}

bool rx_find_first_bytes(rx_way_tables *ways, rx_report *report, rx_bytecode *bytecode,
                         rx_operation *code, size_t count)
{
    symbols *known = calloc(count, sizeof *known);
    if (!known)
        return rx_report_allocated(report, false);
    solve(code, count, known);
    for (rx_operation *step = code; step < code + count && !report->stopped; step++) {
        if (is_repeat(step)) {
            complete_repeat(code, step, &known[step->next]);
            bytecode->has_gap |= is_gap(step);
        }
        if (is_repeat(step) || step->op == RX_DO_SPLIT)
            step->ways = table_of(ways, report, known[step->next],
                                  is_repeat(step) ? (symbols){0} : known[step->other]);
    }
    const rx_operation *first = past_tags(code, bytecode->entry);
    bytecode->code = code;
    bytecode->anchored = !known[bytecode->entry].beyond_start;
    bytecode->starts = table_of(ways, report, known[bytecode->entry], (symbols){0});
    bytecode->prefix = string_at(code, bytecode->entry);
    bytecode->leading_run = is_repeat(first) && first->most == RX_UNBOUNDED ? first->class : NULL;
    find_start_range(bytecode, &known[bytecode->entry].bytes);
    free(known);
    return !report->stopped;
}

void rx_way_tables_free(rx_way_tables *ways)
{
    rx_interner_free(&ways->keys);
    free(ways->tables.items);
}
