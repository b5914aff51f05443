/* Most of what logs are matched with, such as .* or [^"]+, repeats a set that holds everything
 * beyond ASCII. Repeating bytes in place of characters spares the automata all of UTF-8, but lets
 * the repeat stop in the middle of a character. That is harmless if no match ever comes of it,
 * which depends on what follows. So syntax is lowered from back to front, and each part is told
 * what the rest of the pattern promises about a start in mid-character. */
#include "regex/perl/lower.h"

#include <stdlib.h>

enum { NODES_PER_STATE = 4 };

/* If the rest matches from the middle of a character, then... */
typedef enum promise {
    NO_PROMISE = 0,
    ALSO_FROM_END = 1,   /* ...also from its end, which a greedy repeat tries sooner */
    ALSO_FROM_START = 2, /* ...also from its start, which a lazy repeat tries sooner */
    FROM_ANYWHERE = ALSO_FROM_END | ALSO_FROM_START,
    NEVER = 4 | FROM_ANYWHERE /* it never does */
} promise;

/* What a part can do from the middle of a character. */
typedef enum opening { FAILS, STAYS, MOVES } opening;

typedef enum place { OUTSIDE, IN_LOOK_AHEAD, IN_LOOK_BEHIND } place;

static const rx_node *lower(rx_lowering *lowering, const rx_syntax *syntax, place in,
                            promise *rest);

static opening opening_of(const rx_syntax *syntax)
{
    opening most = FAILS;
    switch (syntax->type) {
    case RX_SYNTAX_SET: return syntax->set->holds_invalid ? MOVES : FAILS;
    case RX_SYNTAX_ANCHOR:
        return syntax->anchor == RX_ANCHOR_NO_BOUNDARY ||
                       syntax->anchor == RX_ANCHOR_NO_UNICODE_BOUNDARY
                   ? STAYS
                   : FAILS;
    case RX_SYNTAX_LOOK:
        return syntax->look.behind || syntax->look.negative ||
                       opening_of(syntax->children[0]) != FAILS
                   ? STAYS
                   : FAILS;
    case RX_SYNTAX_SEQUENCE:
        most = STAYS;
        for (uint32_t i = 0; i < syntax->child_count && most == STAYS; i++)
            most = opening_of(syntax->children[i]);
        return most;
    default:
        if (syntax->type == RX_SYNTAX_REPEAT && syntax->repeat.least == 0)
            most = STAYS;
        for (uint32_t i = 0; i < syntax->child_count; i++) {
            opening child = opening_of(syntax->children[i]);
            most = RX_MAX(most, child);
        }
        return most;
    }
}

/* The promise of a part and the rest after it, without a closer look at the part. */
static promise cautious_promise(const rx_syntax *syntax, promise rest)
{
    opening first = opening_of(syntax);
    return first == FAILS || (first == STAYS && rest == NEVER) ? NEVER : NO_PROMISE;
}

static const rx_node *fail(rx_lowering *lowering, const rx_syntax *syntax, const char *message)
{
    rx_report_error(lowering->report, syntax->origin.span, "%s", message);
    rx_note_references(lowering->report, syntax->origin.via);
    return NULL;
}

/* Adds a tree to those that count against the limit on states. */
static bool count(rx_lowering *lowering, const rx_node *tree, rx_span at)
{
    lowering->letters += tree->letters;
    lowering->nodes += tree->nodes;
    uint64_t states = RX_MAX(lowering->letters, lowering->nodes / NODES_PER_STATE);
    return rx_report_within(lowering->report, RELEX_OPTION_MAX_NFA_STATES,
                            tree->nodes == RX_UNBOUNDED ? UINT64_MAX : states, at,
                            "the patterns are too large with repeats and definitions written out");
}

/* What is within a look is shared, and so has no one origin. */
static const rx_node *as_written(rx_lowering *lowering, const rx_node *node,
                                 const rx_syntax *syntax, place in)
{
    if (!node || in != OUTSIDE || !syntax->origin.span.source)
        return node;
    const rx_origin *origin = rx_report_copy(lowering->report, &syntax->origin, sizeof *origin);
    return origin ? rx_node_from(lowering->report, node, origin) : NULL;
}

