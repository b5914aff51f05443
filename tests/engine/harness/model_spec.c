/* Makes a random spec twice over: as text for relex and flex, and as trees for the model. */
#include "model.h"

#include <stdlib.h>

enum {
    CONDITION_COUNT = 3,
    ALL_CONDITIONS = (1 << CONDITION_COUNT) - 1,
    INCLUSIVE_CONDITIONS = 3,
    NEWLINE = 1 << 3,
    ALL_BYTES = (2 << MODEL_LETTER_COUNT) - 1,
};

static const char *const condition_names[CONDITION_COUNT] = {"INITIAL", "SHARED", "ALONE"};
static const char *const letter_names[MODEL_LETTER_COUNT] = {"a", "b", "c", "\\n", "\\0", "\\xFF"};

typedef struct author {
    model *made;
    test_random *random;
    unsigned features;
} author;

#define WRITE(self, ...) test_bytes_printf(&(self)->made->spec, __VA_ARGS__)

static unsigned below(author *self, unsigned bound)
{
    return (unsigned)test_random_below(self->random, bound);
}

static bool sometimes(author *self, model_feature feature, unsigned odds)
{
    return (self->features & feature) && below(self, odds) == 0;
}

/* ---- Trees --------------------------------------------------------------------------------- */

static model_node *add(author *self, model_node node)
{
    if (self->made->node_count == MODEL_MOST_NODES)
        test_die("the model has too many nodes");
    model_node *place = &self->made->nodes[self->made->node_count++];
    *place = node;
    return place;
}

static model_node *set_of(author *self, unsigned letters)
{
    return add(self, (model_node){.type = NODE_SET, .letters = letters, .shortest = 1});
}

static model_node *empty(author *self)
{
    return add(self, (model_node){.type = NODE_EMPTY});
}

static model_node *both(author *self, model_node *left, model_node *right)
{
    return add(self, (model_node){.type = NODE_BOTH,
                                  .left = left,
                                  .right = right,
                                  .shortest = left->shortest + right->shortest});
}

static model_node *either(author *self, model_node *left, model_node *right)
{
    unsigned shortest = left->shortest < right->shortest ? left->shortest : right->shortest;
    return add(self, (model_node){
                         .type = NODE_EITHER, .left = left, .right = right, .shortest = shortest});
}

static model_node *copy_of(author *self, const model_node *node)
{
    if (!node)
        return NULL;
    model_node copy = *node;
    copy.left = copy_of(self, node->left);
    copy.right = copy_of(self, node->right);
    return add(self, copy);
}

/* `most` is 0 for no bound. */
static model_node *repeated(author *self, const model_node *node, unsigned least, unsigned most)
{
    model_node *result =
        most ? empty(self)
             : add(self, (model_node){.type = NODE_STAR, .left = copy_of(self, node)});
    for (unsigned i = least; i < most; i++)
        result = either(self, empty(self), both(self, copy_of(self, node), result));
    for (unsigned i = 0; i < least; i++)
        result = both(self, copy_of(self, node), result);
    return result;
}

/* ---- Patterns ------------------------------------------------------------------------------ */

static model_node *write_set(author *self)
{
    unsigned form = below(self, 10);
    if (form == 0) {
        WRITE(self, ".");
        return set_of(self, ALL_BYTES & ~NEWLINE);
    }
    if (form > 3) {
        unsigned letter = below(self, form > 5 ? 3 : MODEL_LETTER_COUNT);
        WRITE(self, "%s", letter_names[letter]);
        return set_of(self, 1U << letter);
    }
    unsigned letters = 1 + below(self, (1 << MODEL_LETTER_COUNT) - 1);
    WRITE(self, form == 1 ? "[^" : "[");
    for (unsigned letter = 0; letter < MODEL_LETTER_COUNT; letter++)
        if (letters >> letter & 1)
            WRITE(self, "%s", letter_names[letter]);
    WRITE(self, "]");
    return set_of(self, form == 1 ? ALL_BYTES & ~letters : letters);
}

