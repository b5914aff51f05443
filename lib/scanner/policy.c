#include "scanner/policy.h"

/* ---- Which kernel runs ---- */

enum {
    WARM_UP_BYTES = 48 << 10,
    LEADER_SAMPLE_BYTES = 128 << 10,
    TRIAL_BYTES = 24 << 10,
    LEAST_BETWEEN_TRIALS = 1 << 20,
    BYTES_PER_BYTE_LOST = 200, /* what the leader scans to make up for a trial */
    WORST_COUNTED_LOSS = 20
};

/* An interrupted sample makes any other kernel look good. So a share of the bytes that showed no
 * demand for a kernel is set against its later demand, up to a limit. */
enum { HYSTERESIS_SHARE = 4, MOST_HYSTERESIS = 4 << 20 };

/* Lanes that trail are seldom run, so they show few of the repairs that tuning might save them. */
enum { UNTRIED_LANES_SHARE = 4 };

/* Tuning can make the direct kernel of a large DFA over ten times as fast, so its untuned pace does
 * not show whether it could win. This share of all bytes therefore counts towards tuning it. */
enum { UNTUNED_DIRECT_SHARE = 32 };

static const double SLOWED = 1.2;

/* How many times faster native code may make a kernel. */
static const double LANES_GAIN = 2.5;
static const double DIRECT_GAIN = 3;

/* The likeliest to be the fastest comes first. */
static const relex_kernel kernels[] = {RELEX_KERNEL_LINES, RELEX_KERNEL_LANES, RELEX_KERNEL_DIRECT};

static bool can_run(rx_available_engines engines, relex_kernel kernel, uint64_t available)
{
    bool exists = kernel == RELEX_KERNEL_LINES   ? engines.has_lines
                  : kernel == RELEX_KERNEL_LANES ? engines.has_lanes
                                                 : true;
    return exists && available >= rx_policy_least_bytes(kernel);
}

/* By the timings, as far as there are any. */
static relex_kernel fastest(const rx_timings *timings, uint64_t available)
{
    relex_kernel best = RELEX_KERNEL_AUTO;
    for (size_t i = 0; i < RX_COUNT_OF(kernels); i++) {
        double pace = timings->of[kernels[i]].pace;
        if (can_run(timings->engines, kernels[i], available) &&
            (best == RELEX_KERNEL_AUTO || (pace > 0 && pace < timings->of[best].pace)))
            best = kernels[i];
    }
    return best;
}

static bool same_engines(rx_available_engines a, rx_available_engines b)
{
    return a.asked == b.asked && a.has_lanes == b.has_lanes && a.has_lines == b.has_lines &&
           a.native_parts == b.native_parts && a.direct_is_tuned == b.direct_is_tuned;
}

relex_kernel rx_policy_pick(rx_timings *timings, rx_available_engines engines, uint64_t available)
{
    engines.native_parts &= RX_PART_LANES | RX_PART_DIRECT;
    if (timings->leader == RELEX_KERNEL_AUTO || !same_engines(timings->engines, engines)) {
        *timings = (rx_timings){.engines = engines};
        timings->leader = timings->sampled = fastest(timings, UINT64_MAX);
    }
    if (engines.asked != RELEX_KERNEL_AUTO)
        return can_run(engines, engines.asked, available) ? engines.asked : RELEX_KERNEL_DIRECT;
    if (can_run(engines, timings->sampled, available))
        return timings->sampled;
    /* Chunks may always be too short for it, so a trial that has not begun gives way. */
    if (timings->sampled != timings->leader && !timings->warm && timings->bytes == 0) {
        timings->of[timings->sampled].bytes_to_trial = LEAST_BETWEEN_TRIALS;
        timings->sampled = timings->leader;
    }
    return fastest(timings, available);
}

bool rx_policy_wants_time(const rx_timings *timings, relex_kernel kernel)
{
    rx_available_engines engines = timings->engines;
    return engines.asked == RELEX_KERNEL_AUTO && (engines.has_lanes || engines.has_lines) &&
           kernel == timings->sampled;
}

static void end_trial(rx_timings *timings, double pace)
{
    rx_kernel_record *leader = &timings->of[timings->leader];
    rx_kernel_record *rival = &timings->of[timings->sampled];
    rival->pace = pace;
    if (pace < leader->pace) {
        /* A win may be the noise of the machine, so it is soon tried again. */
        leader->bytes_to_trial = LEAST_BETWEEN_TRIALS;
        timings->leader = timings->sampled;
        return;
    }
    double lost = (double)(WARM_UP_BYTES + timings->bytes) *
                  RX_MIN(pace / leader->pace - 1, WORST_COUNTED_LOSS);
    rival->bytes_to_trial = LEAST_BETWEEN_TRIALS + (int64_t)(BYTES_PER_BYTE_LOST * lost);
    timings->sampled = timings->leader;
}

