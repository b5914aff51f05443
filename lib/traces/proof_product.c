#include "traces/proof_product.h"

#include "plan/line_table.h"

#include <stdlib.h>
#include <string.h>

/* The values of a tag. The stepper writes JUST_SET, which is then judged. */
enum { RIGHT, WRONG, JUST_SET };

enum { UNKNOWN_CLAIMS = -1, ALL_CLAIMS = 63, WORK_PER_STATE = 64 };

/* A state's key opens with this, and the stepper's configuration follows. For a set it has only
 * `is_set`, and the sorted members follow. */
typedef struct head {
    uint32_t is_set;
    uint32_t scanner_state;
    rx_tag_set here;     /* the tags that belong at the present position */
    rx_tag_set decided;  /* those, and all that the trace has already set or left unset */
    rx_byteset excluded; /* as the next byte */
} head;

enum { HEAD_WORDS = sizeof(head) / sizeof(uint32_t) };

typedef struct rx_proof_facts {
    uint32_t first_edge; /* + 1, or 0 */
    int claims;
} rx_proof_facts;

typedef struct view {
    const head *head;
    const uint32_t *words;
    size_t count;
} view;

static view view_of(const rx_proof_product *p, rx_proof_state state)
{
    const rx_key *key = &p->keys.keys.items[state - RX_PROOF_FIRST];
    return (view){key->bytes, (const uint32_t *)key->bytes + HEAD_WORDS,
                  key->size / sizeof(uint32_t) - HEAD_WORDS};
}

static rx_proof_state give_up(const rx_proof_product *p)
{
    *p->budget = -1;
    return RX_PROOF_WRONG;
}

static rx_proof_state state_of(rx_proof_product *p, const head *opening, const uint32_t *words,
                               size_t count)
{
    if (*p->budget < 0 || !RX_RESERVE(&p->key, HEAD_WORDS + count) ||
        !RX_RESERVE(&p->facts, p->facts.count + 1))
        return give_up(p);
    memcpy(p->key.items, opening, sizeof *opening);
    memcpy(p->key.items + HEAD_WORDS, words, count * sizeof *words);
    uint32_t id = rx_intern(&p->keys, p->key.items, (HEAD_WORDS + count) * sizeof *words);
    if (id == RX_NO_ID)
        return give_up(p);
    if (id == p->facts.count) {
        p->facts.items[p->facts.count++] = (rx_proof_facts){0, UNKNOWN_CLAIMS};
        *p->budget -= WORK_PER_STATE + (int64_t)count;
    }
    return RX_PROOF_FIRST + id;
}

void rx_proof_open(rx_proof_product *product, const rx_plan *plan, uint32_t rule, bool settles_rule,
                   int64_t *budget)
{
    const rx_program *program = &plan->programs.of_rule[rule];
    *product = (rx_proof_product){plan, rule,
                                  .follows_scanner = settles_rule && plan->dfa.state_count > 0};
    product->budget = budget;
    product->machine = (rx_machine){.program = program, .tag_count = program->tag_count};
}

void rx_proof_close(rx_proof_product *product)
{
    rx_guards_free(&product->machine.guards);
    rx_stepper_free(&product->stepper);
    rx_interner_free(&product->keys);
    free(product->facts.items);
    free(product->edges.items);
    free(product->key.items);
    free(product->members.items);
}

rx_proof_state rx_proof_start(rx_proof_product *p)
{
    head opening = {0};
    if (p->follows_scanner)
        opening.scanner_state = p->plan->dfa.start[rx_entry(0, p->plan->line_starts)];
    if (rx_stepper_start(&p->stepper, &p->machine) != RELEX_OK)
        return give_up(p);
    return state_of(p, &opening, p->stepper.next.items, p->stepper.next.count);
}

/* ---- Sets of states ---- */

static int by_number(const void *left, const void *right)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

static void add_member(rx_proof_product *p, rx_proof_state state)
{
    if (state >= RX_PROOF_FIRST && view_of(p, state).head->is_set) {
        view set = view_of(p, state);
        for (size_t i = 0; i < set.count; i++)
            add_member(p, set.words[i]);
    } else if (state != RX_PROOF_UNREACHED && !RX_PUSH(&p->members, state)) {
        give_up(p);
    }
}

/* The set of the members that were added. */
static rx_proof_state close_set(rx_proof_product *p)
{
    uint32_t *members = p->members.items;
    size_t added = p->members.count;
    p->members.count = 0;
    *p->budget -= (int64_t)added;
    if (*p->budget < 0 || added == 0)
        return *p->budget < 0 ? RX_PROOF_WRONG : RX_PROOF_UNREACHED;
    qsort(members, added, sizeof *members, by_number);
    size_t count = 1;
    for (size_t i = 1; i < added; i++)
        if (members[i] != members[count - 1])
            members[count++] = members[i];
    if (count == 1 || members[0] == RX_PROOF_WRONG)
        return members[0];
    return state_of(p, &(head){.is_set = true}, members, count);
}

