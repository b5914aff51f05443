/* The naive scanner. It tries each rule in turn at each token, by moving marks through the rule's
 * tree: a set is marked when it matched the last byte, and a match could have led up to it. */
#include "model.h"

#include <stdlib.h>
#include <string.h>

enum { STEPS_PER_BYTE = 100, FREE_STEPS = 100000 };

typedef struct naive_scan {
    model *scanner;
    test_bytes input;
    size_t steps;
    size_t start, at; /* they differ after yymore */
    bool at_line_start;
    test_bytes stack;
    transcript record;
} naive_scan;

static unsigned letter_of(char byte)
{
    const char *letters = MODEL_LETTERS;
    const char *found = memchr(letters, byte, MODEL_LETTER_COUNT);
    return 1U << (found ? found - letters : MODEL_LETTER_COUNT);
}

/* `entered`: a match of the node may begin with this letter. No letter at all clears the marks. */
static void shift(model_node *node, bool entered, unsigned letter)
{
    model_node *left = node->left;
    model_node *right = node->right;
    if (!entered && !node->alive)
        return;
    switch (node->type) {
    case NODE_EMPTY: return;
    case NODE_SET: node->alive = node->ends_here = entered && (node->letters & letter); return;
    case NODE_STAR:
        shift(left, entered || left->ends_here, letter);
        node->ends_here = left->ends_here;
        node->alive = left->alive;
        return;
    case NODE_BOTH:
        shift(right, left->ends_here || (entered && left->shortest == 0), letter);
        shift(left, entered, letter);
        node->ends_here = right->ends_here || (left->ends_here && right->shortest == 0);
        break;
    case NODE_EITHER:
        shift(left, entered, letter);
        shift(right, entered, letter);
        node->ends_here = left->ends_here || right->ends_here;
        break;
    }
    node->alive = left->alive || right->alive;
}

/* The end of the longest match that begins at `from` and stays within `to`; `from` if none. */
static size_t longest(naive_scan *scan, model_node *node, size_t from, size_t to)
{
    size_t end = from;
    for (size_t at = from; at < to && (at == from || node->alive); at++, scan->steps++) {
        shift(node, at == from, letter_of(scan->input.data[at]));
        if (node->ends_here)
            end = at + 1;
    }
    shift(node, false, 0);
    return end;
}

static bool matches(naive_scan *scan, model_node *node, size_t from, size_t to)
{
    return from == to ? node->shortest == 0 : longest(scan, node, from, to) == to;
}

/* The longest head after which the tail matches. */
static size_t head_end(naive_scan *scan, const model_rule *rule, size_t end)
{
    size_t split = longest(scan, rule->head, scan->at, end);
    while (!matches(scan, rule->tail, split, end))
        split = longest(scan, rule->head, scan->at, split - 1);
    return split;
}

/* The winner's number, or 0. */
static uint32_t best_rule(naive_scan *scan, size_t *end)
{
    uint32_t best = 0;
    *end = scan->at;
    for (uint32_t i = 0; i < scan->scanner->rule_count; i++) {
        const model_rule *rule = &scan->scanner->rules[i];
        if (!(rule->conditions >> scan->record.condition & 1) ||
            (rule->at_line_start && !scan->at_line_start))
            continue;
        size_t reach = longest(scan, rule->whole, scan->at, scan->input.size);
        if (reach > *end) {
            *end = reach;
            best = i + 1;
        }
    }
    return best;
}

static void move(naive_scan *scan, const model_rule *rule)
{
    if (rule->move == MOVE_PUSH)
        test_bytes_append(&scan->stack, &(char){(char)scan->record.condition}, 1);
    if (rule->move == MOVE_POP)
        scan->record.condition = (unsigned char)scan->stack.data[--scan->stack.size];
    else if (rule->move != MOVE_NONE)
        scan->record.condition = rule->target;
}

static void scan_token(naive_scan *scan)
{
    static const model_rule unmatched = {.returns = true};
    size_t end = 0;
    uint32_t number = best_rule(scan, &end);
    const model_rule *rule = number ? &scan->scanner->rules[number - 1] : &unmatched;
    if (number == 0)
        end = scan->at + 1;
    else if (rule->tail)
        end = head_end(scan, rule, end);

    scan->at_line_start = scan->input.data[end - 1] == '\n';
    scan->at = rule->less ? scan->start + rule->keep : end;
    move(scan, rule);
    if (rule->returns)
        token_list_add(&scan->record.tokens,
                       (noted_token){scan->start, (uint32_t)(scan->at - scan->start), number});
    if (!rule->more)
        scan->start = scan->at;
}

transcript model_scan(model *scanner, test_bytes *input)
{
    for (;; input->size /= 2) {
        naive_scan scan = {.scanner = scanner, .input = *input, .at_line_start = true};
        while (scan.at < input->size && scan.steps < STEPS_PER_BYTE * input->size + FREE_STEPS)
            scan_token(&scan);
        scan.record.status = RELEX_END;
        scan.record.stack_depth = scan.stack.size;
        test_bytes_free(&scan.stack);
        if (scan.at == input->size)
            return scan.record;
        transcript_free(&scan.record);
    }
}
