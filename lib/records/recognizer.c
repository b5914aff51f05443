#include "records/recognizer.h"

#include "program/explorer.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* The words of a state. After a CR, the rules wait to see whether it is part of the line's end. */
enum { AFTER_CR, CERTAIN_RULE, FIRST_MEMBER };
enum { MEMBER_RULE, MEMBER_STATE, MEMBER_WORDS };

enum {
    FIRST_CAPACITY = 512,
    LONG_RECORD = 1 << 16,      /* whose bytes count before it has ended */
    FEWEST_STATES = 16,         /* that are kept, however small the cache */
    LEAST_BYTES_PER_STATE = 100 /* below which making states takes most of the time */
};

struct rx_recognizer {
    rx_programs *programs;
    uint32_t first, count;
    bool reads_lines;
    _Atomic uint64_t bytes_read; /* since the states were last dropped */

    pthread_mutex_t lock;
    rx_record_table *_Atomic table; /* to be retained only under the lock */
    rx_interner states;             /* of number table->dfa.first_undecided + id */
    rx_explorer *explorers;         /* of rule n at [n - 1] */
    rx_workbench bench;
    rx_words made;    /* the state that is being made */
    rx_byteset alike; /* the bytes that lead there too */
};

/* ---- The product ---- */

static relex_status make_start(rx_recognizer *r)
{
    uint32_t *words = r->made.items;
    words[AFTER_CR] = words[CERTAIN_RULE] = 0;
    r->made.count = FIRST_MEMBER + (size_t)r->count * MEMBER_WORDS;
    relex_status status = RELEX_OK;
    for (uint32_t i = 0; status == RELEX_OK && i < r->count; i++) {
        uint32_t *member = words + FIRST_MEMBER + (size_t)i * MEMBER_WORDS;
        member[MEMBER_RULE] = i + 1;
        status =
            rx_explorer_start(&r->explorers[i], &r->bench, RX_RUN_CHECKING, &member[MEMBER_STATE]);
    }
    return status;
}

/* Takes each member of `made` over a symbol. Those after a certain rule can no longer win. */
static relex_status step_members(rx_recognizer *r, unsigned symbol)
{
    uint32_t *words = r->made.items;
    size_t kept = FIRST_MEMBER;
    for (size_t at = FIRST_MEMBER; at < r->made.count; at += MEMBER_WORDS) {
        uint32_t rule = words[at + MEMBER_RULE];
        rx_explored_edge edge;
        relex_status status = rx_explorer_follow(&r->explorers[rule - 1], &r->bench,
                                                 words[at + MEMBER_STATE], symbol, true, &edge);
        if (status != RELEX_OK)
            return status;
        if (edge.bytes)
            rx_byteset_keep(&r->alike, edge.bytes, true);
        if (edge.target == RX_STATE_DONE) {
            words[CERTAIN_RULE] = rule;
            break;
        }
        if (edge.target != RX_STATE_FAILED) {
            words[kept + MEMBER_RULE] = rule;
            words[kept + MEMBER_STATE] = edge.target;
            kept += MEMBER_WORDS;
        }
    }
    r->made.count = kept;
    return RELEX_OK;
}

/* Takes `made` over a symbol of the input, in which a line may have its end. */
static relex_status step(rx_recognizer *r, unsigned symbol)
{
    bool ends_line = r->reads_lines && symbol == '\n';
    bool may_end_line = r->reads_lines && symbol == '\r';
    relex_status status = RELEX_OK;
    if (r->made.items[AFTER_CR] && !ends_line)
        status = step_members(r, '\r');
    r->made.items[AFTER_CR] = may_end_line;
    r->alike =
        ends_line || may_end_line || symbol == RX_END_OF_TEXT ? (rx_byteset){0} : rx_all_bytes();
    if (r->reads_lines)
        rx_byteset_keep(&r->alike, &(rx_byteset){{1 << '\n' | 1 << '\r'}}, false);
    if (status == RELEX_OK && !may_end_line)
        status = step_members(r, ends_line ? RX_END_OF_TEXT : symbol);
    return status;
}

/* ---- The cache ---- */

static void publish(rx_recognizer *r, rx_record_table *table)
{
    rx_record_table_release(atomic_exchange(&r->table, table));
}

static size_t cache_bytes(const rx_recognizer *r)
{
    return rx_workbench_bytes(&r->bench) + rx_interner_bytes(&r->states) +
           rx_record_table_bytes(r->table);
}

