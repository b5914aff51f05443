/* Decides which kernel runs, and what is compiled when.
 *
 * The policy takes measurements and returns decisions. It reads no clock and touches no scanner.
 * Every kernel gives the same tokens, so the policy affects only speed.
 *
 * Each stream times the kernels on its own input, and keeps the fastest, which is called the
 * leader. Each of the others gets a short timed run now and then, a trial. Trials are rare enough
 * to cost under a hundredth of the time, but one starts at once if the leader slows to another
 * kernel's pace. The timings also show on which bytes native code would have been faster. Those add
 * up, over all streams, to hotness counters called demands, which decide when to compile. */
#ifndef RX_SCANNER_POLICY_H
#define RX_SCANNER_POLICY_H

#include "captures/captures.h"
#include "plan/provider.h"
#include "records/recognizer.h"

enum {
    RX_KERNEL_COUNT = RELEX_KERNEL_LINES + 1,
    RX_MOST_LANE_TUNINGS = 3,
    RX_MOST_CAPTURE_COMPILES = 32
};

/* The kernels and the native code that a scanner has at this moment. */
typedef struct rx_available_engines {
    relex_kernel asked; /* by the user; mostly RELEX_KERNEL_AUTO */
    bool has_direct, has_lanes, has_lines;
    unsigned native_parts;
    bool has_sample;        /* a full one */
    bool direct_is_tuned;   /* its native code was made with one, or never will be */
    unsigned lane_tunings;  /* so far */
    unsigned tries_to_tune; /* the same, with those that came to nothing */
    bool wants_trace_code;  /* as rx_policy_wants_trace_code says */
    unsigned capture_compiles, full_compiles; /* the second had no room for some rule */
} rx_available_engines;

/* Hotness counters, in bytes of input. Each is a reason to build or compile something. */
typedef enum rx_demand {
    RX_DEMAND_INPUT,      /* all that was scanned, or is known to be coming */
    RX_DEMAND_LANES,      /* on which native lanes might have beaten the line kernel */
    RX_DEMAND_DIRECT,     /* on which a native direct kernel might have been the fastest */
    RX_DEMAND_HOT_STATES, /* on which the direct kernel led, for want of lanes */

    /* These call for code that suits the input, which each scanner must see for itself. */
    RX_DEMAND_TUNED_DIRECT, /* on which the direct kernel led, and a share of the rest */
    RX_DEMAND_TUNED_LANES,  /* that better lanes might have gained, since the last try */
    RX_DEMAND_CAPTURES,     /* of lex tokens that were interpreted since the last compile */
    RX_DEMAND_COUNT
} rx_demand;

typedef struct rx_demands {
    uint64_t bytes[RX_DEMAND_COUNT];
} rx_demands;

/* ---- Which kernel runs ---- */

typedef struct rx_kernel_record {
    double pace;            /* ns for each byte in its last sample; 0 before the first */
    int64_t bytes_to_trial; /* of the leader's */
    uint64_t hysteresis;    /* bytes to be set against the next demand for it */
} rx_kernel_record;

/* What one stream has measured. All zeros is a fresh start. */
typedef struct rx_timings {
    rx_available_engines engines; /* under which they were taken */
    relex_kernel leader, sampled;
    bool warm;          /* the sampled kernel has run long enough to fill the caches */
    uint64_t bytes, ns; /* of the sample in hand */
    rx_kernel_record of[RX_KERNEL_COUNT];
} rx_timings;

/* The least input on which a kernel is worth starting. Lanes cost the same however little of their
 * block is input. */
static inline uint64_t rx_policy_least_bytes(relex_kernel kernel)
{
    return kernel == RELEX_KERNEL_LANES ? RX_BLOCK / 4 : kernel == RELEX_KERNEL_LINES ? 1 << 10 : 0;
}

/* The kernel for the next stretch, where `available` bytes are at hand. */
relex_kernel rx_policy_pick(rx_timings *timings, rx_available_engines engines, uint64_t available);

/* Whether the stretch is worth two readings of the clock. */
bool rx_policy_wants_time(const rx_timings *timings, relex_kernel kernel);

/* Takes note of a stretch that was scanned, and returns the demand that it shows. */
rx_demands rx_policy_record(rx_timings *timings, relex_kernel kernel, uint64_t bytes, uint64_t ns);

/* The same for bytes that came too few at a time for any kernel but the direct one. */
rx_demands rx_policy_record_short(rx_available_engines engines, uint64_t bytes);

/* ---- What is built and compiled ---- */