rx_proof_state rx_proof_union(rx_proof_product *product, const rx_proof_state *states, size_t count)
{
    for (size_t i = 0; i < count; i++)
        add_member(product, states[i]);
    return close_set(product);
}

/* ---- What the trace says ---- */

typedef enum statement { TAGS_ARE_HERE, TAGS_ARE_UNSET, BYTES_ARE_EXCLUDED } statement;

static rx_proof_state apply(rx_proof_product *p, rx_proof_state state, statement said,
                            const rx_byteset *set)
{
    if (state < RX_PROOF_FIRST || rx_byteset_is_empty(set))
        return state;
    view old = view_of(p, state);
    if (old.head->is_set) {
        for (size_t i = 0; i < old.count; i++)
            add_member(p, apply(p, old.words[i], said, set));
        return close_set(p);
    }
    head opening = *old.head;
    rx_byteset_add_all(said == BYTES_ARE_EXCLUDED ? &opening.excluded : &opening.decided, set);
    if (said == TAGS_ARE_HERE)
        rx_byteset_add_all(&opening.here, set);
    if (said != TAGS_ARE_UNSET)
        return state_of(p, &opening, old.words, old.count);

    rx_words *changed = &p->stepper.next;
    if (!RX_RESERVE(changed, old.count))
        return give_up(p);
    uint32_t *words = memcpy(changed->items, old.words, old.count * sizeof *words);
    for (size_t at = words[RX_HEADER_FIRST_THREAD]; at < old.count;
         at += rx_thread_words(&p->machine)) {
        uint32_t *tags = words + at + RX_THREAD_TAGS;
        for (unsigned tag = rx_byteset_next(set, 0); tag < 256; tag = rx_byteset_next(set, tag + 1))
            tags[tag] = tags[tag] == RX_UNSET ? RIGHT : WRONG;
    }
    return state_of(p, &opening, words, old.count);
}

rx_proof_state rx_proof_set_tags(rx_proof_product *product, rx_proof_state state,
                                 const rx_tag_set *tags)
{
    return apply(product, state, TAGS_ARE_HERE, tags);
}

rx_proof_state rx_proof_unset_tags(rx_proof_product *product, rx_proof_state state,
                                   const rx_tag_set *tags)
{
    return apply(product, state, TAGS_ARE_UNSET, tags);
}

rx_proof_state rx_proof_exclude(rx_proof_product *product, rx_proof_state state,
                                const rx_byteset *bytes)
{
    return apply(product, state, BYTES_ARE_EXCLUDED, bytes);
}

/* ---- Reading a byte ---- */

/* Judges the tags that a thread has just set, and returns whether it can still end with the trace's
 * captures. All threads that cannot get the same tags, so that they make no needless states. */
static bool judge_tags(uint32_t *tags, uint32_t count, const head *opening)
{
    bool may_be_right = true;
    for (uint32_t tag = 0; tag < count; tag++) {
        if (tags[tag] == JUST_SET)
            tags[tag] = rx_byteset_has(&opening->here, tag) ? RIGHT : WRONG;
        may_be_right &= tags[tag] == RIGHT || !rx_byteset_has(&opening->decided, tag);
    }
    for (uint32_t tag = 0; !may_be_right && tag < count; tag++)
        tags[tag] = WRONG;
    return may_be_right;
}

/* Takes a configuration over a symbol, into the stepper. False if no thread can be right.
 *
 * It drops the threads after the last that can be. One of those could win only if all the right
 * ones failed, and the proof then fails without them too. So the search for a later start, and a
 * lazy repeat that has been left, add no states. */
static bool step(rx_proof_product *p, view from, unsigned symbol)
{
    rx_words *next = &p->stepper.next;
    p->stepper.work = 0;
    if (*p->budget < 0 ||
        rx_step(&p->stepper, &p->machine, from.words, from.count, symbol, JUST_SET) != RELEX_OK)
        return give_up(p);
    *p->budget -= (int64_t)p->stepper.work;
    size_t kept = next->items[RX_HEADER_FIRST_THREAD];
    for (size_t at = kept; at < next->count; at += rx_thread_words(&p->machine))
        if (judge_tags(next->items + at + RX_THREAD_TAGS, p->machine.tag_count, from.head))
            kept = at + rx_thread_words(&p->machine);
    next->count = kept;
    return rx_has_threads(next);
}

/* Keeps the bytes on which the scanner's DFA goes to this state. */
static void keep_scanner_edge(const rx_dfa *dfa, uint32_t from, uint32_t to, rx_byteset *bytes)
{
    rx_byteset same = {{0}};
    const uint32_t *row = rx_dfa_row(dfa, from);
    for (unsigned byte = rx_byteset_next(bytes, 0); byte < 256;
         byte = rx_byteset_next(bytes, byte + 1))
        if (row[dfa->classes.of[byte]] == to)
            rx_byteset_add(&same, byte);
    *bytes = same;
}