static void end_leader_sample(rx_timings *timings, double pace)
{
    /* It takes two slow samples to show a change, since one may be an interruption. */
    double steady_pace = RX_MIN(pace, timings->of[timings->leader].pace);
    timings->of[timings->leader].pace = pace;
    for (size_t i = 0; i < RX_COUNT_OF(kernels); i++) {
        rx_kernel_record *rival = &timings->of[kernels[i]];
        if (kernels[i] == timings->leader || !can_run(timings->engines, kernels[i], UINT64_MAX))
            continue;
        rival->bytes_to_trial -= (int64_t)timings->bytes;
        if (rival->bytes_to_trial < 0 || (rival->pace > 0 && steady_pace > SLOWED * rival->pace))
            timings->sampled = kernels[i];
    }
    timings->warm = timings->sampled == timings->leader;
}

static void add_to_sample(rx_timings *timings, uint64_t bytes, uint64_t ns)
{
    bool on_trial = timings->sampled != timings->leader;
    timings->bytes += bytes;
    timings->ns += ns + 1;
    if (timings->bytes < (!timings->warm ? WARM_UP_BYTES
                          : on_trial     ? TRIAL_BYTES
                                         : LEADER_SAMPLE_BYTES))
        return;
    double pace = (double)timings->ns / (double)timings->bytes;
    if (!timings->warm)
        timings->warm = true;
    else if (on_trial)
        end_trial(timings, pace);
    else
        end_leader_sample(timings, pace);
    timings->bytes = timings->ns = 0;
}

/* The demand that these bytes show for making `rival` so many times as fast. None of them count if
 * it would still lose to the kernel that `ran`, and all do if it is as fast already. */
static uint64_t weighted_demand(rx_timings *timings, relex_kernel rival, double gain,
                                relex_kernel ran, uint64_t bytes)
{
    rx_kernel_record *record = &timings->of[rival];
    double weight = rival == ran;
    if (record->pace > 0 && timings->of[ran].pace > 0)
        weight = (gain - record->pace / timings->of[ran].pace) / (gain - 1);
    uint64_t demand = (uint64_t)((double)bytes * RX_MAX(RX_MIN(weight, 1), 0));
    if (demand == 0)
        record->hysteresis = RX_MIN(record->hysteresis + bytes / HYSTERESIS_SHARE, MOST_HYSTERESIS);
    uint64_t cancelled = RX_MIN(record->hysteresis, demand);
    record->hysteresis -= cancelled;
    return demand - cancelled;
}

rx_demands rx_policy_record(rx_timings *timings, relex_kernel kernel, uint64_t bytes, uint64_t ns)
{
    rx_available_engines engines = timings->engines;
    relex_kernel ran = kernel == timings->sampled ? timings->leader : kernel; /* but for a trial */
    if (bytes > 0 && rx_policy_wants_time(timings, kernel))
        add_to_sample(timings, bytes, ns);

    rx_demands shown = {0};
    if (engines.has_lines && engines.has_lanes)
        shown.bytes[RX_DEMAND_LANES] =
            weighted_demand(timings, RELEX_KERNEL_LANES, LANES_GAIN, ran, bytes);
    /* Lanes on tables are about to be compiled, so they are no measure for the direct kernel. */
    if (ran != RELEX_KERNEL_LANES || (engines.native_parts & RX_PART_LANES))
        shown.bytes[RX_DEMAND_DIRECT] =
            weighted_demand(timings, RELEX_KERNEL_DIRECT, DIRECT_GAIN, ran, bytes);
    /* What calls for a first compile calls for a sample too, so that it is tuned from the start. */
    uint64_t towards_first =
        engines.native_parts & RX_PART_DIRECT ? 0 : shown.bytes[RX_DEMAND_DIRECT];
    shown.bytes[RX_DEMAND_TUNED_DIRECT] = RX_MAX(towards_first, bytes / UNTUNED_DIRECT_SHARE);
    if (ran == RELEX_KERNEL_DIRECT) {
        shown.bytes[RX_DEMAND_TUNED_DIRECT] = bytes;
        shown.bytes[RX_DEMAND_TUNED_LANES] = engines.has_lanes ? bytes / UNTRIED_LANES_SHARE : 0;
        shown.bytes[RX_DEMAND_HOT_STATES] = engines.has_lanes ? 0 : bytes;
    }
    return shown;
}