/* The number of `made`, which may be a verdict. */
static relex_status number_state(rx_recognizer *r, uint32_t *state)
{
    const rx_record_table *table = r->table;
    if (r->made.count == FIRST_MEMBER) {
        *state = rx_verdict_of_rule(r->made.items[CERTAIN_RULE]);
        return RELEX_OK;
    }
    if (table->dfa.first_undecided + r->states.keys.count == table->capacity) {
        rx_record_table *grown = rx_record_table_grow(table, table->capacity + table->capacity / 2);
        if (!grown)
            return RELEX_ERROR_MEMORY;
        publish(r, grown);
    }
    uint32_t id = rx_intern(&r->states, r->made.items, r->made.count * sizeof *r->made.items);
    *state = r->table->dfa.first_undecided + id;
    return id == RX_NO_ID ? RELEX_ERROR_MEMORY : RELEX_OK;
}

/* Leaves the table with no state, not even its start. */
static bool drop_states(rx_recognizer *r)
{
    uint32_t verdict_count = rx_verdict_of_rule(r->count) + 1;
    rx_record_table *empty = rx_record_table_new(verdict_count, verdict_count + FIRST_CAPACITY);
    if (!empty)
        return false;
    publish(r, empty);
    rx_interner_free(&r->states);
    r->bytes_read = 0;
    return true;
}

static relex_status add_start(rx_recognizer *r)
{
    uint32_t start;
    relex_status status = make_start(r);
    return status == RELEX_OK ? number_state(r, &start) : status;
}

/* Drops the rules' own states, but for those that these words name, which get new numbers. */
static relex_status drop_members(rx_recognizer *r, uint32_t *words, size_t size)
{
    relex_status status = RELEX_OK;
    size_t at = FIRST_MEMBER;
    for (uint32_t i = 0; i < r->count; i++) {
        if (status == RELEX_OK && at < size && words[at + MEMBER_RULE] == i + 1) {
            status = rx_explorer_keep_only(&r->explorers[i], &r->bench, &words[at + MEMBER_STATE]);
            at += MEMBER_WORDS;
        } else {
            rx_explorer_clear(&r->explorers[i], &r->bench);
        }
    }
    rx_workbench_clear(&r->bench);
    return status;
}

static void blame_largest_rule(rx_recognizer *r)
{
    uint32_t largest = 0;
    for (uint32_t i = 1; i < r->count; i++)
        if (r->explorers[i].states.count > r->explorers[largest].states.count)
            largest = i;
    rx_programs_note_overrun(r->programs, r->first + largest,
                             r->count > 1 ? "it and the other patterns" : "its threads");
}

/* Empties the cache in the middle of a record, and gives the state in `made` its new number. */
static relex_status make_room(rx_recognizer *r, uint32_t *state)
{
    if (r->bytes_read < LEAST_BYTES_PER_STATE * r->states.keys.count)
        blame_largest_rule(r);
    size_t size = r->made.count;
    uint32_t *saved = malloc(size * sizeof *saved);
    relex_status status = saved && drop_states(r) ? RELEX_OK : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK) {
        memcpy(saved, r->made.items, size * sizeof *saved);
        if (rx_workbench_bytes(&r->bench) > r->programs->cache_bytes / 2)
            status = drop_members(r, saved, size);
    }
    if (status == RELEX_OK)
        status = add_start(r);
    if (status == RELEX_OK) {
        memcpy(r->made.items, saved, size * sizeof *saved);
        r->made.count = size;
        status = number_state(r, state);
    }
    free(saved);
    return status;
}

/* Enters the edge for all the bytes that take it, as far as the input has shown a use for them. */
static bool add_edges(rx_recognizer *r, uint32_t state, unsigned symbol, uint32_t target)
{
    rx_record_table *table = r->table;
    for (unsigned byte = 0; (byte = rx_byteset_next(&r->alike, byte)) < 256; byte++)
        if (rx_record_table_has_column(table, byte))
            rx_record_table_set(table, state, byte, target);
    return rx_record_table_set(table, state, symbol, target);
}

static relex_status learn_edge(rx_recognizer *r, uint32_t *state, unsigned symbol)
{
    const rx_key *key = &r->states.keys.items[*state - r->table->dfa.first_undecided];
    memcpy(r->made.items, key->bytes, key->size);
    r->made.count = key->size / sizeof *r->made.items;
    uint32_t from = *state;
    relex_status status = RELEX_OK;
    if (r->states.keys.count >= FEWEST_STATES && cache_bytes(r) > r->programs->cache_bytes)
        status = make_room(r, &from);
    if (status == RELEX_OK)
        status = step(r, symbol);
    if (status == RELEX_OK)
        status = number_state(r, state);
    return status != RELEX_OK || add_edges(r, from, symbol, *state) ? status : RELEX_ERROR_MEMORY;
}