/* Whether the input so far repays the table of the line kernel, or that of lanes. */
bool rx_policy_wants_table(relex_kernel kernel, uint64_t input_bytes, uint32_t dfa_states,
                           uint64_t jit_threshold);

/* What stands for the JIT threshold where the user has asked for native code by name. */
static inline uint64_t rx_policy_eager_threshold(uint64_t jit_threshold)
{
    return jit_threshold / 16;
}

/* Whether to gather a sample of the input now, for a compile that is likely to come. */
bool rx_policy_wants_sample(rx_available_engines engines, const rx_demands *total,
                            uint64_t jit_threshold);

/* The part to compile next, or 0 for none. */
unsigned rx_policy_next_part(rx_available_engines engines, const rx_demands *total,
                             uint64_t jit_threshold);

/* How long to leave it before a compile is tried again, after so many failures before the last. */
uint64_t rx_policy_retry_pause_ns(unsigned failures);

/* ---- Captures (stream/locator.h) ---- */

rx_capture_thresholds rx_policy_capture_thresholds(void);

/* An engine that runs before a line's rule is known, or that takes only some lines, is a guess. The
 * lines on which it fails cost its time for nothing, so it pauses if those are too many. */
typedef enum rx_guess { RX_GUESS_BY_TAGGED_DFA, RX_GUESS_BY_TRACE } rx_guess;

/* All zeros is a fresh start. */
typedef struct rx_guess_record {
    int32_t debt;   /* what failures have cost, less what successes have saved */
    uint32_t pause; /* the lines that are to go without */
    uint32_t last_pause;
} rx_guess_record;

/* Whether to run the engine on so many lines. */
static inline bool rx_policy_may_guess(rx_guess_record *record, uint32_t lines)
{
    if (record->pause == 0)
        return true;
    record->pause -= RX_MIN(record->pause, lines);
    return false;
}

void rx_policy_note_guesses(rx_guess_record *record, rx_guess guess, uint32_t right,
                            uint32_t wrong);

/* For how many bytes the kernels of a lex spec take over, after traces took so many of a block. */
uint64_t rx_policy_pause_of_traces(uint64_t traced_bytes, uint64_t block_bytes);

/* Whether so many lines are enough to go abreast. */
bool rx_policy_goes_abreast(uint32_t lines);

/* ---- Deriving traces (tracer.h) ---- */

enum { RX_MOST_TRACE_WORK = 12 << 20 };

/* All zeros is a fresh start. Bytes are those of tokens with captures. */
typedef struct rx_trace_stats {
    unsigned derivations, compiles;
    uint64_t wasted_work, last_waste; /* of all derivations, and of the last */
    uint64_t total_bytes;
    uint64_t traced_bytes, untraced_bytes; /* lately */
    uint64_t bytes_in_c;     /* that the present traces have taken without native code */
    bool is_due;             /* a derivation waits only for its sample */
    bool is_code_urgent;     /* someone waits for native code */
    uint32_t tokens_offered; /* for the sample in hand */
    uint64_t sample_bytes;   /* of those tokens */
} rx_trace_stats;

typedef struct rx_trace_plan {
    unsigned sampling; /* one token in so many is to be sampled, or with 0 none */
    int64_t work;      /* if not 0, traces are to be derived now, with this much */
} rx_trace_plan;

/* Takes in the bytes that the engines for captures have taken since the last call. */
rx_trace_plan rx_policy_plan_traces(rx_trace_stats *stats, const rx_engine_bytes *counts,
                                    uint64_t input_bytes, uint64_t jit_threshold);

bool rx_policy_sample_is_full(const rx_trace_stats *stats);

/* The tokens of a sample that stay for the next. */
enum { RX_KEPT_SAMPLE_TOKENS = 192 };

/* The gain of a derivation is the share of its sample that its traces take, less that which the
 * earlier ones do. For the rest its work counts as wasted. */
void rx_policy_note_derivation(rx_trace_stats *stats, uint64_t work, double gain);
bool rx_policy_replaces_traces(double gain);

bool rx_policy_wants_trace_code(const rx_trace_stats *stats, uint64_t jit_threshold);

/* ---- The hot states of a large DFA (hot.h) ---- */

/* How the shared lazy DFA has grown on the tokens that it was shown. */
typedef struct rx_lazy_stats {
    uint32_t states;
    uint64_t bytes;
    unsigned snapshots;
    uint64_t tokens; /* since the last snapshot */
} rx_lazy_stats;

/* Lanes take long to build for a large DFA, if they can be built at all. So it tries the line
 * kernel whatever its tokens, has no lanes if that suits it, and may have to run on its hot states.
 */