rx_demands rx_policy_record_short(rx_available_engines engines, uint64_t bytes)
{
    rx_demands shown = {0};
    shown.bytes[RX_DEMAND_DIRECT] = shown.bytes[RX_DEMAND_TUNED_DIRECT] = bytes;
    shown.bytes[RX_DEMAND_HOT_STATES] = engines.has_lanes ? 0 : bytes;
    return shown;
}

/* ---- What is built and compiled ---- */

enum {
    LEAST_BYTES_FOR_TABLES = 1 << 20,
    LINES_BYTES_PER_STATE = 32,
    LANES_BYTES_PER_STATE = 8 << 10,
    LARGE_DFA = 4096
};

/* A part that was put off as seldom needed is wanted once this share of the threshold needs it. */
enum { EVIDENCE_SHARE = 16 };

/* A full compile of captures is the longest there is, and takes in only some of the rules. */
enum { THRESHOLDS_PER_FULL_COMPILE = 4 };

/* However long the input has stayed the same, a change in it is noticed in time. */
enum { MOST_TUNING_DOUBLINGS = 6 };

/* Tries that come to nothing have no limit, so however low the threshold they must be rare. */
enum { LEAST_BYTES_AFTER_FRUITLESS_TRY = 64 << 20 };

bool rx_policy_wants_table(relex_kernel kernel, uint64_t input_bytes, uint32_t dfa_states,
                           uint64_t jit_threshold)
{
    uint64_t per_state =
        kernel == RELEX_KERNEL_LINES ? LINES_BYTES_PER_STATE : LANES_BYTES_PER_STATE;
    uint64_t by_size = RX_MAX(dfa_states * per_state, LEAST_BYTES_FOR_TABLES);
    return input_bytes >= RX_MIN(by_size, jit_threshold);
}

static bool reaches(const rx_demands *total, rx_demand demand, uint64_t bytes)
{
    return total->bytes[demand] >= RX_MAX(bytes, 1);
}

/* Captures first wait until their usual states are known. After a compile that had room for all,
 * the next takes four times the evidence, so there are few. */
static bool wants_captures(rx_available_engines engines, const rx_demands *total,
                           uint64_t jit_threshold)
{
    uint64_t interpreted = total->bytes[RX_DEMAND_CAPTURES];
    if (interpreted == 0 || engines.capture_compiles == RX_MOST_CAPTURE_COMPILES)
        return false;
    if (engines.full_compiles > 0 && interpreted / THRESHOLDS_PER_FULL_COMPILE < jit_threshold)
        return false;
    unsigned doublings = 2 * (engines.capture_compiles - engines.full_compiles);
    return interpreted >> doublings >= RX_MAX(jit_threshold / EVIDENCE_SHARE, doublings > 0);
}

/* The parts whose demand to be tuned has reached so many bytes. Each later try at lanes takes
 * four times the evidence of the one before. */
static unsigned parts_to_tune(rx_available_engines engines, const rx_demands *total, uint64_t bytes)
{
    unsigned parts = 0;
    unsigned doublings = RX_MIN(2 * engines.tries_to_tune, MOST_TUNING_DOUBLINGS);
    if (engines.has_direct && !engines.direct_is_tuned &&
        reaches(total, RX_DEMAND_TUNED_DIRECT, bytes))
        parts |= RX_PART_DIRECT;
    uint64_t least =
        engines.tries_to_tune > engines.lane_tunings ? LEAST_BYTES_AFTER_FRUITLESS_TRY : 1;
    if (engines.has_lanes && reaches(total, RX_DEMAND_TUNED_LANES, least) &&
        engines.lane_tunings < RX_MOST_LANE_TUNINGS &&
        total->bytes[RX_DEMAND_TUNED_LANES] >> doublings >= RX_MAX(bytes, 1))
        parts |= RX_PART_LANES;
    return parts;
}

bool rx_policy_wants_sample(rx_available_engines engines, const rx_demands *total,
                            uint64_t jit_threshold)
{
    return !engines.has_sample && parts_to_tune(engines, total, jit_threshold / 2) != 0;
}

