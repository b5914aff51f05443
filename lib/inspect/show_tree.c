/* The rules as trees. A shared subtree is shown wherever it is used. */
#include "automata/spelling.h"
#include "inspect/stages.h"

#include <inttypes.h>

typedef struct outline {
    rx_page *page;
    const rx_pattern *pattern;
    uint64_t node_count, letter_count;
    uint32_t deepest;
} outline;

/* Where a node hangs. */
typedef struct place {
    uint64_t parent;
    uint32_t depth;
} place;

/* The node's label is written between these two calls. Returns where its children hang. */
static place open_node(outline *o, place at)
{
    uint64_t id = o->node_count++;
    if (o->page->view == RELEX_VIEW_TEXT)
        rx_page_printf(o->page, "%*s", (int)(2 * at.depth), "");
    if (o->page->view == RELEX_VIEW_DOT && at.depth > 0)
        rx_page_printf(o->page, "  %" PRIu64 " -> %" PRIu64 " [dir=none];\n", at.parent, id);
    if (o->page->view == RELEX_VIEW_DOT)
        rx_page_printf(o->page, "  %" PRIu64 " [label=\"", id);
    return (place){id, at.depth + 1};
}

static void close_node(outline *o, bool is_letter)
{
    if (o->page->view == RELEX_VIEW_DOT)
        rx_page_printf(o->page, "\"%s];", is_letter ? ", shape=box, fontname=\"Courier\"" : "");
    rx_page_printf(o->page, "\n");
}

static place write_heading(outline *o, place at, const char *label)
{
    place below = open_node(o, at);
    rx_page_text(o->page, label);
    close_node(o, false);
    return below;
}

/* Nothing bounds the size of a subtree that takes no text and tests none, so it is shown as what
 * it comes to. */
static bool is_shown_empty(const rx_node *tree)
{
    return tree->letters == 0 && !tree->needs_guards;
}

/* Each Unicode \b has four looks at all the letters there are, which would drown the rest. */
static bool is_long_look(const rx_node *tree)
{
    enum { MOST_LETTERS = 200 };
    return tree->type == RX_NODE_LOOK && tree->children[0]->letters > MOST_LETTERS;
}

static void write_label(outline *o, const rx_node *tree)
{
    rx_spelling spelling;
    if (is_shown_empty(tree)) {
        rx_page_text(o->page, "empty");
    } else if (tree->type == RX_NODE_BYTES) {
        rx_spell_bytes(&spelling, tree->bytes);
        rx_page_text(o->page, spelling.text);
    } else if (tree->type == RX_NODE_REPEAT) {
        rx_spell_repeat(&spelling, tree->least, tree->most);
        rx_page_printf(o->page, "%srepeat %s", tree->lazy ? "lazy " : "", spelling.text);
    } else if (tree->type == RX_NODE_ATOMIC) {
        rx_page_text(o->page, "atomic");
    } else if (tree->type == RX_NODE_LOOK) {
        rx_page_printf(o->page, "%s%s by", tree->negative ? "not " : "",
                       tree->behind ? "preceded" : "followed");
        if (is_long_look(tree))
            rx_page_printf(o->page, " a pattern of %u letters", tree->children[0]->letters);
    } else if (tree->type == RX_NODE_CAPTURE) {
        rx_page_text(o->page, "capture ");
        rx_page_text(o->page, o->pattern->captures[tree->capture].name);
    } else {
        rx_page_text(o->page, tree->type == RX_NODE_CHOICE ? "choice" : "sequence");
    }
}

static uint32_t shown_children(const rx_node *tree)
{
    return is_shown_empty(tree) || is_long_look(tree) ? 0 : tree->child_count;
}

static void write_tree(outline *o, const rx_node *tree, place at)
{
    place below = open_node(o, at);
    write_label(o, tree);
    close_node(o, tree->type == RX_NODE_BYTES);
    for (uint32_t i = 0; i < shown_children(tree) && o->page->status == RELEX_OK; i++)
        write_tree(o, tree->children[i], below);
}

static void write_rule(outline *o, uint32_t rule)
{
    place below = open_node(o, (place){0});
    rx_page_rule(o->page, rule);
    close_node(o, false);
    if (o->pattern->at_line_start)
        write_heading(o, below, "at the start of a line");
    write_tree(o, o->pattern->head, below);
    if (o->pattern->tail)
        write_tree(o, o->pattern->tail, write_heading(o, below, "followed by"));
}

static void count_nodes(outline *o, const rx_node *tree, uint32_t depth)
{
    o->node_count++;
    o->deepest = RX_MAX(o->deepest, depth);
    for (uint32_t i = 0; i < shown_children(tree); i++)
        count_nodes(o, tree->children[i], depth + 1);
}

static void count_tree(outline *o, const rx_node *tree)
{
    if (tree) {
        o->letter_count += tree->letters;
        count_nodes(o, tree, 1);
    }
}

relex_status rx_show_trees(rx_page *page)
{
    const rx_spec *spec = &page->grammar->spec;
    outline o = {.page = page};
    rx_page_open_graph(page, "ast", "plaintext, height=0.3", false);
    for (uint32_t rule = 1; rule <= spec->rule_count; rule++) {
        o.pattern = &page->grammar->patterns[rule - 1];
        if (page->view == RELEX_VIEW_STATS) {
            count_tree(&o, o.pattern->head);
            count_tree(&o, o.pattern->tail);
        } else {
            write_rule(&o, rule);
        }
    }
    rx_page_close_graph(page);
    if (page->view == RELEX_VIEW_STATS)
        rx_page_printf(
            page,
            "rules: %u\nconditions: %u\nnodes: %" PRIu64 "\nletters: %" PRIu64 "\ndepth: %u\n",
            spec->rule_count, spec->condition_count, o.node_count, o.letter_count, o.deepest);
    return RELEX_OK;
}
