/* Tail and head run backwards from the end of the match, as NFAs. Wherever the tail is complete, a
 * thread enters the head and carries that position along. Wherever the head is complete, the
 * position carried there is the answer.
 *
 * The threads of the head stay in order, from the oldest. When two meet in a node the
 * first wins, which is the one with the longer head. */
#include "automata/split.h"

#include "automata/builder.h"

#include <stdlib.h>
#include <string.h>

enum { TAIL = 1, HEAD = 2 };

struct rx_splitter {
    rx_nfa *nfa;
    uint32_t tail_start, head_start;
};

/* Pairs of words: a letter that waits for a byte, and the end of its head. */
typedef struct threads {
    uint32_t *words;
    size_t count;
} threads;

typedef struct run {
    const rx_splitter *splitter;
    uint32_t *seen_at; /* [node]: the last position at which it was reached */
    uint32_t *stack;
    threads waiting;
    uint32_t position;
    bool tail_complete;
    uint32_t head_end;
} run;

rx_splitter *rx_splitter_new(const rx_pattern *pattern)
{
    /* The pattern has passed the user's limit already, as part of the whole NFA. */
    rx_builder builder = rx_builder_start(UINT32_MAX, false);
    rx_splitter made = {.nfa = builder.nfa};
    made.tail_start = rx_thompson_reversed(&builder, pattern->tail, TAIL);
    made.head_start = rx_thompson_reversed(&builder, pattern->head, HEAD);
    rx_splitter *splitter = builder.status == RELEX_OK ? malloc(sizeof *splitter) : NULL;
    if (splitter)
        *splitter = made;
    else
        rx_nfa_free(builder.nfa);
    return splitter;
}

void rx_splitter_free(rx_splitter *splitter)
{
    if (splitter)
        rx_nfa_free(splitter->nfa);
    free(splitter);
}

size_t rx_splitter_scratch_words(const rx_splitter *splitter)
{
    return 2 * splitter->nfa->nodes.count + 4 * (size_t)splitter->nfa->letter_count;
}

static size_t push(run *r, size_t depth, uint32_t node)
{
    if (node == RX_NOWHERE || r->seen_at[node] == r->position)
        return depth;
    r->seen_at[node] = r->position;
    r->stack[depth] = node;
    return depth + 1;
}

static void add_thread(run *r, uint32_t start, uint32_t head_end)
{
    for (size_t depth = push(r, 0, start); depth > 0;) {
        uint32_t index = r->stack[--depth];
        const rx_nfa_node *node = &r->splitter->nfa->nodes.items[index];
        if (node->type == RX_NFA_FORK) {
            depth = push(r, push(r, depth, node->next), node->other);
        } else if (node->type == RX_NFA_LETTER) {
            r->waiting.words[r->waiting.count++] = index;
            r->waiting.words[r->waiting.count++] = head_end;
        } else if (node->rule == TAIL) {
            r->tail_complete = true;
        } else {
            r->head_end = head_end;
        }
    }
}

static void enter_head(run *r)
{
    if (r->tail_complete)
        add_thread(r, r->splitter->head_start, r->position);
    r->tail_complete = false;
}

static void advance(run *r, threads before, unsigned byte)
{
    const rx_nfa *nfa = r->splitter->nfa;
    r->head_end = UINT32_MAX;
    for (size_t i = 0; i < before.count; i += 2) {
        const rx_nfa_node *letter = &nfa->nodes.items[before.words[i]];
        if (rx_byteset_has(rx_nfa_label(nfa, letter->label), byte))
            add_thread(r, letter->next, before.words[i + 1]);
    }
    enter_head(r);
}

void rx_splitter_run(const rx_splitter *splitter, const uint8_t *text, uint32_t size,
                     uint32_t *scratch, uint32_t *head_ends)
{
    size_t node_count = splitter->nfa->nodes.count;
    run r = {.splitter = splitter,
             .seen_at = scratch,
             .stack = scratch + node_count,
             .waiting = {scratch + 2 * node_count, 0},
             .position = size};
    uint32_t *spare = r.waiting.words + 2 * (size_t)splitter->nfa->letter_count;
    memset(scratch, 0xFF, node_count * sizeof *scratch);
    add_thread(&r, splitter->tail_start, UINT32_MAX);
    enter_head(&r);
    while (r.position > 0) {
        threads before = r.waiting;
        r.waiting = (threads){spare, 0};
        spare = before.words;
        advance(&r, before, text[--r.position]);
        head_ends[r.position] = r.head_end;
    }
}