static rx_proof_edge edge_of_single(rx_proof_product *p, view from, unsigned byte)
{
    if (rx_byteset_has(&from.head->excluded, byte))
        return (rx_proof_edge){from.head->excluded, RX_PROOF_UNREACHED, 0};
    bool may_be_right = step(p, from, byte);
    rx_proof_edge edge = {p->stepper.alike, RX_PROOF_WRONG, 0};
    rx_byteset_keep(&edge.bytes, &from.head->excluded, false);
    head opening = {.decided = from.head->decided};
    if (may_be_right && p->follows_scanner) {
        const rx_dfa *dfa = &p->plan->dfa;
        opening.scanner_state = rx_dfa_step(dfa, from.head->scanner_state, byte);
        keep_scanner_edge(dfa, from.head->scanner_state, opening.scanner_state, &edge.bytes);
        may_be_right = opening.scanner_state != RX_DEAD;
    }
    if (may_be_right)
        edge.target = state_of(p, &opening, p->stepper.next.items, p->stepper.next.count);
    return edge;
}

static rx_proof_edge edge_of_set(rx_proof_product *p, view from, unsigned byte)
{
    rx_proof_edge edge = {.bytes = rx_all_bytes()};
    for (size_t i = 0; i < from.count; i++) {
        rx_proof_edge of_member = rx_proof_follow(p, from.words[i], byte);
        rx_byteset_keep(&edge.bytes, &of_member.bytes, true);
        add_member(p, of_member.target);
    }
    edge.target = close_set(p);
    return edge;
}

rx_proof_edge rx_proof_follow(rx_proof_product *p, rx_proof_state state, unsigned byte)
{
    if (state < RX_PROOF_FIRST)
        return (rx_proof_edge){rx_all_bytes(), state, 0};
    uint32_t first = p->facts.items[state - RX_PROOF_FIRST].first_edge;
    for (uint32_t known = first; known != 0; known = p->edges.items[known - 1].sibling)
        if (rx_byteset_has(&p->edges.items[known - 1].bytes, byte))
            return p->edges.items[known - 1];

    view from = view_of(p, state);
    rx_proof_edge edge =
        from.head->is_set ? edge_of_set(p, from, byte) : edge_of_single(p, from, byte);
    edge.sibling = first;
    if (*p->budget < 0 || !RX_PUSH(&p->edges, edge))
        return (rx_proof_edge){rx_all_bytes(), give_up(p), 0};
    p->facts.items[state - RX_PROOF_FIRST].first_edge = (uint32_t)p->edges.count;
    return edge;
}

/* ---- The end of the text ---- */

/* At the end the stepper leaves only the thread that has won. */
static bool ends_right(rx_proof_product *p, view from)
{
    head opening = *from.head;
    opening.decided = rx_all_bytes();
    from.head = &opening;
    return step(p, from, RX_END_OF_TEXT);
}

static bool ends_right_after_newline(rx_proof_product *p, view from)
{
    if (p->machine.program->within_line || !step(p, from, '\n'))
        return false;
    head opening = {.decided = from.head->decided};
    rx_proof_state after = state_of(p, &opening, p->stepper.next.items, p->stepper.next.count);
    return after >= RX_PROOF_FIRST && ends_right(p, view_of(p, after));
}

static unsigned claims_of_single(rx_proof_product *p, view last)
{
    bool alone = ends_right(p, last);
    bool is_delivered = rx_plan_outcome(p->plan, p->rule)->deliver;
    /* No other pattern comes before the first. */
    if (p->plan->grammar->reads_records)
        return alone * (RX_CLAIM_TOKEN |
                        (p->rule == 1 && is_delivered ? RX_CLAIM_MESSAGE | RX_CLAIM_LINE : 0));
    bool with_newline = ends_right_after_newline(p, last);
    unsigned claims = alone * RX_CLAIM_TOKEN | with_newline * RX_CLAIM_TOKEN_AND_NEWLINE;
    if (!p->follows_scanner || !is_delivered)
        return claims;
    if (alone && rx_message_verdict_at(p->plan, last.head->scanner_state) == p->rule)
        claims |= RX_CLAIM_MESSAGE;
    rx_line_verdict verdict = rx_line_verdict_at(p->plan, last.head->scanner_state);
    if (verdict.rule == p->rule && (verdict.leaves_newline ? alone : with_newline))
        claims |= verdict.leaves_newline ? RX_CLAIM_LINE : RX_CLAIM_LINE_AND_NEWLINE;
    if (!verdict.may_go_on)
        claims |= RX_CLAIM_ANY_NEXT_LINE;
    return claims;
}

unsigned rx_proof_claims(rx_proof_product *p, rx_proof_state state)
{
    if (state < RX_PROOF_FIRST)
        return state == RX_PROOF_UNREACHED ? ALL_CLAIMS : 0;
    if (p->facts.items[state - RX_PROOF_FIRST].claims == UNKNOWN_CLAIMS) {
        view last = view_of(p, state);
        unsigned claims = last.head->is_set ? ALL_CLAIMS : claims_of_single(p, last);
        for (size_t i = 0; last.head->is_set && i < last.count; i++)
            claims &= rx_proof_claims(p, last.words[i]);
        p->facts.items[state - RX_PROOF_FIRST].claims = (int)claims;
    }
    return (unsigned)p->facts.items[state - RX_PROOF_FIRST].claims;
}
