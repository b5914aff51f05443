#include "records/recognizer.h"

#include "records/product.h"
#include "support/lock.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* A product is split once it has this many states, and so many times those of its members. */
    LEAST_STATES_TO_SPLIT = 2048,
    MOST_GROWTH = 2,
    MOST_STATES = 60000, /* and in any case, shortly before its table is full */
    MOST_RULES = 4096,   /* of one product, whose verdicts are states too */

    FEWEST_STATES = 16,          /* that are kept, however small the cache */
    LEAST_BYTES_PER_STATE = 100, /* below which making states takes most of the time */
    LONG_RECORD = 1 << 16,       /* whose bytes count before it has ended */

    /* A rule is not given up while the tables know all but one in so many of the recent bytes. */
    BYTES_PER_MISS = 4,
    RECENT_BYTES = 256 << 10
};

struct rx_recognizer {
    rx_programs *programs;
    uint32_t first, count;
    _Atomic uint64_t bytes_read;      /* since the states were last dropped */
    rx_record_tables *_Atomic tables; /* to be retained only under the lock */
    _Atomic uint64_t recent_bytes, recent_missed_bytes;
    rx_allowance allowance;
    atomic_bool *is_given_up; /* of rule n at [n - 1] */

    pthread_mutex_t lock;
    uint32_t unsettled_count, first_unsettled;
    rx_explorer *explorers; /* of rule n at [n - 1] */
    rx_workbench bench;
    RX_ARRAY(rx_product) products;
};

/* ---- Publishing ---- */

void rx_record_tables_release(rx_record_tables *tables)
{
    if (!tables || atomic_fetch_sub_explicit(&tables->references, 1, memory_order_acq_rel) > 1)
        return;
    for (uint32_t i = 0; i < tables->count; i++)
        rx_record_table_release(tables->stages[i].table);
    free(tables);
}

static uint32_t rules_before(const rx_recognizer *r, const rx_product *product)
{
    return (uint32_t)(product->members - r->explorers);
}

/* Lists the tables anew if any has been replaced. The old list stays right if memory runs out. */
static bool publish(rx_recognizer *r)
{
    rx_record_tables *old = r->tables;
    uint32_t count = (uint32_t)r->products.count;
    bool same = old && old->count == count;
    for (uint32_t i = 0; same && i < count; i++)
        same = old->stages[i].table == r->products.items[i].table;
    if (same)
        return true;
    rx_record_tables *tables = malloc(sizeof *tables + count * sizeof(rx_record_stage));
    if (!tables)
        return false;
    atomic_init(&tables->references, 1);
    tables->unsettled_count = r->unsettled_count;
    tables->first_unsettled = r->first_unsettled;
    tables->count = count;
    for (uint32_t i = 0; i < count; i++) {
        const rx_product *product = &r->products.items[i];
        tables->stages[i] =
            (rx_record_stage){rx_record_table_retain(product->table), rules_before(r, product)};
    }
    r->tables = tables;
    rx_record_tables_release(old);
    return true;
}

static void hold_tables(rx_recognizer *r, rx_record_tables **held)
{
    rx_record_tables *old = *held;
    *held = r->tables;
    atomic_fetch_add_explicit(&(*held)->references, 1, memory_order_relaxed);
    rx_record_tables_release(old);
}

/* Threads may lose each other's recent bytes, which only makes the sample smaller. */
void rx_recognizer_report(rx_recognizer *recognizer, rx_record_report report)
{
    rx_recognizer *r = recognizer;
    uint64_t bytes = report.known_bytes + report.missed_bytes;
    atomic_fetch_add_explicit(&r->bytes_read, bytes, memory_order_relaxed);
    if (!rx_allowance_is_limited(&r->allowance))
        return;
    unsigned halving = r->recent_bytes > RECENT_BYTES;
    r->recent_bytes = (r->recent_bytes >> halving) + bytes;
    r->recent_missed_bytes = (r->recent_missed_bytes >> halving) + report.missed_bytes;
    rx_allowance_add(&r->allowance, (int64_t)report.earned_ns);
}

