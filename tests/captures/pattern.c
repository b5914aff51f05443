#include "pattern.h"

#include <string.h>

enum { DEPTH = 5, ENDLESS = 1000, LONG_RUN = 80 };

/* The wide classes make states jump, and loop a vector at a time. */
static const struct {
    const char *text, *bytes;
} atoms[] = {
    {"a", "a"},        {"a", "a"},         {"b", "b"},         {"c", "c"},
    {"\\n", "\n"},     {"[ab]", "ab"},     {"[a-c]", "abc"},   {".", "abcxx"},
    {"[^a]", "bcx\n"}, {"[^bc]", "axx\n"}, {"[^c\\n]", "abx"}, {"[^abc\\n]", "x\xff"},
};

static const struct {
    const char *text;
    size_t least, most;
} repeats[] = {
    {"*", 0, ENDLESS}, {"*", 0, ENDLESS}, {"+", 1, ENDLESS}, {"+", 1, ENDLESS},    {"?", 0, 1},
    {"?", 0, 1},       {"{2}", 2, 2},     {"{0,2}", 0, 2},   {"{2,}", 2, ENDLESS}, {"{1,3}", 1, 3},
};

static const pattern_type inner_types[] = {
    PATTERN_SEQUENCE, PATTERN_SEQUENCE, PATTERN_SEQUENCE, PATTERN_CHOICE,  PATTERN_REPEAT,
    PATTERN_REPEAT,   PATTERN_REPEAT,   PATTERN_CAPTURE,  PATTERN_CAPTURE, PATTERN_ATOM,
};

/* `open` has a bit for each name that encloses this place. */
static const pattern_node *grow(pattern *p, test_random *random, unsigned depth, unsigned open)
{
    pattern_node *node = &p->nodes[p->node_count++];
    *node = (pattern_node){.type = depth ? TEST_PICK(random, inner_types) : PATTERN_ATOM};
    test_bytes_printf(&p->text, "(");
    switch (node->type) {
    case PATTERN_ATOM:
        node->variant = test_random_below(random, TEST_COUNT_OF(atoms));
        test_bytes_printf(&p->text, "?:%s)", atoms[node->variant].text);
        break;
    case PATTERN_SEQUENCE:
    case PATTERN_CHOICE:
        test_bytes_printf(&p->text, "?:");
        node->left = grow(p, random, depth - 1, open);
        test_bytes_printf(&p->text, "%s", node->type == PATTERN_CHOICE ? "|" : "");
        node->right = grow(p, random, depth - 1, open);
        test_bytes_printf(&p->text, ")");
        break;
    case PATTERN_REPEAT:
        node->variant = test_random_below(random, TEST_COUNT_OF(repeats));
        test_bytes_printf(&p->text, "?:");
        node->left = grow(p, random, test_random_one_in(random, 2) ? 0 : depth - 1, open);
        test_bytes_printf(&p->text, "%s)", repeats[node->variant].text);
        break;
    case PATTERN_CAPTURE:
        node->variant = test_random_below(random, PATTERN_NAMES);
        char name = (char)('a' + node->variant);
        p->groups[p->group_count++] = (pattern_group){name, open >> node->variant & 1};
        test_bytes_printf(&p->text, "?<%c>", name);
        node->left = grow(p, random, depth - 1, open | 1U << node->variant);
        test_bytes_printf(&p->text, ")");
        break;
    }
    return node;
}

void pattern_make(pattern *made, test_random *random)
{
    made->text = (test_bytes){0};
    do {
        made->node_count = made->group_count = made->text.size = 0;
        grow(made, random, DEPTH, 0);
    } while (made->group_count == 0);
}

static size_t pick_rounds(const pattern_node *repeat, test_random *random)
{
    size_t least = repeats[repeat->variant].least;
    size_t most = repeats[repeat->variant].most;
    if (most == ENDLESS)
        most = repeat->left->type == PATTERN_ATOM && test_random_one_in(random, 3) ? LONG_RUN : 3;
    return least + test_random_below(random, most - least + 1);
}

static void sample(const pattern_node *node, test_random *random, test_bytes *out)
{
    switch (node->type) {
    case PATTERN_ATOM: {
        const char *bytes = atoms[node->variant].bytes;
        test_bytes_append(out, bytes + test_random_below(random, strlen(bytes)), 1);
        break;
    }
    case PATTERN_SEQUENCE:
        sample(node->left, random, out);
        sample(node->right, random, out);
        break;
    case PATTERN_CHOICE:
        sample(test_random_one_in(random, 2) ? node->left : node->right, random, out);
        break;
    case PATTERN_REPEAT:
        for (size_t rounds = pick_rounds(node, random); rounds > 0; rounds--)
            sample(node->left, random, out);
        break;
    case PATTERN_CAPTURE: sample(node->left, random, out); break;
    }
}

test_bytes pattern_sample(const pattern *from, test_random *random)
{
    test_bytes out = {0};
    test_bytes_append(&out, "", 0);
    sample(&from->nodes[0], random, &out);
    return out;
}