/* ---- Reading ---- */

/* Under the lock. */
static relex_status learn(rx_recognizer *r, const uint8_t *text, size_t size, uint32_t *verdict)
{
    relex_status status = r->states.keys.count == 0 ? add_start(r) : RELEX_OK;
    uint32_t state = r->table->dfa.start;
    for (size_t at = 0; status == RELEX_OK && state >= r->table->dfa.first_undecided; at++) {
        unsigned symbol = at < size ? text[at] : RX_END_OF_TEXT;
        uint32_t next = rx_verdict_step(&r->table->dfa, state, symbol);
        if (next == RX_NO_VERDICT)
            status = learn_edge(r, &state, symbol);
        else
            state = next;
        if (at % LONG_RECORD == LONG_RECORD - 1)
            r->bytes_read += LONG_RECORD;
    }
    /* A failure sticks to a rule's conditions, and must not to the next record. */
    if (status != RELEX_OK && drop_states(r))
        drop_members(r, NULL, 0);
    *verdict = state;
    return status;
}

static void hold_table(rx_recognizer *r, rx_record_table **held)
{
    rx_record_table *old = *held;
    *held = rx_record_table_retain(r->table);
    rx_record_table_release(old);
}

void rx_recognizer_refresh(rx_recognizer *recognizer, rx_record_table **held, uint64_t bytes)
{
    if (bytes > 0)
        atomic_fetch_add_explicit(&recognizer->bytes_read, bytes, memory_order_relaxed);
    if (*held == atomic_load_explicit(&recognizer->table, memory_order_relaxed))
        return;
    pthread_mutex_lock(&recognizer->lock);
    hold_table(recognizer, held);
    pthread_mutex_unlock(&recognizer->lock);
}

static uint32_t walk(const rx_verdict_dfa *dfa, const uint8_t *text, size_t size)
{
    uint32_t state = dfa->start;
    for (size_t at = 0; at < size && state >= dfa->first_undecided; at++)
        state = rx_verdict_step(dfa, state, text[at]);
    return rx_verdict_step(dfa, state, RX_END_OF_TEXT);
}

relex_status rx_recognize(rx_recognizer *recognizer, rx_record_table **held, const uint8_t *text,
                          size_t size, uint32_t *rule)
{
    relex_status status = RELEX_OK;
    uint32_t verdict = walk(&(*held)->dfa, text, size);
    if (verdict == RX_NO_VERDICT) {
        pthread_mutex_lock(&recognizer->lock);
        status = learn(recognizer, text, size, &verdict);
        hold_table(recognizer, held);
        pthread_mutex_unlock(&recognizer->lock);
    }
    *rule = status == RELEX_OK ? rx_rule_of_verdict(verdict) : 0;
    return status;
}

/* ---- Lifetime ---- */

rx_recognizer *rx_recognizer_new(rx_programs *programs, uint32_t first, uint32_t count)
{
    rx_recognizer *r = malloc(sizeof *r);
    if (!r)
        return NULL;
    *r = (rx_recognizer){.programs = programs,
                         .first = first,
                         .count = count,
                         .reads_lines = programs->of_rule[first].within_line,
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .explorers = calloc((size_t)count + 1, sizeof(rx_explorer))};
    for (uint32_t i = 0; r->explorers && i < count; i++)
        r->explorers[i].machine.program = &programs->of_rule[first + i];
    if (r->explorers && RX_RESERVE(&r->made, FIRST_MEMBER + (size_t)count * MEMBER_WORDS) &&
        drop_states(r))
        return r;
    rx_recognizer_free(r);
    return NULL;
}

void rx_recognizer_free(rx_recognizer *recognizer)
{
    if (!recognizer)
        return;
    if (recognizer->explorers)
        drop_members(recognizer, NULL, 0);
    rx_record_table_release(recognizer->table);
    rx_interner_free(&recognizer->states);
    rx_workbench_free(&recognizer->bench);
    pthread_mutex_destroy(&recognizer->lock);
    free(recognizer->made.items);
    free(recognizer->explorers);
    free(recognizer);
}

void rx_recognizer_measure(rx_recognizer *recognizer, uint64_t *states, uint64_t *bytes)
{
    pthread_mutex_lock(&recognizer->lock);
    *states += recognizer->states.keys.count;
    *bytes += cache_bytes(recognizer);
    pthread_mutex_unlock(&recognizer->lock);
}