static model_node *write_fixed(author *self)
{
    model_node *node = write_set(self);
    for (unsigned more = below(self, 3); more > 0; more--)
        node = both(self, node, write_set(self));
    return node;
}

static model_node *write_pattern(author *self, unsigned depth)
{
    static const struct {
        const char *text;
        unsigned least, most;
    } repeats[] = {{"*", 0, 0}, {"+", 1, 0},   {"+", 1, 0},
                   {"?", 0, 1}, {"{2}", 2, 2}, {"{1,2}", 1, 2}};

    unsigned form = depth == 0 ? 0 : below(self, 8);
    if (form == 0)
        return write_set(self);
    WRITE(self, "(");
    model_node *left = write_pattern(self, depth - 1);
    if (form > 4) {
        unsigned i = below(self, TEST_COUNT_OF(repeats));
        WRITE(self, ")%s", repeats[i].text);
        return repeated(self, left, repeats[i].least, repeats[i].most);
    }
    WRITE(self, form == 1 ? "|" : "");
    model_node *right = write_pattern(self, depth - 1);
    WRITE(self, ")");
    return form == 1 ? either(self, left, right) : both(self, left, right);
}

/* An empty head would end the scan with an error. */
static model_node *write_head(author *self)
{
    model_node *head = write_pattern(self, 2);
    return head->shortest > 0 ? head : both(self, head, write_set(self));
}

static void write_rule_pattern(author *self, model_rule *rule)
{
    rule->at_line_start = sometimes(self, MODEL_ANCHORS, 4);
    WRITE(self, rule->at_line_start ? "^" : "");
    if (sometimes(self, MODEL_ANCHORS, 6)) {
        rule->head = write_head(self);
        WRITE(self, "$");
        rule->tail = set_of(self, NEWLINE);
    } else if (sometimes(self, MODEL_FIXED_TAILS, 3)) {
        bool fixed_head = below(self, 2);
        rule->head = fixed_head ? write_fixed(self) : write_head(self);
        WRITE(self, "/");
        rule->tail = fixed_head ? write_pattern(self, 2) : write_fixed(self);
    } else if (sometimes(self, MODEL_VARIABLE_TAILS, 2)) {
        rule->head = write_head(self);
        WRITE(self, "/");
        rule->tail = write_pattern(self, 2);
    }
    rule->whole = rule->head ? both(self, rule->head, rule->tail) : write_pattern(self, 3);
}

/* ---- Rules --------------------------------------------------------------------------------- */

static void write_conditions(author *self, model_rule *rule)
{
    rule->conditions = INCLUSIVE_CONDITIONS;
    if (!(self->features & MODEL_CONDITIONS) || below(self, 4) == 0)
        return;
    rule->conditions = 1 + below(self, ALL_CONDITIONS);
    const char *before = "<";
    for (unsigned i = 0; i < CONDITION_COUNT; i++) {
        if (rule->conditions >> i & 1) {
            WRITE(self, "%s%s", before, condition_names[i]);
            before = ",";
        }
    }
    WRITE(self, ">");
}

/* With a stack, only a push leaves INITIAL, so a pop anywhere else finds something to pop. */
static void write_move(author *self, model_rule *rule)
{
    rule->target = below(self, CONDITION_COUNT);
    if (!(rule->conditions & 1) && sometimes(self, MODEL_STACK, 1)) {
        rule->move = MOVE_POP;
        WRITE(self, "yy_pop_state(); ");
    } else if (sometimes(self, MODEL_CONDITIONS, 2)) {
        rule->move = self->features & MODEL_STACK ? MOVE_PUSH : MOVE_BEGIN;
        WRITE(self, "%s(%s); ", rule->move == MOVE_PUSH ? "yy_push_state" : "BEGIN",
              condition_names[rule->target]);
    }
}