static const rx_node *lower_set(rx_lowering *lowering, const rx_syntax *syntax, place in,
                                bool bytewise)
{
    rx_reading whole = in == IN_LOOK_BEHIND ? RX_READ_BEHIND : RX_READ_AHEAD;
    const rx_node *tree =
        rx_alphabet_tree(lowering->alphabet, syntax->set, bytewise ? RX_READ_BYTE : whole);
    return as_written(lowering, tree, syntax, in);
}

static bool is_wide(const rx_syntax *syntax)
{
    return syntax->type == RX_SYNTAX_SET && syntax->set->holds_all_beyond_ascii;
}

/* Pushes the lowered items of a sequence, last first, and those of the sequences among them. */
static bool push_items(rx_lowering *lowering, const rx_syntax *sequence, place in, promise *rest)
{
    for (uint32_t i = sequence->child_count; i-- > 0;) {
        const rx_syntax *child = sequence->children[i];
        if (child->type == RX_SYNTAX_SEQUENCE) {
            if (!push_items(lowering, child, in, rest))
                return false;
            continue;
        }
        const rx_node *item = lower(lowering, child, in, rest);
        if (!item || !RX_APPEND(lowering->report, &lowering->operands, item))
            return false;
    }
    return true;
}

static bool push_alternatives(rx_lowering *lowering, const rx_syntax *choice, place in,
                              promise *rest)
{
    promise after = *rest;
    *rest = NEVER;
    for (uint32_t i = choice->child_count; i-- > 0;) {
        promise own = after;
        const rx_node *alternative = lower(lowering, choice->children[i], in, &own);
        if (!alternative || !RX_APPEND(lowering->report, &lowering->operands, alternative))
            return false;
        *rest &= own;
    }
    return true;
}

static const rx_node *lower_list(rx_lowering *lowering, const rx_syntax *syntax, place in,
                                 promise *rest)
{
    bool is_choice = syntax->type == RX_SYNTAX_CHOICE;
    size_t base = lowering->operands.count;
    if (!(is_choice ? push_alternatives : push_items)(lowering, syntax, in, rest))
        return NULL;
    size_t size = lowering->operands.count - base;
    lowering->operands.count = base;
    const rx_node **items = size > 0 ? lowering->operands.items + base : NULL;
    for (size_t i = 0; i < size / 2; i++) {
        const rx_node *item = items[i];
        items[i] = items[size - 1 - i];
        items[size - 1 - i] = item;
    }
    return rx_node_list(lowering->report, is_choice ? RX_NODE_CHOICE : RX_NODE_SEQUENCE, items,
                        size);
}

static const rx_node *repeat(rx_report *report, const rx_node *child, uint32_t least, uint32_t most,
                             bool lazy)
{
    /* More rounds of what takes no text change nothing. */
    if (child && child->longest == 0) {
        least = RX_MIN(least, 1);
        most = RX_MIN(most, 1);
    }
    return (lazy ? rx_node_lazy_repeat : rx_node_repeat)(report, child, least, most);
}

/* An unbounded repeat of a wide set, as bytes. The rounds that it must take are whole characters,
 * but for the last one where the promise covers that. */
static const rx_node *lower_run(rx_lowering *lowering, const rx_syntax *syntax, place in,
                                promise *rest)
{
    rx_report *report = lowering->report;
    const rx_syntax *set = syntax->children[0];
    uint32_t least = syntax->repeat.least;
    bool lazy = syntax->repeat.lazy;
    uint32_t bytewise = least > 0 && (!lazy || *rest == NEVER) ? 1 : 0;
    uint32_t whole = least - bytewise;
    const rx_node *run =
        repeat(report, lower_set(lowering, set, in, true), bytewise, RX_UNBOUNDED, lazy);
    if (whole == 0) {
        *rest = ALSO_FROM_START | (least == 0 ? *rest & ALSO_FROM_END : NO_PROMISE);
        return run;
    }
    *rest = NO_PROMISE;
    const rx_node *parts[] = {
        rx_node_repeat(report, lower_set(lowering, set, in, false), whole, whole), run};
    return rx_node_list(report, RX_NODE_SEQUENCE, parts, 2);
}

