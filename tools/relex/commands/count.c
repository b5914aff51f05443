/* relex scan --format count.
 *
 * The scanner makes a token every few cycles, and `counters[rule]++` would wait about as long for
 * its own last store whenever a rule repeats. So neighbouring tokens go to different banks of
 * counters. With few rules, one counter stands for a pair of tokens, which halves the stores. */
#include <inttypes.h>
#include <stdlib.h>

#include "commands/commands.h"
#include "commands/worker.h"
#include "output.h"
#include "support/escape.h"

enum { BANKS = 4, PAIR_BITS = 6, PAIR_RULES = 1 << PAIR_BITS, PAIRS = PAIR_RULES * PAIR_RULES };

/* Indexed by two rules. The gap keeps the banks' addresses from agreeing in their low bits. */
typedef struct pair_counters {
    uint64_t even[PAIRS], gap[40], odd[PAIRS];
} pair_counters;

/* Counts by the name of the kind, which outlives a swap of scanners. */
typedef struct kind_totals {
    relex_symbols *names;
    uint64_t *counts;
    size_t capacity;
} kind_totals;

typedef struct count_worker {
    _Alignas(CACHE_LINES) relex_scanner *scanner;
    uint32_t rule_count;
    uint64_t (*singles)[BANKS]; /* by rule */
    pair_counters *pairs;       /* NULL with more than PAIR_RULES */
    kind_totals totals;
} count_worker;

static void add_total(kind_totals *totals, const char *name, uint64_t count)
{
    if (!totals->names)
        totals->names = allocated(relex_symbols_new(NULL, 0));
    uint32_t known = relex_symbols_count(totals->names);
    uint32_t index = 0;
    must_succeed(relex_symbols_intern(totals->names, name, strlen(name), &index));
    if (index >= totals->capacity) {
        totals->capacity = 2 * (size_t)index + 16;
        totals->counts = allocated(reallocarray(totals->counts, totals->capacity, sizeof count));
    }
    totals->counts[index] = (index < known ? totals->counts[index] : 0) + count;
}

static uint32_t kinds_in(const kind_totals *totals)
{
    return totals->names ? relex_symbols_count(totals->names) : 0;
}

static void totals_free(kind_totals *totals)
{
    relex_symbols_free(totals->names);
    free(totals->counts);
}

static uint64_t count_of_rule(const count_worker *self, uint32_t rule)
{
    uint64_t count = 0;
    for (size_t bank = 0; bank < BANKS; bank++)
        count += self->singles[rule][bank];
    for (uint32_t other = 0; self->pairs && other < self->rule_count; other++) {
        uint32_t first = rule << PAIR_BITS | other;
        uint32_t second = other << PAIR_BITS | rule;
        count += self->pairs->even[first] + self->pairs->odd[first];
        count += self->pairs->even[second] + self->pairs->odd[second];
    }
    return count;
}

/* Moves the counters into the totals, and lets go of their scanner. */
static void settle(count_worker *self)
{
    for (uint32_t rule = 0; rule < self->rule_count; rule++) {
        uint64_t count = count_of_rule(self, rule);
        if (count > 0)
            add_total(&self->totals, relex_scanner_rule(self->scanner, rule)->kind_name, count);
    }
    free(self->singles);
    free(self->pairs);
    relex_scanner_release(self->scanner);
}

static void adopt(count_worker *self, const relex_scanner *scanner)
{
    self->scanner = relex_scanner_retain(scanner);
    self->rule_count = relex_scanner_rule_count(scanner);
    self->singles = allocated(calloc(self->rule_count, sizeof *self->singles));
    self->pairs = self->rule_count <= PAIR_RULES ? allocated(calloc(1, sizeof *self->pairs)) : NULL;
}

/* In either byte order one rule lands in the low bits, and the other just above them. */
static inline uint32_t pair_at(const uint32_t *rules)
{
    uint64_t both = 0;
    memcpy(&both, rules, sizeof both);
    return (uint32_t)(both | both >> (32 - PAIR_BITS));
}

/* Both return how many rules they took, which leaves fewer than eight. */
static size_t count_pairs(pair_counters *pairs, const uint32_t *rules, size_t count)
{
    size_t i = 0;
    for (; i + 8 <= count; i += 8) {
        pairs->even[pair_at(rules + i)]++;
        pairs->odd[pair_at(rules + i + 2)]++;
        pairs->even[pair_at(rules + i + 4)]++;
        pairs->odd[pair_at(rules + i + 6)]++;
    }
    return i;
}

static size_t count_singles(uint64_t (*singles)[BANKS], const uint32_t *rules, size_t count)
{
    size_t i = 0;
    for (; i + BANKS <= count; i += BANKS) {
        singles[rules[i]][0]++;
        singles[rules[i + 1]][1]++;
        singles[rules[i + 2]][2]++;
        singles[rules[i + 3]][3]++;
    }
    return i;
}

static bool work(void *workers, unsigned worker, const relex_batch *batch)
{
    count_worker *self = (count_worker *)workers + worker;
    if (relex_batch_scanner(batch) != self->scanner) {
        settle(self);
        adopt(self, relex_batch_scanner(batch));
    }
    const uint32_t *rules = relex_batch_rules(batch);
    size_t count = relex_batch_count(batch);
    size_t i = self->pairs ? count_pairs(self->pairs, rules, count)
                           : count_singles(self->singles, rules, count);
    for (; i < count; i++)
        self->singles[rules[i]][0]++;
    return true;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void print_totals(const kind_totals *totals)
{
    uint32_t count = kinds_in(totals);
    const char **names = (const char **)allocated(calloc(count + 1, sizeof(char *)));
    for (uint32_t i = 0; i < count; i++)
        names[i] = relex_symbols_name(totals->names, i, NULL);
    qsort((void *)names, count, sizeof *names, compare_names);

    rx_text text = {0};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t index = relex_symbols_find(totals->names, names[i], strlen(names[i]));
        rx_text_append_escaped(&text, RX_ESCAPE_TSV, names[i], strlen(names[i]));
        rx_text_printf(&text, "\t%" PRIu64 "\n", totals->counts[index]);
    }
    output_drain(&text);
    rx_text_free(&text);
    free((void *)names);
}

exit_status count_command(run_settings *settings)
{
    count_worker *workers = workers_new(settings, sizeof *workers);
    struct input_sink sink = {workers, .work = work};
    exit_status status = scan_inputs(settings, &sink);

    kind_totals totals = {0};
    for (count_worker *self = workers; self < workers + settings->input.threads; self++) {
        settle(self);
        for (uint32_t i = 0; i < kinds_in(&self->totals); i++)
            add_total(&totals, relex_symbols_name(self->totals.names, i, NULL),
                      self->totals.counts[i]);
        totals_free(&self->totals);
    }
    print_totals(&totals);
    totals_free(&totals);
    free(workers);
    return status;
}
