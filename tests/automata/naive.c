#include "naive.h"

#include <stdlib.h>
#include <string.h>

enum { ENDLESS = 100, MOST_NODES = 8 };

static const struct {
    const char *text, *members;
} sets[] = {{"a", "a"},     {"b", "b"},     {"[^\\x00-\\xff]", ""}, {"c", "c"},
            {"[ab]", "ab"}, {"[bc]", "bc"}, {"[a-c]", "abc"}};

enum { SMALL_SETS = 3 };

static const struct {
    const char *text;
    unsigned least, most;
} repeats[] = {{"*", 0, ENDLESS},    {"+", 1, ENDLESS}, {"?", 0, 1},     {"{2}", 2, 2},
               {"{2,}", 2, ENDLESS}, {"{0,2}", 0, 2},   {"{1,3}", 1, 3}, {"{0}", 0, 0}};

enum { SMALL_REPEATS = 6 };

static const naive *add(naive_pool *pool, naive pattern)
{
    naive *copy = test_resize(NULL, sizeof *copy);
    *copy = pattern;
    if ((pool->count & (pool->count + 1)) == 0)
        pool->items = test_resize(pool->items, 2 * (pool->count + 1) * sizeof(naive *));
    pool->items[pool->count++] = copy;
    return copy;
}

static const naive *add_empty(naive_pool *pool)
{
    return add(pool, (naive){NAIVE_EMPTY, .text = test_format("\"\"")});
}

static const naive *add_set(naive_pool *pool, size_t which)
{
    return add(pool, (naive){NAIVE_SET, .members = sets[which].members,
                             .text = test_format("%s", sets[which].text)});
}

static const naive *add_repeat(naive_pool *pool, const naive *body, size_t which)
{
    return add(pool, (naive){NAIVE_REPEAT, .least = repeats[which].least,
                             .most = repeats[which].most, .left = body,
                             .text = test_format("(%s)%s", body->text, repeats[which].text)});
}

static const naive *add_pair(naive_pool *pool, naive_type type, const naive *left,
                             const naive *right)
{
    char *text = test_format("(%s%s%s)", left->text, type == NAIVE_OR ? "|" : "", right->text);
    return add(pool, (naive){type, .left = left, .right = right, .text = text});
}

/* Patterns of n nodes are items[first[n]] up to items[first[n + 1]]. */
static void add_pairs(naive_pool *pool, const size_t *first, unsigned left, unsigned right)
{
    for (size_t i = first[left]; i < first[left + 1]; i++) {
        for (size_t j = first[right]; j < first[right + 1]; j++) {
            add_pair(pool, NAIVE_THEN, pool->items[i], pool->items[j]);
            add_pair(pool, NAIVE_OR, pool->items[i], pool->items[j]);
        }
    }
}

naive_pool naive_all(unsigned most_nodes)
{
    naive_pool pool = {0};
    size_t first[MOST_NODES + 1] = {0};
    add_empty(&pool);
    for (size_t i = 0; i < SMALL_SETS; i++)
        add_set(&pool, i);
    for (unsigned nodes = 2; nodes <= most_nodes && nodes <= MOST_NODES; nodes++) {
        first[nodes] = pool.count;
        for (size_t i = first[nodes - 1]; i < first[nodes]; i++) {
            for (size_t which = 0; which < SMALL_REPEATS; which++)
                add_repeat(&pool, pool.items[i], which);
        }
        for (unsigned left = 1; left + 1 < nodes; left++)
            add_pairs(&pool, first, left, nodes - 1 - left);
    }
    return pool;
}

const naive *naive_random(naive_pool *pool, test_random *random, unsigned depth)
{
    if (depth == 0 || test_random_one_in(random, 6))
        return test_random_one_in(random, 12)
                   ? add_empty(pool)
                   : add_set(pool, test_random_below(random, TEST_COUNT_OF(sets)));
    const naive *left = naive_random(pool, random, depth - 1);
    if (test_random_one_in(random, 3))
        return add_repeat(pool, left, test_random_below(random, TEST_COUNT_OF(repeats)));
    const naive *right = naive_random(pool, random, depth - 1);
    return add_pair(pool, test_random_one_in(random, 2) ? NAIVE_THEN : NAIVE_OR, left, right);
}

void naive_pool_free(naive_pool *pool)
{
    for (size_t i = 0; i < pool->count; i++) {
        free(pool->items[i]->text);
        free(pool->items[i]);
    }
    free(pool->items);
    *pool = (naive_pool){0};
}

static uint64_t advance(const naive *pattern, const char *text, uint64_t starts);

static uint64_t advance_repeat(const naive *pattern, const char *text, uint64_t starts)
{
    for (unsigned times = 0; times < pattern->least; times++)
        starts = advance(pattern->left, text, starts);
    for (unsigned times = pattern->least; times < pattern->most; times++) {
        uint64_t more = starts | advance(pattern->left, text, starts);
        if (more == starts)
            break;
        starts = more;
    }
    return starts;
}

/* From the positions at which a match may start to those at which it may end. */
static uint64_t advance(const naive *pattern, const char *text, uint64_t starts)
{
    uint64_t ends = 0;
    switch (pattern->type) {
    case NAIVE_SET:
        for (size_t i = 0; text[i]; i++) {
            if (starts >> i & 1 && strchr(pattern->members, text[i]))
                ends |= UINT64_C(2) << i;
        }
        return ends;
    case NAIVE_REPEAT: return advance_repeat(pattern, text, starts);
    case NAIVE_THEN: return advance(pattern->right, text, advance(pattern->left, text, starts));
    case NAIVE_OR:
        return advance(pattern->left, text, starts) | advance(pattern->right, text, starts);
    default: return starts;
    }
}

uint64_t naive_ends(const naive *pattern, const char *text, size_t from)
{
    return advance(pattern, text, UINT64_C(1) << from);
}

bool naive_matches(const naive *pattern, const char *text)
{
    return naive_ends(pattern, text, 0) >> strlen(text) & 1;
}

bool naive_next_string(char *text, const char *alphabet, size_t longest)
{
    size_t size = strlen(text);
    for (size_t i = size; i-- > 0;) {
        text[i] = strchr(alphabet, text[i])[1];
        if (text[i])
            return true;
        text[i] = alphabet[0];
    }
    if (size == longest)
        return false;
    text[size] = alphabet[0];
    text[size + 1] = '\0';
    return true;
}