bool rx_recognizer_has_given_up(const rx_recognizer *recognizer, uint32_t rule)
{
    return atomic_load_explicit(&recognizer->is_given_up[rule - 1], memory_order_relaxed);
}

void rx_recognizer_refresh(rx_recognizer *recognizer, rx_record_tables **held)
{
    if (*held == atomic_load_explicit(&recognizer->tables, memory_order_relaxed))
        return;
    rx_lock(&recognizer->lock);
    hold_tables(recognizer, held);
    rx_unlock(&recognizer->lock);
}

/* ---- Keeping the states few ---- */

static rx_product product_of(rx_recognizer *r, uint32_t before, uint32_t count)
{
    return (rx_product){r->explorers + before, r->is_given_up + before, count,
                        r->programs->of_rule[r->first].within_line, .bench = &r->bench};
}

/* It is no harm if memory does not allow it. */
static void split_if_overgrown(rx_recognizer *r, size_t index)
{
    const rx_product *whole = &r->products.items[index];
    size_t states = whole->states.keys.count;
    if (whole->count == 1 || states < LEAST_STATES_TO_SPLIT ||
        (states < MOST_STATES && states < MOST_GROWTH * rx_product_member_states(whole)))
        return;
    uint32_t before = rules_before(r, whole);
    uint32_t half = whole->count / 2;
    rx_product early = product_of(r, before, half);
    rx_product late = product_of(r, before + half, whole->count - half);
    if (!rx_product_clear(&early, false) || !rx_product_clear(&late, false) ||
        !RX_RESERVE(&r->products, r->products.count + 1)) {
        rx_product_free(&early);
        rx_product_free(&late);
        return;
    }
    rx_product *place = &r->products.items[index];
    rx_product_free(place);
    memmove(place + 1, place, (r->products.count++ - index) * sizeof *place);
    place[0] = early;
    place[1] = late;
}

/* Leaves out a rule of a product, which starts afresh. False when memory runs out. */
static bool give_up(rx_recognizer *r, rx_product *product, uint32_t rule)
{
    if (!rx_product_clear(product, false))
        return false;
    rx_explorer_clear(&r->explorers[rule - 1], &r->bench);
    r->is_given_up[rule - 1] = true;
    r->first_unsettled = r->unsettled_count++ == 0 ? rule : RX_MIN(r->first_unsettled, rule);
    return true;
}

/* Gives up the rules of a product whose states are not settling. */
static void give_up_unsettled(rx_recognizer *r, rx_product *product)
{
    if (!rx_allowance_is_limited(&r->allowance) ||
        r->recent_missed_bytes * BYTES_PER_MISS <= r->recent_bytes)
        return;
    const rx_pattern *patterns = r->programs->grammar->patterns;
    uint32_t before = rules_before(r, product);
    for (uint32_t i = before; i < before + product->count; i++) {
        size_t states = r->explorers[i].states.count;
        if (states > r->allowance.limits.spare_states_of_gap &&
            states > rx_most_rule_states(&r->allowance, patterns[i].bytecode))
            give_up(r, product, i + 1);
    }
}

static void add_up(const rx_recognizer *r, uint64_t *states, uint64_t *bytes)
{
    *bytes += rx_workbench_bytes(&r->bench);
    for (size_t i = 0; i < r->products.count; i++) {
        *states += r->products.items[i].states.keys.count;
        *bytes += rx_product_bytes(&r->products.items[i]);
    }
}

static void blame_largest_rule(rx_recognizer *r)
{
    uint32_t largest = 0;
    for (uint32_t i = 1; i < r->count; i++)
        if (r->explorers[i].states.count > r->explorers[largest].states.count)
            largest = i;
    rx_programs_note_overrun(r->programs, r->first + largest, "its threads");
}

