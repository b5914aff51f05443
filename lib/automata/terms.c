#include "automata/terms.h"

#include "automata/spelling.h"
#include "regex/tree.h"

#include <stdlib.h>
#include <string.h>

/* From the tightest binding to the loosest. */
typedef enum term_type { EMPTY, BYTES, REPEAT, SEQUENCE, CHOICE } term_type;

typedef struct term {
    term_type type;
    uint32_t left, right; /* the set of BYTES, and the body of a REPEAT, is `left` */
    uint32_t least, most;
} term;

/* A term is written as: its left part, its own text, its right part. */
typedef struct layout {
    uint32_t parts[2]; /* RX_NO_ID if absent */
    bool wrapped[2];
    rx_spelling own;
} layout;

enum { LONGEST_PLAIN_RUN = 4 };

static term term_at(const rx_terms *terms, uint32_t id)
{
    return terms->failed ? (term){0} : *(const term *)terms->terms.keys.items[id].bytes;
}

static const rx_byteset *set_of(const rx_terms *terms, term t)
{
    return terms->sets.keys.items[t.left].bytes;
}

rx_term_extent rx_term_extent_of(const rx_terms *terms, uint32_t id)
{
    return terms->failed ? (rx_term_extent){0} : terms->extents.items[id];
}

static void lay_out_repeat(const rx_terms *terms, term t, layout *out)
{
    term body = term_at(terms, t.left);
    out->parts[0] = t.left;
    out->wrapped[0] = body.type >= REPEAT;
    if (t.least == t.most && t.most <= LONGEST_PLAIN_RUN &&
        terms->extents.items[t.left].size == 1) {
        rx_spell_bytes(&out->own, set_of(terms, body));
        out->own.size = t.most - 1;
        memset(out->own.text, out->own.text[0], out->own.size);
    } else {
        rx_spell_repeat(&out->own, t.least, t.most);
    }
}

static void lay_out(const rx_terms *terms, term t, layout *out)
{
    out->parts[0] = out->parts[1] = RX_NO_ID;
    if (t.type == EMPTY) {
        rx_spell_text(&out->own, "\"\"");
    } else if (t.type == BYTES) {
        rx_spell_bytes(&out->own, set_of(terms, t));
    } else if (t.type == REPEAT) {
        lay_out_repeat(terms, t, out);
    } else {
        rx_spell_text(&out->own, t.type == CHOICE ? "|" : "");
        out->parts[0] = t.left;
        out->parts[1] = t.right;
        out->wrapped[0] = term_at(terms, t.left).type > t.type;
        out->wrapped[1] = term_at(terms, t.right).type > t.type;
    }
}

static rx_term_extent part_extent(const rx_terms *terms, const layout *whole, unsigned side)
{
    if (whole->parts[side] == RX_NO_ID)
        return (rx_term_extent){0};
    rx_term_extent inner = terms->extents.items[whole->parts[side]];
    return whole->wrapped[side] ? (rx_term_extent){inner.size + 2, inner.nesting + 1} : inner;
}

static uint32_t make(rx_terms *terms, term t)
{
    uint32_t id = terms->failed ? RX_NO_ID : rx_intern(&terms->terms, &t, sizeof t);
    if (id == terms->extents.count) {
        layout whole;
        lay_out(terms, t, &whole);
        rx_term_extent left = part_extent(terms, &whole, 0);
        rx_term_extent right = part_extent(terms, &whole, 1);
        rx_term_extent extent = {left.size + whole.own.size + right.size,
                                 RX_MAX(left.nesting, right.nesting)};
        if (!RX_PUSH(&terms->extents, extent))
            id = RX_NO_ID;
    }
    terms->failed = id == RX_NO_ID;
    return terms->failed ? RX_EMPTY_TERM : id;
}

rx_terms rx_terms_new(uint32_t max_repeat)
{
    rx_terms terms = {.max_repeat = max_repeat};
    make(&terms, (term){.type = EMPTY});
    return terms;
}

void rx_terms_free(rx_terms *terms)
{
    rx_interner_free(&terms->terms);
    rx_interner_free(&terms->sets);
    free(terms->extents.items);
}

uint32_t rx_term_bytes(rx_terms *terms, const rx_byteset *bytes)
{
    uint32_t set = rx_intern(&terms->sets, bytes, sizeof *bytes);
    terms->failed = terms->failed || set == RX_NO_ID;
    return make(terms, (term){.type = BYTES, .left = set});
}

/* Every term is a repeat, if only x{1,1}. */
static term as_repeat(const rx_terms *terms, uint32_t id)
{
    term t = term_at(terms, id);
    return t.type == REPEAT ? t : (term){.type = REPEAT, .left = id, .least = 1, .most = 1};
}