unsigned rx_policy_next_part(rx_available_engines engines, const rx_demands *total,
                             uint64_t jit_threshold)
{
    if (total->bytes[RX_DEMAND_INPUT] < jit_threshold)
        return 0;
    unsigned wanted = 0;
    if (engines.has_direct && !engines.has_lines)
        wanted |= engines.has_lanes ? RX_PART_LANES : RX_PART_DIRECT;
    if (engines.has_lanes && reaches(total, RX_DEMAND_LANES, jit_threshold / EVIDENCE_SHARE))
        wanted |= RX_PART_LANES;
    if (engines.has_direct && reaches(total, RX_DEMAND_DIRECT, jit_threshold))
        wanted |= RX_PART_DIRECT;
    wanted &= ~engines.native_parts;
    if (engines.has_sample)
        wanted |= parts_to_tune(engines, total, jit_threshold);
    if (engines.wants_trace_code)
        wanted |= RX_PART_TRACES;
    if (wants_captures(engines, total, jit_threshold))
        wanted |= RX_PART_CAPTURES;
    return wanted & -wanted;
}

/* From a tenth of a second to half an hour. */
uint64_t rx_policy_retry_pause_ns(unsigned failures)
{
    return UINT64_C(100000000) << 2 * RX_MIN(failures, 7);
}

/* ---- Captures ---- */

rx_capture_thresholds rx_policy_capture_thresholds(void)
{
    return (rx_capture_thresholds){.missed_per_state = 256,
                                   .missed_per_settled_state = 16,
                                   .settled_tokens = 32,
                                   .cheap_work = 1 << 12,
                                   .quiet_tokens = 6,
                                   .most_simple_states = 32,
                                   .least_bytes_per_state = 8,
                                   .simulated_per_explored = 16};
}

/* In units of a failure's cost. The tagged DFA is slower than the recognizer that it saves, and a
 * trace several times faster than the engines that it saves. Lines of one sort come in bursts, so
 * a trace may live on its earlier savings for a while, and its first pause is short. */
static const struct {
    int32_t saving, failures, most_debt, most_credit;
    uint32_t first_pause;
} guesses[] = {
    [RX_GUESS_BY_TAGGED_DFA] = {1, 2, 256, 0, 16 << 10},
    [RX_GUESS_BY_TRACE] = {5, 1, 1024, 16 << 10, 2 << 10},
};

void rx_policy_note_guesses(rx_guess_record *record, rx_guess guess, uint32_t right, uint32_t wrong)
{
    enum { LONGEST_PAUSE = 16 << 10 };
    int64_t debt = record->debt + (int64_t)guesses[guess].failures * wrong -
                   (int64_t)guesses[guess].saving * right;
    if (debt > guesses[guess].most_debt) {
        uint32_t pause = RX_MAX(2 * record->last_pause, guesses[guess].first_pause);
        *record = (rx_guess_record){0, RX_MIN(pause, LONGEST_PAUSE), RX_MIN(pause, LONGEST_PAUSE)};
        return;
    }
    record->debt = (int32_t)RX_MAX(debt, -guesses[guess].most_credit);
    record->last_pause = debt < -guesses[guess].most_debt ? 0 : record->last_pause;
}

/* Between traced lines the kernels get short stretches, on which they are far from their fastest.
 */
uint64_t rx_policy_pause_of_traces(uint64_t traced_bytes, uint64_t block_bytes)
{
    enum { LEAST_SHARE = 8, PAUSED_BLOCKS = 4 };
    return traced_bytes < block_bytes / LEAST_SHARE ? PAUSED_BLOCKS * block_bytes : 0;
}

/* Fewer are found as quickly one by one. */
bool rx_policy_goes_abreast(uint32_t lines)
{
    return lines >= 6;
}

/* ---- Deriving traces ---- */

enum {
    EARLY_SAMPLE_TOKENS = 64, /* are kept from the start, in case someone waits for native code */
    SAMPLE_TOKENS = 320,
    MOST_SAMPLE_BYTES = 128 << 10,
    LATER_SAMPLING = 16,

    /* Shares of the JIT threshold: the input that repays a derivation; the untraced bytes that call
     * for the second, or the traced ones for a first compile. */
    FIRST_TRACES_SHARE = 8,
    DRIFT_SHARE = 64,
    LEAST_DRIFT_BYTES = 4 << 10,
    MOST_DRIFT_DOUBLINGS = 8,
    UNTRACED_SHARE = 50, /* of the bytes, above which the input has drifted */

    /* The work that derivations may waste: at first, which is under 3 ms, and then a twentieth of
     * the time that the input takes. A low threshold brings some of that forward. */
    FIRST_WORK = 384 << 10,
    BYTES_PER_WORK = 128,
    WORK_PER_THRESHOLD = 512 << 10
};

