#include "scan/demand.h"

/* The input on which lanes win back the time that fusing takes. */
enum { LEAST_BYTES_FOR_LANES = 1 << 20, LANES_BYTES_PER_STATE = 8 << 10 };

/* A part that was put off as seldom needed is wanted once this share of the threshold needs it. */
enum { EVIDENCE_SHARE = 16 };

static uint64_t jit_threshold(const relex_scanner *scanner)
{
    return (uint64_t)scanner->spec->options->value[RELEX_OPTION_JIT_THRESHOLD];
}

static uint64_t lanes_threshold(const relex_scanner *scanner)
{
    uint64_t by_size = (uint64_t)scanner->plan.dfa.state_count * LANES_BYTES_PER_STATE;
    return RX_MAX(by_size, LEAST_BYTES_FOR_LANES);
}

/* Returns the new total. */
static uint64_t add_to(_Atomic uint64_t *total, uint64_t bytes)
{
    return atomic_fetch_add_explicit(total, bytes, memory_order_relaxed) + bytes;
}

/* It seldom writes, since every thread reads. */
static void want(rx_tier *tier, unsigned part)
{
    if (!(tier->wanted & part))
        tier->wanted |= part;
}

static unsigned first_kernel(const relex_scanner *scanner)
{
    return rx_scanner_has_lanes(scanner) ? RX_PART_LANES : RX_PART_DIRECT;
}

void relex_scanner_expect(const relex_scanner *scanner, uint64_t bytes)
{
    relex_scanner *shared = (relex_scanner *)scanner;
    bool pays = bytes >= jit_threshold(scanner);
    if (pays || bytes >= lanes_threshold(scanner))
        rx_tier_build_lanes(scanner);
    if (!pays || scanner->tier.lanes != RX_LANES_SETTLED)
        return;
    if (!rx_scanner_has_lines(scanner))
        want(&shared->tier, first_kernel(scanner));
    shared->tier.pays = true;
    rx_tier_compile_what_is_wanted(shared);
}

void rx_demand_count_bytes(relex_scanner *scanner, uint64_t bytes)
{
    rx_tier *tier = &scanner->tier;
    bool waiting = rx_tier_state(tier) == RX_TIER_WAITING;
    if (waiting && tier->pays)
        rx_tier_compile_what_is_wanted(scanner);
    else if (waiting || tier->lanes == RX_LANES_WAITING)
        relex_scanner_expect(scanner, add_to(&tier->bytes_seen, bytes));
}

/* Wants the part once its total has reached that share of the threshold. */
static void count_towards(relex_scanner *scanner, unsigned part, _Atomic uint64_t *total,
                          uint64_t bytes, uint64_t share)
{
    if (bytes > 0 && !(scanner->tier.wanted & part) &&
        add_to(total, bytes) >= jit_threshold(scanner) / share)
        want(&scanner->tier, part);
}

void rx_demand_count_direct_bytes(relex_scanner *scanner, uint64_t bytes)
{
    count_towards(scanner, RX_PART_DIRECT, &scanner->tier.direct_bytes, bytes, 1);
}

void rx_demand_count_unlined_bytes(relex_scanner *scanner, uint64_t bytes)
{
    count_towards(scanner, first_kernel(scanner), &scanner->tier.unlined_bytes, bytes,
                  EVIDENCE_SHARE);
}

void rx_demand_count_interpreted_token(relex_scanner *scanner, bool native_code_failed,
                                       uint32_t size)
{
    want(&scanner->tier, RX_PART_VISITED_CAPTURES);
    if (native_code_failed)
        count_towards(scanner, RX_PART_CAPTURES, &scanner->tier.missed_bytes, size, EVIDENCE_SHARE);
}