/* x{m,n}x{p,q} as one repeat, or RX_NO_ID. */
static uint32_t fuse(rx_terms *terms, uint32_t left, uint32_t right)
{
    term sum = as_repeat(terms, left);
    term more = as_repeat(terms, right);
    bool endless = sum.most == RX_UNBOUNDED || more.most == RX_UNBOUNDED;
    sum.least += more.least;
    sum.most = endless ? RX_UNBOUNDED : sum.most + more.most;
    bool allowed = (endless ? sum.least : sum.most) <= terms->max_repeat;
    return sum.left == more.left && allowed ? make(terms, sum) : RX_NO_ID;
}

static uint32_t pair(rx_terms *terms, term_type type, uint32_t left, uint32_t right)
{
    return make(terms, (term){.type = type, .left = left, .right = right});
}

uint32_t rx_term_sequence(rx_terms *terms, uint32_t left, uint32_t right)
{
    if (left == RX_EMPTY_TERM || right == RX_EMPTY_TERM)
        return left == RX_EMPTY_TERM ? right : left;
    uint32_t fused = fuse(terms, left, right);
    if (fused != RX_NO_ID)
        return fused;
    term before = term_at(terms, left);
    fused = before.type == SEQUENCE ? fuse(terms, before.right, right) : RX_NO_ID;
    if (fused != RX_NO_ID)
        return pair(terms, SEQUENCE, before.left, fused);
    term after = term_at(terms, right);
    fused = after.type == SEQUENCE ? fuse(terms, left, after.left) : RX_NO_ID;
    if (fused != RX_NO_ID)
        return pair(terms, SEQUENCE, fused, after.right);
    return pair(terms, SEQUENCE, left, right);
}

/* x? or x*, without a repeat of a repeat where one will do. */
static uint32_t from_zero(rx_terms *terms, uint32_t body, uint32_t most)
{
    if (body == RX_EMPTY_TERM)
        return body;
    term inner = as_repeat(terms, body);
    if (inner.least > 1)
        return make(terms, (term){.type = REPEAT, .left = body, .most = most});
    return make(terms,
                (term){.type = REPEAT, .left = inner.left, .most = RX_MAX(inner.most, most)});
}

uint32_t rx_term_star(rx_terms *terms, uint32_t body)
{
    return from_zero(terms, body, RX_UNBOUNDED);
}

/* x|xy as xy?, and x|yx as y?x; or RX_NO_ID. */
static uint32_t factor(rx_terms *terms, uint32_t shorter, uint32_t longer)
{
    if (shorter == RX_EMPTY_TERM)
        return from_zero(terms, longer, 1);
    term t = term_at(terms, longer);
    if (t.type == SEQUENCE && t.left == shorter)
        return rx_term_sequence(terms, shorter, from_zero(terms, t.right, 1));
    if (t.type == SEQUENCE && t.right == shorter)
        return rx_term_sequence(terms, from_zero(terms, t.left, 1), shorter);
    return RX_NO_ID;
}

uint32_t rx_term_choice(rx_terms *terms, uint32_t left, uint32_t right)
{
    uint32_t factored = factor(terms, left, right);
    if (factored == RX_NO_ID)
        factored = factor(terms, right, left);
    return factored != RX_NO_ID ? factored : pair(terms, CHOICE, left, right);
}

/* Sizes say where each part goes. Recursing only into the smaller keeps the stack logarithmic. */
static void write_term(const rx_terms *terms, uint32_t id, char *out)
{
    while (id != RX_NO_ID) {
        layout whole;
        lay_out(terms, term_at(terms, id), &whole);
        uint64_t sizes[2] = {part_extent(terms, &whole, 0).size,
                             part_extent(terms, &whole, 1).size};
        char *places[2] = {out, out + sizes[0] + whole.own.size};
        memcpy(out + sizes[0], whole.own.text, whole.own.size);
        for (unsigned side = 0; side < 2; side++) {
            if (sizes[side] > 0 && whole.wrapped[side]) {
                places[side][sizes[side] - 1] = ')';
                *places[side]++ = '(';
            }
        }
        unsigned larger = sizes[1] > sizes[0];
        write_term(terms, whole.parts[!larger], places[!larger]);
        id = whole.parts[larger];
        out = places[larger];
    }
}

const char *rx_term_spell(const rx_terms *terms, uint32_t id, rx_arena *arena)
{
    char *text = terms->failed ? NULL : RX_NEW(arena, char, terms->extents.items[id].size + 1);
    if (text)
        write_term(terms, id, text);
    return text;
}