/* Each derivation or compile takes four times the evidence of the one before, up to a limit. */
static uint64_t evidence_for(unsigned earlier, uint64_t jit_threshold)
{
    uint64_t first = RX_MIN(jit_threshold / DRIFT_SHARE, UINT64_MAX >> MOST_DRIFT_DOUBLINGS);
    return RX_MAX(first, LEAST_DRIFT_BYTES) << RX_MIN(2 * earlier, MOST_DRIFT_DOUBLINGS);
}

static int64_t work_left(const rx_trace_stats *stats, uint64_t input_bytes, uint64_t jit_threshold)
{
    double early = WORK_PER_THRESHOLD * ((double)input_bytes + 1) / ((double)jit_threshold + 1);
    double allowed = FIRST_WORK + RX_MAX((double)input_bytes / BYTES_PER_WORK,
                                         RX_MIN(early, RX_MOST_TRACE_WORK));
    return (int64_t)RX_MIN(allowed - (double)stats->wasted_work, RX_MOST_TRACE_WORK);
}

static bool is_due(rx_trace_stats *stats, uint64_t input_bytes, uint64_t jit_threshold)
{
    if (stats->derivations == 0)
        return input_bytes >= jit_threshold / FIRST_TRACES_SHARE;
    if (stats->untraced_bytes < evidence_for(stats->derivations - 1, jit_threshold))
        return false;
    if (stats->untraced_bytes * UNTRACED_SHARE < stats->traced_bytes) {
        stats->untraced_bytes = stats->traced_bytes = 0;
        return false;
    }
    /* The last may have run out of work, so it is no use to try again with no more. */
    return work_left(stats, input_bytes, jit_threshold) >=
           (int64_t)RX_MIN(RX_MAX(2 * stats->last_waste, FIRST_WORK / 2), RX_MOST_TRACE_WORK);
}

bool rx_policy_sample_is_full(const rx_trace_stats *stats)
{
    if (!stats->is_due)
        return stats->derivations > 0 || stats->tokens_offered >= EARLY_SAMPLE_TOKENS;
    return stats->tokens_offered >= SAMPLE_TOKENS || stats->sample_bytes >= MOST_SAMPLE_BYTES;
}

rx_trace_plan rx_policy_plan_traces(rx_trace_stats *stats, const rx_engine_bytes *counts,
                                    uint64_t input_bytes, uint64_t jit_threshold)
{
    const uint64_t *of = counts->of;
    uint64_t traced = of[RELEX_ENGINE_TRACES] + of[RELEX_ENGINE_NATIVE_TRACES];
    uint64_t untraced = of[RELEX_ENGINE_ABREAST] + of[RELEX_ENGINE_TAGGED_DFA] +
                        of[RELEX_ENGINE_NATIVE_TAGGED_DFA] + of[RELEX_ENGINE_SIMULATION] +
                        of[RELEX_ENGINE_BACKTRACKER];
    stats->traced_bytes += traced;
    stats->untraced_bytes += untraced;
    stats->total_bytes += traced + untraced;
    stats->bytes_in_c += of[RELEX_ENGINE_TRACES];
    input_bytes = RX_MAX(input_bytes, stats->total_bytes);
    stats->is_due = stats->is_due || is_due(stats, input_bytes, jit_threshold);

    /* Whoever sets a low threshold does not wait for a full sample. */
    bool has_enough =
        rx_policy_sample_is_full(stats) || stats->sample_bytes > jit_threshold / FIRST_TRACES_SHARE;
    if (stats->is_due && has_enough)
        return (rx_trace_plan){0, RX_MAX(work_left(stats, input_bytes, jit_threshold), 1)};
    if (rx_policy_sample_is_full(stats))
        return (rx_trace_plan){0};
    return (rx_trace_plan){stats->derivations > 0 ? LATER_SAMPLING : 1, 0};
}

void rx_policy_note_derivation(rx_trace_stats *stats, uint64_t work, double gain)
{
    uint64_t waste = (uint64_t)((double)work * (1 - gain));
    *stats = (rx_trace_stats){stats->derivations + 1, stats->compiles, stats->wasted_work + waste,
                              waste, .total_bytes = stats->total_bytes};
}

bool rx_policy_replaces_traces(double gain)
{
    return gain * UNTRACED_SHARE >= 1;
}

bool rx_policy_wants_trace_code(const rx_trace_stats *stats, uint64_t jit_threshold)
{
    uint64_t wanted = stats->compiles == 0 ? RX_MAX(jit_threshold / DRIFT_SHARE, 1)
                                           : evidence_for(stats->compiles, jit_threshold);
    return stats->is_code_urgent || stats->bytes_in_c >= wanted;
}

