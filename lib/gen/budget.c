/* Which states get code.
 *
 * A compiler's time on one function grows much faster than the number of its jumps, while most of a
 * scanner's time goes to a few states. So the states get code in the order of how likely a token is
 * to pass through them, until a fixed number of jumps is spent. With no input to learn from, every
 * printable byte counts as equally likely. */
#include "gen/generator.h"

#include <stdlib.h>

/* In jumps. A rule's cost is that of the code between its match and its action. The budget holds
 * all of a scanner for C, and costs gcc -O2 well under a second. */
enum { BUDGET = 1100, STATE_COST = 2, RULE_COST = 3 };

typedef struct candidate {
    uint32_t state;
    uint8_t kind; /* RX_CODE_FOR_ENTRY or RX_CODE_FOR_STATE */
    double chance;
} candidate;

typedef struct chooser {
    const rx_dfa *dfa;
    uint8_t *code, *listed; /* by state: the kinds that have code, and that are candidates */
    bool *rule_is_paid;
    RX_ARRAY(candidate) candidates;
    bool failed;
} chooser;

static void propose(chooser *c, uint32_t state, uint8_t kind, double chance)
{
    if (c->listed[state] & kind)
        return;
    c->listed[state] |= kind;
    c->failed |= !RX_PUSH(&c->candidates, (candidate){state, kind, chance});
}

static candidate take_likeliest(chooser *c)
{
    candidate *items = c->candidates.items;
    size_t best = 0;
    for (size_t i = 1; i < c->candidates.count; i++)
        if (items[i].chance > items[best].chance)
            best = i;
    candidate taken = items[best];
    items[best] = items[--c->candidates.count];
    return taken;
}

static double weight_of(unsigned byte)
{
    return (byte >= ' ' && byte <= '~') || byte == '\n' || byte == '\t' ? 1 : 0.01;
}

/* Proposes the targets of a state, and returns how many there are. A state's own loop only delays
 * the way on, and one that matches no rule is seldom where a token ends. */
static uint32_t propose_targets(chooser *c, candidate from)
{
    uint32_t targets[256], count = 0;
    double weights[256], total = 0;
    bool may_end = from.kind == RX_CODE_FOR_STATE && c->dfa->accept[from.state];
    for (unsigned byte = 1; byte < 256; byte++) {
        uint32_t target = rx_dfa_step(c->dfa, from.state, byte);
        if (target == RX_DEAD) {
            total += may_end ? weight_of(byte) : 0;
            continue;
        }
        uint32_t i = 0;
        while (i < count && targets[i] != target)
            i++;
        if (i == count) {
            targets[count] = target;
            weights[count++] = 0;
        }
        weights[i] += weight_of(byte);
        total += target == from.state && from.kind == RX_CODE_FOR_STATE ? 0 : weight_of(byte);
    }
    for (uint32_t i = 0; total > 0 && i < count; i++)
        propose(c, targets[i], RX_CODE_FOR_STATE, from.chance * weights[i] / total);
    return count;
}

/* Gives the candidate code, and returns the cost of that. */
static uint32_t admit(chooser *c, candidate chosen)
{
    uint32_t cost = STATE_COST + propose_targets(c, chosen);
    uint32_t rule = chosen.kind == RX_CODE_FOR_STATE ? c->dfa->accept[chosen.state] : 0;
    if (rule && !c->rule_is_paid[rule])
        cost += RULE_COST;
    c->rule_is_paid[rule] = true;
    c->code[chosen.state] |= chosen.kind;
    return cost;
}

const uint8_t *rx_gen_choose_code(rx_generator *gen)
{
    const rx_dfa *dfa = &gen->dfa;
    chooser c = {.dfa = dfa,
                 .code = rx_gen_alloc(gen, dfa->state_count, 1),
                 .listed = rx_gen_alloc(gen, dfa->state_count, 1),
                 .rule_is_paid = rx_gen_alloc(gen, rx_default_rule(gen), sizeof(bool))};
    if (!c.code || !c.listed || !c.rule_is_paid)
        return NULL;

    /* Half of all tokens are taken to start in INITIAL, and one in eight at the start of a line. */
    for (uint32_t entry = 0; entry < dfa->entry_count; entry++) {
        double chance = rx_entry_condition(entry) == 0 ? 1 : 2.0 / dfa->entry_count;
        propose(&c, dfa->start[entry], RX_CODE_FOR_ENTRY,
                rx_entry_is_at_line_start(entry) ? chance / 8 : chance);
    }
    for (uint32_t spent = 0; !c.failed && c.candidates.count > 0 && spent < BUDGET;)
        spent += admit(&c, take_likeliest(&c));
    free(c.candidates.items);
    gen->out.text.failed |= c.failed;
    return c.failed ? NULL : c.code;
}
