/* Random specs, each with a naive scanner that knows nothing of relex or of automata. */
#ifndef ENGINE_MODEL_H
#define ENGINE_MODEL_H

#include "transcript.h"

typedef enum model_feature {
    MODEL_CONDITIONS = 1 << 0, /* and BEGIN, unless there is a stack */
    MODEL_STACK = 1 << 1,      /* needs conditions */
    MODEL_ANCHORS = 1 << 2,
    MODEL_FIXED_TAILS = 1 << 3,
    MODEL_VARIABLE_TAILS = 1 << 4, /* where flex is known to go wrong */
    MODEL_LESS = 1 << 5,
    MODEL_MORE = 1 << 6, /* not with MODEL_LESS */
} model_feature;

enum { MODEL_MOST_RULES = 9, MODEL_MOST_NODES = 4096 };

typedef enum node_type { NODE_EMPTY, NODE_SET, NODE_BOTH, NODE_EITHER, NODE_STAR } node_type;

typedef struct model_node {
    node_type type;
    struct model_node *left, *right;
    unsigned letters; /* of a set: a bit for each of MODEL_LETTERS, then one for all other bytes */
    unsigned shortest;
    bool ends_here; /* while matching: a match of this node ends at the byte just read */
    bool alive;     /* while matching: a set under this node matched that byte */
} model_node;

#define MODEL_LETTERS "abc\n\0\xFF"
enum { MODEL_LETTER_COUNT = sizeof MODEL_LETTERS - 1 };

typedef enum model_move { MOVE_NONE, MOVE_BEGIN, MOVE_PUSH, MOVE_POP } model_move;

typedef struct model_rule {
    model_node *whole, *head, *tail; /* without trailing context, only `whole` is set */
    unsigned conditions;             /* a bit each */
    bool at_line_start, returns, more, less;
    unsigned keep; /* for yyless */
    model_move move;
    unsigned target;
} model_rule;

typedef struct model {
    test_bytes spec;
    model_rule rules[MODEL_MOST_RULES];
    model_node nodes[MODEL_MOST_NODES];
    size_t rule_count, node_count;
} model;

model *model_new(test_random *random, unsigned features);
void model_free(model *scanner);

/* Noise mixed with matches of the rules, whole and cut short. */
test_bytes model_input(const model *scanner, test_random *random, size_t size);

/* The naive scanner takes quadratic time on some inputs. It halves those until they are quick. */
transcript model_scan(model *scanner, test_bytes *input);

#endif