/* ---- The hot states of a large DFA ---- */

enum {
    LEAST_OBSERVED_BYTES = 32 << 10,
    OBSERVED_BYTES_PER_STATE = 32,
    LEAST_MISSED_TOKENS = 64,
    THRASHING_BYTES_PER_STATE = 16,
    FIRST_HOT_PAUSE = 256 << 20,
    MOST_DOUBLINGS = 20
};

bool rx_policy_is_large(uint32_t dfa_states)
{
    return dfa_states > LARGE_DFA;
}

/* Past some states, lanes take longer to build than they could gain on lines. */
bool rx_policy_has_lines_alone(uint32_t dfa_states, relex_kernel asked)
{
    return dfa_states > (asked == RELEX_KERNEL_AUTO ? LARGE_DFA / 4 : LARGE_DFA);
}

bool rx_policy_wants_hot_states(rx_available_engines engines, uint64_t demand,
                                uint64_t jit_threshold)
{
    return !engines.has_lanes && engines.asked != RELEX_KERNEL_DIRECT &&
           demand >= jit_threshold / EVIDENCE_SHARE;
}

/* The first waits until new states have become rare. A later one costs a compile too, so it waits
 * for misses in proportion to its size, and for twice as many each time. */
bool rx_policy_wants_snapshot(const rx_lazy_stats *stats)
{
    if (stats->snapshots == 0)
        return stats->bytes >=
               RX_MAX((uint64_t)stats->states * OBSERVED_BYTES_PER_STATE, LEAST_OBSERVED_BYTES);
    return stats->tokens >> RX_MIN(stats->snapshots - 1, MOST_DOUBLINGS) >=
           RX_MAX(stats->states / 2, LEAST_MISSED_TOKENS);
}

bool rx_policy_thrashes(const rx_lazy_stats *stats)
{
    return stats->snapshots == 0 &&
           stats->bytes <= (uint64_t)stats->states * THRASHING_BYTES_PER_STATE;
}

int64_t rx_policy_hot_pause(unsigned failures)
{
    return (int64_t)FIRST_HOT_PAUSE << RX_MIN(failures, MOST_DOUBLINGS);
}

/* ---- Which engine matches the records of patterns ---- */

/* Times in nanoseconds, or in tenths of one for each byte. */
enum {
    RECORD_NS = 20,
    RULE_NS = 15,
    FEW_LITERALS_TENTHS = 1,
    MANY_LITERALS_TENTHS = 20,
    BLOCK_STAGE_TENTHS = 7,
    BLOCK_CAPTURES_TENTHS = 25,
    LONE_STAGE_TENTHS = 15,
    LONE_CAPTURES_TENTHS = 10
};

enum {
    FIRST_ALLOWANCE_NS = 250000,
    ALLOWANCE_NS_PER_RULE = 1000,
    FREE_CAPTURE_NS = 8000000,
    MOST_ALLOWANCE_NS = 50000000,

    /* The percentage of the backtracker's time that goes into states. It is high where tables will
     * be much faster, unless the input is so short that making them could take longer than it. */
    EAGER_PERCENT = 3200,
    MODEST_PERCENT = 50,
    DOUBTFUL_PERCENT = 6,
    SHORT_INPUT_NS = 250000000,
    SAVING_PERCENT = 50,

    UNANCHORED_PER_STAGE = 10,
    SPARE_STATES_OF_GAP = 256,
    BACKTRACKER_BYTES = 32 << 20,
    SPARE_STATES = 1024,
    STATES_PER_POSITION = 4,

    BACKTRACK_WINDOW = 16 << 10,
    BYTES_PER_SAMPLE = 256 << 10,

    /* The keys are judged after passing so many records, and pay if they have searched this many.
     */
    PASSED_TO_JUDGE = 256,
    LEAST_SEARCHED = 320,
    FILTER_PAUSE = 1 << 15
};

enum {
    BLOCKS_PER_TIMING = 4,
    WAY_TRIAL_BYTES = 8 << 10,
    LEAST_WAIT_NS = 100000,
    PATIENCE_GROWTH = 8,
    WAIT_PER_TRIAL_NS = 32,
    WAIT_PER_LOST_NS = 256, /* that a trial has lost against the leader */
    BYTES_PER_RARE = 32     /* one in so many, or fewer, is too little to matter */
};