/* If the cache is full, empties it of all but this state, which gets a new number. */
static relex_status make_room(rx_recognizer *r, rx_product *product, uint32_t *state)
{
    uint64_t states = 0;
    uint64_t bytes = 0;
    add_up(r, &states, &bytes);
    if (!rx_product_is_full(product) &&
        (bytes <= r->programs->cache_bytes || product->states.keys.count < FEWEST_STATES))
        return RELEX_OK;
    if (atomic_exchange(&r->bytes_read, 0) < LEAST_BYTES_PER_STATE * states &&
        !rx_allowance_is_limited(&r->allowance))
        blame_largest_rule(r);
    bool members_too = rx_workbench_bytes(&r->bench) > r->programs->cache_bytes / 2;
    for (rx_product *other = r->products.items; other < r->products.items + r->products.count;
         other++)
        if (other != product && !rx_product_clear(other, members_too))
            return RELEX_ERROR_MEMORY;
    relex_status status = rx_product_keep_only(product, members_too, state);
    if (status == RELEX_OK && members_too)
        rx_workbench_clear(&r->bench);
    return status;
}

/* ---- Reading ---- */

static relex_status add_edge(rx_recognizer *r, rx_product *product, const rx_reading_job *job,
                             size_t at, uint32_t *state)
{
    if (!job->at_any_cost && rx_allowance_is_spent(&r->allowance))
        return RELEX_END;
    uint64_t work_before = r->bench.stepper.work;
    relex_status status = make_room(r, product, state);
    if (status == RELEX_OK)
        status = rx_product_learn(product, state, at < job->size ? job->text[at] : RX_END_OF_TEXT,
                                  at + 1 < job->size ? job->text[at + 1] : 0);
    uint64_t ns = RX_NS_PER_EDGE + RX_NS_PER_WORK * (r->bench.stepper.work - work_before);
    rx_allowance_add(&r->allowance, -(int64_t)ns);
    return status;
}

/* Under the lock. It gives a rule of the product, or 0. */
static relex_status learn_product(rx_recognizer *r, rx_product *product, const rx_reading_job *job,
                                  uint32_t *rule)
{
    relex_status status = rx_product_start(product);
    uint32_t state = product->table->dfa.start;
    uint32_t first_undecided = product->table->dfa.first_undecided;
    for (size_t at = 0; status == RELEX_OK && state >= first_undecided; at++) {
        unsigned symbol = at < job->size ? job->text[at] : RX_END_OF_TEXT;
        uint32_t next = rx_verdict_step(&product->table->dfa, state, symbol);
        if (next != RX_NO_VERDICT)
            state = next;
        else
            status = add_edge(r, product, job, at, &state);
        if (at % LONG_RECORD == LONG_RECORD - 1)
            r->bytes_read += LONG_RECORD;
    }
    if (status < RELEX_OK)
        rx_product_clear(product, true);
    *rule = rx_rule_of_verdict(state);
    return status;
}

/* Takes the product that has the first rule not yet tried. If none of its rules matches, it counts
 * them all as failed. */
static relex_status learn(rx_recognizer *r, rx_reading_job *job, uint32_t *rule)
{
    size_t index = r->products.count - 1;
    while (rules_before(r, &r->products.items[index]) > job->rules_failed)
        index--;
    rx_product *product = &r->products.items[index];
    relex_status status = learn_product(r, product, job, rule);
    *rule = status == RELEX_OK && *rule != 0 ? rules_before(r, product) + *rule : 0;
    if (status == RELEX_ERROR_LIMIT && rx_allowance_is_limited(&r->allowance))
        /* A rule has too many look-arounds pending. The product is tried again without it. */
        status = give_up(r, product, rules_before(r, product) + product->last_rule)
                     ? RELEX_OK
                     : RELEX_ERROR_MEMORY;
    else
        job->rules_failed = rules_before(r, product) + product->count;
    job->made_states = true;
    give_up_unsettled(r, product);
    split_if_overgrown(r, index);
    return publish(r) || status < RELEX_OK ? status : RELEX_ERROR_MEMORY;
}

