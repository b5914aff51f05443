/* Finds the captures inside a token whose rule is already known.
 *
 *   tree -> program -> states, as tokens ask for them -> snapshot -> native code, for lex
 *
 * Each of the last four can be run, in time linear in the token, with the same result. A token
 * goes to the fastest that has its states. Snapshots are read with no lock; making states takes
 * one. */
#ifndef RX_CAPTURES_CAPTURES_H
#define RX_CAPTURES_CAPTURES_H

#include "backtrack/backtracker.h"
#include "captures/tagged.h"
#include "program/allowance.h"
#include "program/programs.h"
#include "program/simulation.h"
#include "support/measures.h"
#include "support/simd/cpu.h"

#include <pthread.h>

/* The first rule for records does not trust its text. So it can be run on a guess that it matches,
 * and if it does, no other rule matters. */
enum { RX_GUESSED_RULE = 1 };

/* Native code for the captures of some rules, which writes the same bounds. False if it lacks the
 * rule or a state, or if the token turned out not to match. */
typedef bool rx_capture_fn(uint32_t rule, const uint8_t *token, uint32_t size, uint32_t *bounds);

/* It may read this many bytes that end with the token, even if the token is shorter. */
enum { RX_CAPTURE_REACH = 64 };

typedef struct rx_rule_captures {
    const rx_capture *list;
    const relex_field *fields; /* for each capture, its field without the text */
    uint32_t count;            /* if 0, so is all the rest */
    rx_run_mode mode;          /* in which its runs start */

    rx_tagged *_Atomic snapshot; /* or NULL. To be retained only under the lock. */
    _Atomic uint64_t heat;       /* a sample of the bytes interpreted since its last compile */

    atomic_bool is_given_up; /* its states did not settle, so it is left to the backtracker */
    atomic_bool is_costly;   /* its further states need an allowance */

    /* Under the lock. */
    rx_explorer explorer;
    bool tried_whole;
    uint64_t work;         /* that tokens have cost the stepper */
    uint32_t quiet_tokens; /* the last so many made no state */
    uint64_t missed_bytes; /* since the last snapshot */
} rx_rule_captures;

/* When a token moves from one engine to another. scanner/policy.c gives the numbers. */
typedef struct rx_capture_thresholds {
    /* The bytes that must have missed a snapshot, for each state, to repay a new one. Fewer do once
     * `settled_tokens` have made no state, since it is then likely to last. */
    uint32_t missed_per_state, missed_per_settled_state, settled_tokens;
    /* The first comes sooner if its states took so little work, and so many tokens made none. */
    uint32_t cheap_work, quiet_tokens;
    uint32_t most_simple_states; /* of a rule that is faster alone than abreast */

    /* With fewer bytes than this for each state made, simulation is no slower. It then takes over
     * for some times the bytes that it took to fill the cache. */
    uint32_t least_bytes_per_state, simulated_per_explored;
} rx_capture_thresholds;

/* Shared between threads, and points into the programs. */
typedef struct rx_captures {
    rx_programs *programs;
    rx_rule_captures *rules;        /* of rule n at [n] */
    uint32_t rule_count;            /* with rule 0 */
    rx_capture_fn *_Atomic *native; /* [rule]: the newest code that has it, or NULL */
    atomic_bool *has_rows;          /* [rule]: its snapshot can go abreast */
    rx_cpu_level level;             /* for runs that go abreast */
    rx_allowance allowance;         /* limited only for patterns, which have the backtracker */
    rx_capture_thresholds thresholds;
    rx_arena arena;

    pthread_mutex_t lock;
    rx_workbench bench;
    size_t snapshot_bytes;      /* of those that are not whole */
    uint64_t bytes_explored;    /* since the cache was last emptied */
    uint64_t bytes_to_simulate; /* before states are made again */
} rx_captures;

/* Leaves NULL if no rule has a capture. */
relex_status rx_captures_build(rx_captures **captures, rx_programs *programs,
                               rx_capture_thresholds thresholds);
void rx_captures_free(rx_captures *captures);

/* One thread's working memory, good for any captures. All zeros is ready. */
typedef struct rx_finder {
    RX_ARRAY(rx_tagged *) snapshots; /* [rule]: the last that it used, retained */
    rx_words registers;
    rx_simulation simulation;
    rx_backtracker backtracker;
    bool at_any_cost; /* the token in hand is too long for that, so it needs no allowance */
    rx_engine_bytes counts;
    uint32_t runs;
} rx_finder;

/* The slow path of rx_finder_refresh. */
bool rx_finder_fetch(rx_finder *finder, rx_captures *captures, uint32_t rule);

/* Has the finder hold the rule's present snapshot, with room for its registers. False when memory
 * runs out. One that it retains keeps its address, so equal pointers mean the same one. */
static inline bool rx_finder_refresh(rx_finder *finder, rx_captures *captures, uint32_t rule)
{
    return (rule < finder->snapshots.count &&
            finder->snapshots.items[rule] ==
                atomic_load_explicit(&captures->rules[rule].snapshot, memory_order_relaxed)) ||
           rx_finder_fetch(finder, captures, rule);
}

/* For capture i, bounds[2 * i] and bounds[2 * i + 1] count from the token's start, or are RX_UNSET
 * if it took no part. They last until the finder is next used, and are NULL if the token turned
 * out not to match. */
relex_status rx_captures_find(rx_captures *captures, rx_finder *finder, uint32_t rule,
                              const uint8_t *token, uint32_t size, const uint32_t **bounds);
void rx_finder_free(rx_finder *finder);

/* With many rules a run waits mostly for the cache. This fetches what two coming ones will need:
 * for the later, only what tells where the rest is. */
void rx_finder_expect(const rx_finder *finder, uint32_t next_rule, uint32_t later_rule);

/* A rule's snapshot, on its way to native code. */
typedef struct rx_hot_rule {
    uint32_t rule;
    uint64_t heat;
    rx_tagged *tagged;
} rx_hot_rule;

/* Retains the snapshots that native code does not yet cover, the busiest first, and returns how
 * many. `list` has room for every rule. */
uint32_t rx_captures_list(rx_captures *captures, rx_hot_rule *list);

void rx_captures_set_native(rx_captures *captures, uint32_t rule, rx_capture_fn *code);

#endif