rx_state_limits rx_policy_state_limits(const rx_grammar *grammar)
{
    bool is_limited = grammar->options->value[RELEX_OPTION_BACKTRACKER] != RELEX_USE_NEVER;
    int64_t first_ns =
        FIRST_ALLOWANCE_NS + (int64_t)ALLOWANCE_NS_PER_RULE * grammar->spec.rule_count;
    return (rx_state_limits){.first_ns = is_limited ? first_ns : 0,
                             .most_ns = MOST_ALLOWANCE_NS,
                             .capture_percent = MODEST_PERCENT,
                             .free_capture_ns = FREE_CAPTURE_NS,
                             .backtracker_bytes = BACKTRACKER_BYTES,
                             .spare_states = SPARE_STATES,
                             .states_per_position = STATES_PER_POSITION,
                             .spare_states_of_gap = SPARE_STATES_OF_GAP};
}

uint32_t rx_policy_likely_stages(const rx_grammar *grammar)
{
    uint32_t unanchored = 0;
    for (uint32_t i = 0; i < grammar->spec.rule_count; i++)
        unanchored += !grammar->patterns[i].bytecode->anchored;
    return 1 + unanchored / UNANCHORED_PER_STAGE;
}

static double backtracking_pace(const rx_record_costs *costs)
{
    return (double)(costs->backtracked_ns + 1) / (double)(costs->backtracked_bytes + 1);
}

/* The pace that the tables are likely to reach once they have their states. */
static double settled_pace(const rx_record_costs *costs, rx_record_offer offer)
{
    return offer.stages * RX_MIN(BLOCK_STAGE_TENTHS / 10.0, backtracking_pace(costs) / 2);
}

bool rx_policy_backtracks(rx_record_costs *costs, rx_record_offer offer, uint64_t bytes)
{
    if (offer.backtracker != RELEX_USE_AUTO || offer.stages == 0)
        return offer.backtracker != RELEX_USE_NEVER;
    uint64_t tenths = (uint64_t)offer.stages * LONE_STAGE_TENTHS + LONE_CAPTURES_TENTHS;
    costs->bytes_to_sample -= (int64_t)bytes;
    return 10 * costs->backtracked_ns < tenths * costs->backtracked_bytes ||
           costs->bytes_to_sample <= 0;
}

void rx_policy_note_backtracking(rx_record_costs *costs, uint64_t bytes, uint64_t rules,
                                 uint64_t steps, bool has_many_literals)
{
    uint64_t ns = RECORD_NS + RULE_NS * rules + RX_NS_PER_STEP * steps +
                  bytes * (has_many_literals ? MANY_LITERALS_TENTHS : FEW_LITERALS_TENTHS) / 10;
    unsigned halving = costs->backtracked_bytes > BACKTRACK_WINDOW;
    costs->backtracked_ns = (costs->backtracked_ns >> halving) + ns;
    costs->backtracked_bytes = (costs->backtracked_bytes >> halving) + bytes + 1;
    /* A sample takes at most a few thousandths of the time. */
    costs->bytes_to_sample = (int64_t)RX_MAX(BYTES_PER_SAMPLE, 256 * ns);
}

uint64_t rx_policy_earning(rx_record_costs *costs, rx_record_offer offer, rx_record_report report,
                           uint64_t expected_bytes)
{
    double pace = backtracking_pace(costs);
    bool is_short = expected_bytes > 0 && pace * (double)expected_bytes < SHORT_INPUT_NS;
    uint64_t percent = pace < 1.5 * settled_pace(costs, offer) ? DOUBTFUL_PERCENT
                       : is_short                              ? MODEST_PERCENT
                                                               : EAGER_PERCENT;
    costs->is_eager = percent == EAGER_PERCENT;
    return (
        uint64_t)(pace *
                  (double)(percent * report.missed_bytes + SAVING_PERCENT * report.known_bytes) /
                  100);
}

void rx_policy_note_passed(rx_record_costs *costs, rx_record_offer offer)
{
    if (++costs->passed < PASSED_TO_JUDGE)
        return;
    bool pays = costs->searched >= LEAST_SEARCHED;
    costs->searched = costs->passed = 0;
    if (pays || ++costs->key_set < offer.key_sets)
        return;
    costs->key_set = 0;
    costs->filter_pause = offer.filter == RELEX_USE_ALWAYS ? 0 : FILTER_PAUSE;
}

bool rx_policy_search_recognizes(const rx_record_costs *costs)
{
    return costs->backtracked_bytes > 0 && 10 * backtracking_pace(costs) > 4 * LONE_STAGE_TENTHS;
}