static uint32_t walk(const rx_verdict_dfa *dfa, const uint8_t *text, size_t size)
{
    uint32_t state = dfa->start;
    for (size_t at = 0; at < size && state >= dfa->first_undecided; at++)
        state = rx_verdict_step(dfa, state, text[at]);
    return rx_verdict_step(dfa, state, RX_END_OF_TEXT);
}

relex_status rx_recognize(rx_recognizer *recognizer, rx_record_tables **held, rx_reading_job *job,
                          uint32_t *rule)
{
    relex_status status = RELEX_OK;
    *rule = 0;
    while (status == RELEX_OK && *rule == 0 && job->rules_failed < recognizer->count) {
        const rx_record_stage *stage = &(*held)->stages[(*held)->count - 1];
        uint32_t rules_through = recognizer->count;
        for (; stage->rules_before > job->rules_failed; stage--)
            rules_through = stage->rules_before;
        uint32_t verdict = walk(&stage->table->dfa, job->text, job->size);
        if (verdict == RX_NO_VERDICT) {
            if (!job->at_any_cost && rx_allowance_is_spent(&recognizer->allowance))
                return RELEX_END;
            rx_lock(&recognizer->lock);
            status = learn(recognizer, job, rule);
            hold_tables(recognizer, held);
            rx_unlock(&recognizer->lock);
        } else if (rx_rule_of_verdict(verdict) != 0) {
            *rule = stage->rules_before + rx_rule_of_verdict(verdict);
        } else {
            job->rules_failed = rules_through;
        }
    }
    return status;
}

const rx_state_limits *rx_recognizer_limits(const rx_recognizer *recognizer)
{
    return &recognizer->allowance.limits;
}

bool rx_recognizer_may_learn(const rx_recognizer *recognizer)
{
    return !rx_allowance_is_spent(&recognizer->allowance);
}

/* ---- Lifetime ---- */

rx_recognizer *rx_recognizer_new(rx_programs *programs, uint32_t first, uint32_t count,
                                 rx_state_limits limits)
{
    rx_recognizer *r = malloc(sizeof *r);
    if (!r)
        return NULL;
    *r = (rx_recognizer){.programs = programs,
                         .first = first,
                         .count = count,
                         .allowance.limits = limits,
                         .is_given_up = calloc(count, sizeof(atomic_bool)),
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .explorers = calloc(count, sizeof(rx_explorer))};
    for (uint32_t i = 0; r->explorers && i < count; i++)
        r->explorers[i].machine.program = &programs->of_rule[first + i];
    bool fits = r->explorers && r->is_given_up;
    for (uint32_t before = 0; fits && before < count; before += MOST_RULES)
        fits = RX_PUSH(&r->products, product_of(r, before, RX_MIN(count - before, MOST_RULES))) &&
               rx_product_clear(&r->products.items[r->products.count - 1], false);
    if (fits && publish(r))
        return r;
    rx_recognizer_free(r);
    return NULL;
}

void rx_recognizer_free(rx_recognizer *recognizer)
{
    if (!recognizer)
        return;
    for (uint32_t i = 0; recognizer->explorers && i < recognizer->count; i++)
        rx_explorer_clear(&recognizer->explorers[i], &recognizer->bench);
    for (size_t i = 0; i < recognizer->products.count; i++)
        rx_product_free(&recognizer->products.items[i]);
    rx_record_tables_release(recognizer->tables);
    rx_workbench_free(&recognizer->bench);
    pthread_mutex_destroy(&recognizer->lock);
    free(recognizer->products.items);
    free(recognizer->explorers);
    free(recognizer->is_given_up);
    free(recognizer);
}

void rx_recognizer_measure(rx_recognizer *recognizer, uint64_t *states, uint64_t *bytes)
{
    rx_lock(&recognizer->lock);
    add_up(recognizer, states, bytes);
    rx_unlock(&recognizer->lock);
}