static const rx_node *lower_repeat(rx_lowering *lowering, const rx_syntax *syntax, place in,
                                   promise *rest)
{
    const rx_syntax *body = syntax->children[0];
    uint32_t least = syntax->repeat.least;
    uint32_t most = syntax->repeat.most;
    bool lazy = syntax->repeat.lazy;
    if (most == RX_UNBOUNDED && is_wide(body) && (*rest & (lazy ? ALSO_FROM_START : ALSO_FROM_END)))
        return lower_run(lowering, syntax, in, rest);

    /* After a round comes the rest, or another round. */
    promise after = *rest;
    if (most > 1)
        *rest &= cautious_promise(body, after);
    const rx_node *child = lower(lowering, body, in, rest);
    if (least == 0)
        *rest &= after;
    return repeat(lowering->report, child, least, most, lazy);
}

static const rx_node *make_look(rx_lowering *lowering, const rx_syntax *syntax)
{
    const rx_syntax *body = syntax->children[0];
    place in = syntax->look.behind ? IN_LOOK_BEHIND : IN_LOOK_AHEAD;
    /* The nearest byte tells whether the nearest character is in a wide set. */
    const rx_node *child = is_wide(body) ? lower_set(lowering, body, in, true)
                                         : lower(lowering, body, in, &(promise){FROM_ANYWHERE});
    if (!child || !count(lowering, child, syntax->origin.span))
        return NULL;
    if (syntax->look.behind && child->longest == RX_UNBOUNDED)
        return fail(lowering, syntax, "look-behinds of unbounded length are not supported");
    return rx_node_look(lowering->report, child, syntax->look.behind, syntax->look.negative);
}

/* The number of a look, which is the same for the same text under the same flags. */
static uint32_t number_look(rx_lowering *lowering, const rx_syntax *syntax)
{
    rx_text key = {0};
    rx_text_append(&key, (const char *)&syntax->look.flags, sizeof syntax->look.flags);
    rx_text_append(&key, rx_span_text(syntax->origin.span), rx_span_size(syntax->origin.span));
    uint32_t id = key.failed ? RX_NO_ID : rx_intern(&lowering->look_keys, key.data, key.size);
    rx_text_free(&key);
    bool ok = id < lowering->looks.count || (id != RX_NO_ID && RX_PUSH(&lowering->looks, NULL));
    return rx_report_allocated(lowering->report, ok) ? id : RX_NO_ID;
}

static const rx_node *lower_look(rx_lowering *lowering, const rx_syntax *syntax)
{
    uint32_t id = number_look(lowering, syntax);
    if (id == RX_NO_ID)
        return NULL;
    if (!lowering->looks.items[id]) {
        const rx_node *look = make_look(lowering, syntax);
        lowering->looks.items[id] = look;
    }
    return lowering->looks.items[id];
}

/* `rest` comes in as the promise of what follows the syntax, and goes out as that of both. */
static const rx_node *lower(rx_lowering *lowering, const rx_syntax *syntax, place in, promise *rest)
{
    rx_report *report = lowering->report;
    switch (syntax->type) {
    case RX_SYNTAX_SEQUENCE:
    case RX_SYNTAX_CHOICE: return lower_list(lowering, syntax, in, rest);
    case RX_SYNTAX_REPEAT: return lower_repeat(lowering, syntax, in, rest);
    case RX_SYNTAX_CAPTURE:
        if (in != OUTSIDE)
            return fail(lowering, syntax,
                        "named groups within a positive look-around are not supported");
        return rx_node_capture(report, lower(lowering, syntax->children[0], in, rest),
                               syntax->capture);
    default: *rest = cautious_promise(syntax, *rest);
    }
    switch (syntax->type) {
    case RX_SYNTAX_SET: return lower_set(lowering, syntax, in, false);
    case RX_SYNTAX_ANCHOR:
        return as_written(lowering, rx_anchor_tree(lowering->anchors, syntax->anchor), syntax, in);
    case RX_SYNTAX_LOOK: return as_written(lowering, lower_look(lowering, syntax), syntax, in);
    default:
        return rx_node_atomic(report,
                              lower(lowering, syntax->children[0], in, &(promise){FROM_ANYWHERE}));
    }
}

const rx_node *rx_lower(rx_lowering *lowering, const rx_syntax *syntax, rx_span at)
{
    lowering->operands.count = 0;
    const rx_node *tree = syntax ? lower(lowering, syntax, OUTSIDE, &(promise){NEVER}) : NULL;
    return tree && count(lowering, tree, at) ? tree : NULL;
}

void rx_lowering_free(rx_lowering *lowering)
{
    rx_interner_free(&lowering->look_keys);
    free(lowering->looks.items);
    free(lowering->operands.items);
}