uint64_t rx_policy_search_earning(const rx_record_costs *costs, rx_record_report report)
{
    double ns = backtracking_pace(costs) * (double)(report.known_bytes + report.missed_bytes);
    return (uint64_t)(ns * MODEST_PERCENT / 100);
}

static bool is_on_offer(rx_way way, rx_record_offer offer)
{
    if (way >= RX_WAY_KEYS)
        return way - RX_WAY_KEYS < offer.key_sets;
    if (offer.filter == RELEX_USE_ALWAYS && offer.key_sets > 0)
        return false;
    return way == RX_WAY_TABLES ? offer.backtracker != RELEX_USE_ALWAYS && offer.stages > 0
                                : offer.backtracker != RELEX_USE_NEVER;
}

rx_way_choice rx_policy_pick_way(rx_way_timings *timings, rx_record_offer offer)
{
    if (!timings->has_leader || !is_on_offer(timings->leader, offer))
        timings->leader = is_on_offer(RX_WAY_KEYS, offer)     ? RX_WAY_KEYS
                          : is_on_offer(RX_WAY_TABLES, offer) ? RX_WAY_TABLES
                                                              : RX_WAY_BACKTRACKING;
    timings->has_leader = true;
    for (rx_way way = 0; timings->untimed == 0 && way < RX_WAY_COUNT; way++)
        if (way != timings->leader && is_on_offer(way, offer) &&
            timings->waited[way] > LEAST_WAIT_NS + timings->patience[way])
            return (rx_way_choice){way, true, WAY_TRIAL_BYTES};
    bool is_timed = timings->pace == 0 || timings->untimed + 1 >= BLOCKS_PER_TIMING;
    return (rx_way_choice){timings->leader, is_timed, UINT64_MAX};
}

/* Tables that still lack states are judged by the pace that they are likely to reach. A block can
 * also be slow because its captures made states, or because a trial has too few lines for each
 * rule, so the tables are never taken to be slower than a bound. */
static double pace_of_way(const rx_record_costs *costs, rx_record_offer offer, rx_way way,
                          rx_way_result result)
{
    double pace = (double)(result.ns + 1) / (double)result.bytes;
    if (way != RX_WAY_TABLES)
        return pace;
    double bound = (offer.stages * BLOCK_STAGE_TENTHS + BLOCK_CAPTURES_TENTHS) / 10.0;
    return RX_MIN(pace, result.missed > 0 ? settled_pace(costs, offer) : bound);
}

/* One trial may have paid for something that lasts, so patience grows only by steps. */
static void judge_trial(rx_way_timings *timings, rx_way way, double pace, rx_way_result result)
{
    double loss = RX_MAX(pace - timings->pace, 0) * (double)result.bytes;
    double fair = WAIT_PER_LOST_NS * loss + WAIT_PER_TRIAL_NS * (double)result.ns;
    timings->patience[way] =
        RX_MIN(fair, PATIENCE_GROWTH * (timings->patience[way] + LEAST_WAIT_NS));
    timings->waited[way] = 0;
    if (result.bytes == 0 || pace > 0.85 * timings->pace)
        return;
    timings->waited[timings->leader] = timings->patience[timings->leader] = 0;
    timings->leader = way;
    timings->pace = pace;
}

void rx_policy_record_way(rx_way_timings *timings, const rx_record_costs *costs,
                          rx_record_offer offer, rx_way_choice choice, rx_way_result result)
{
    double pace = result.bytes > 0 ? pace_of_way(costs, offer, choice.way, result) : 0;
    if (choice.way != timings->leader) {
        timings->is_warm = !timings->is_warm;
        if (!timings->is_warm)
            judge_trial(timings, choice.way, pace, result);
        return;
    }
    bool is_timed = choice.is_timed && result.bytes > 0;
    /* One slow block may only mean that the thread was interrupted, so the next is timed too. */
    bool is_in_doubt =
        is_timed && timings->pace > 0 && pace > 2 * timings->pace && !timings->was_in_doubt;
    timings->untimed = is_in_doubt ? BLOCKS_PER_TIMING : is_timed ? 0 : timings->untimed + 1;
    timings->pace = is_timed && !is_in_doubt ? pace : timings->pace;
    timings->was_in_doubt = is_in_doubt;
    /* Nothing beats a search that finds next to nothing. */
    if ((result.bytes - result.ruled_out) * BYTES_PER_RARE > result.bytes)
        for (rx_way way = 0; way < RX_WAY_COUNT; way++)
            timings->waited[way] += timings->pace * (double)result.bytes;
}