static void write_action(author *self, model_rule *rule)
{
    WRITE(self, " { ");
    write_move(self, rule);
    unsigned shortest = (rule->head ? rule->head : rule->whole)->shortest;
    rule->less = sometimes(self, MODEL_LESS, 2);
    if (rule->less) {
        /* Empty tokens come to an end if each moves on to a later condition. */
        bool moves_on = rule->move == MOVE_BEGIN && rule->conditions >> rule->target == 0;
        rule->keep = moves_on ? 0 : 1 + below(self, shortest);
        WRITE(self, "yyless(%u); ", rule->keep);
    }
    rule->more = sometimes(self, MODEL_MORE, 3);
    WRITE(self, rule->more ? "yymore(); " : "");
    rule->returns = below(self, 5) > 0;
    if (rule->returns)
        WRITE(self, "return KIND%u; ", below(self, 4));
    WRITE(self, "}\n");
}

/* Without this rule, many scans would stay for good in a condition where little matches. */
static void write_way_home(author *self, model_rule *rule)
{
    bool stack = self->features & MODEL_STACK;
    *rule = (model_rule){.whole = set_of(self, 1U << MODEL_LETTER_COUNT),
                         .conditions = ALL_CONDITIONS & ~1,
                         .move = stack ? MOVE_POP : MOVE_BEGIN};
    WRITE(self, "<SHARED,ALONE>\\x80 %s;\n", stack ? "yy_pop_state()" : "BEGIN(INITIAL)");
}

model *model_new(test_random *random, unsigned features)
{
    author self = {test_resize(NULL, sizeof(model)), random, features};
    self.made->spec = (test_bytes){0};
    self.made->node_count = 0;
    self.made->rule_count = 2 + below(&self, MODEL_MOST_RULES - 2);
    WRITE(&self, features & MODEL_STACK ? "%%option stack\n" : "");
    WRITE(&self, features & MODEL_CONDITIONS ? "%%s SHARED\n%%x ALONE\n%%%%\n" : "%%%%\n");
    for (size_t i = 0; i < self.made->rule_count; i++) {
        model_rule *rule = &self.made->rules[i];
        *rule = (model_rule){0};
        write_conditions(&self, rule);
        write_rule_pattern(&self, rule);
        write_action(&self, rule);
    }
    if (features & MODEL_CONDITIONS)
        write_way_home(&self, &self.made->rules[self.made->rule_count++]);
    return self.made;
}

void model_free(model *scanner)
{
    test_bytes_free(&scanner->spec);
    free(scanner);
}

/* ---- Inputs -------------------------------------------------------------------------------- */

static void append_letter(test_bytes *input, test_random *random, unsigned letters)
{
    size_t letter = 0;
    do
        letter = test_random_below(random, MODEL_LETTER_COUNT + 1);
    while (!(letters >> letter & 1));
    test_bytes_append(input, letter < MODEL_LETTER_COUNT ? &MODEL_LETTERS[letter] : "\x80", 1);
}

/* `stamina` is how many turns the outermost loop takes on average. */
static void append_match(test_bytes *input, test_random *random, const model_node *node,
                         size_t stamina)
{
    if (node->type == NODE_SET) {
        append_letter(input, random, node->letters);
    } else if (node->type == NODE_BOTH) {
        append_match(input, random, node->left, stamina);
        append_match(input, random, node->right, stamina);
    } else if (node->type == NODE_EITHER) {
        append_match(input, random, test_random_one_in(random, 2) ? node->left : node->right,
                     stamina);
    } else if (node->type == NODE_STAR) {
        while (!test_random_one_in(random, stamina))
            append_match(input, random, node->left, 2);
    }
}

test_bytes model_input(const model *scanner, test_random *random, size_t size)
{
    test_bytes input = {0};
    test_bytes_append(&input, "", 0);
    while (input.size < size) {
        size_t before = input.size;
        const model_rule *rule = &scanner->rules[test_random_below(random, scanner->rule_count)];
        append_match(&input, random, rule->whole, test_random_one_in(random, 100) ? 100 : 3);
        if (input.size > before && test_random_one_in(random, 4))
            input.size--;
        if (test_random_one_in(random, 3))
            append_letter(&input, random, ALL_BYTES);
    }
    input.size = size;
    return input;
}