bool rx_policy_is_large(uint32_t dfa_states);

/* Whether to do without lanes where the line kernel suits the spec. */
bool rx_policy_has_lines_alone(uint32_t dfa_states, relex_kernel asked);

/* For a large DFA that has been built. */
bool rx_policy_wants_hot_states(rx_available_engines engines, uint64_t demand,
                                uint64_t jit_threshold);

bool rx_policy_wants_snapshot(const rx_lazy_stats *stats);

/* Whether states come so fast that making them is no better than simulation. */
bool rx_policy_thrashes(const rx_lazy_stats *stats);

/* For how many bytes to do without hot states, after they have overflowed so many times before. */
int64_t rx_policy_hot_pause(unsigned failures);

/* ---- Which engine matches the records of patterns (stream/matcher.h) ---- */

typedef struct rx_record_offer {
    relex_use filter, backtracker; /* as the user has asked */
    uint32_t key_sets;
    uint32_t stages; /* the tables that a record will have to go through; 0 if they have no rule */
} rx_record_offer;

/* For the states of a grammar of patterns. */
rx_state_limits rx_policy_state_limits(const rx_grammar *grammar);

/* The tables into which its product is likely to be split. */
uint32_t rx_policy_likely_stages(const rx_grammar *grammar);

/* A lone record is too short to be timed, so its engine is chosen by estimates. This is what one
 * stream has seen of late. All zeros is a fresh start. */
typedef struct rx_record_costs {
    uint64_t backtracked_ns, backtracked_bytes;
    int64_t bytes_to_sample; /* before the backtracker's cost is estimated again */
    bool is_eager;           /* to make states */

    uint32_t searched, passed; /* records, since the keys were last judged */
    uint32_t key_set;
    uint32_t filter_pause; /* the records that are to go without keys */
} rx_record_costs;

/* Whether the next record goes to the backtracker, rather than to the tables. */
bool rx_policy_backtracks(rx_record_costs *costs, rx_record_offer offer, uint64_t bytes);

/* Takes note of a record on which so many rules were tried. */
void rx_policy_note_backtracking(rx_record_costs *costs, uint64_t bytes, uint64_t rules,
                                 uint64_t steps, bool has_many_literals);

/* What these records add to the allowance for states. `expected_bytes` is 0 if the size of the
 * input is not known. */
uint64_t rx_policy_earning(rx_record_costs *costs, rx_record_offer offer, rx_record_report report,
                           uint64_t expected_bytes);

/* Takes note of a record that the keys have let through. Keys that pass too many give way to the
 * next set, and the last set to a pause. */
void rx_policy_note_passed(rx_record_costs *costs, rx_record_offer offer);

/* Whether a search for every match has been so slow that the recognizer should go first, and what
 * its texts then add to the allowance for states. */
bool rx_policy_search_recognizes(const rx_record_costs *costs);
uint64_t rx_policy_search_earning(const rx_record_costs *costs, rx_record_report report);

/* A block of lines can be read in several ways, which are timed. The pace of each depends much
 * on the lines, so a trial is only compared with the leader's block just before it. */
typedef enum rx_way {
    RX_WAY_TABLES,       /* traces and the line kernel */
    RX_WAY_BACKTRACKING, /* line by line */
    RX_WAY_KEYS,         /* only the lines that hold one; each further set of keys adds 1 */
    RX_WAY_COUNT = RX_WAY_KEYS + RX_MOST_CLAUSES
} rx_way;

/* All zeros is a fresh start. */
typedef struct rx_way_timings {
    rx_way leader;
    bool has_leader, was_in_doubt;
    bool is_warm;     /* the first half of a trial, which only fills the caches, is over */
    double pace;      /* of the leader's last block that was timed, in ns for each byte */
    uint32_t untimed; /* blocks since then */
    double waited[RX_WAY_COUNT];   /* ns of the leader's, since the way's last trial */
    double patience[RX_WAY_COUNT]; /* how long it has to wait, besides the least */
} rx_way_timings;

typedef struct rx_way_choice {
    rx_way way;
    bool is_timed;
    uint64_t most_bytes;
} rx_way_choice;

rx_way_choice rx_policy_pick_way(rx_way_timings *timings, rx_record_offer offer);

typedef struct rx_way_result {
    uint64_t bytes, ns;
    uint64_t ruled_out; /* bytes, by the keys */
    uint64_t missed;    /* bytes for which the tables lacked states */
} rx_way_result;

void rx_policy_record_way(rx_way_timings *timings, const rx_record_costs *costs,
                          rx_record_offer offer, rx_way_choice choice, rx_way_result result);

#endif
