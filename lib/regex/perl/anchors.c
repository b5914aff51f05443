#include "regex/perl/anchors.h"

static const rx_node *pair(rx_report *report, rx_node_type type, const rx_node *first,
                           const rx_node *second)
{
    return rx_node_list(report, type, (const rx_node *[]){first, second}, 2);
}

static const rx_node *any_byte(rx_alphabet *alphabet)
{
    return rx_alphabet_tree(alphabet, rx_alphabet_range(alphabet, 0, RX_LAST_CODE_POINT),
                            RX_READ_BYTE);
}

static const rx_node *newline(rx_alphabet *alphabet)
{
    return rx_alphabet_tree(alphabet, rx_alphabet_range(alphabet, '\n', '\n'), RX_READ_AHEAD);
}

static const rx_node *other_than_newline(rx_alphabet *alphabet)
{
    rx_charset set = {0};
    rx_charset_add(&set, '\n', '\n');
    rx_charset_negate(&set, RX_LAST_CODE_POINT);
    return rx_alphabet_tree(alphabet, rx_alphabet_take(alphabet, &set), RX_READ_BYTE);
}

/* last-line-end = (?![^\n]|\n.) */
static const rx_node *last_line_end(rx_report *report, rx_alphabet *alphabet)
{
    const rx_node *more = pair(report, RX_NODE_SEQUENCE, newline(alphabet), any_byte(alphabet));
    return rx_node_look(report, pair(report, RX_NODE_CHOICE, other_than_newline(alphabet), more),
                        false, true);
}

/* line-start = (?<!.) | (?<=\n)(?=.)
 * No line starts after a newline that ends the text. */
static const rx_node *line_start(rx_report *report, rx_alphabet *alphabet)
{
    const rx_node *any = any_byte(alphabet);
    return pair(report, RX_NODE_CHOICE, rx_node_look(report, any, true, true),
                pair(report, RX_NODE_SEQUENCE, rx_node_look(report, newline(alphabet), true, false),
                     rx_node_look(report, any, false, false)));
}

/* boundary    = (?<=W)(?!W) | (?<!W)(?=W)
 * no-boundary = (?<=W)(?=W) | (?<!W)(?!W) */
static const rx_node *boundary(rx_report *report, rx_anchors *anchors, bool unicode, bool wanted)
{
    rx_charset set = {0};
    rx_add_word_characters(anchors->named_sets, &set, unicode);
    const rx_node *word = rx_alphabet_tree(
        anchors->alphabet, rx_alphabet_take(anchors->alphabet, &set), RX_READ_AHEAD);
    return pair(report, RX_NODE_CHOICE,
                pair(report, RX_NODE_SEQUENCE, rx_node_look(report, word, true, false),
                     rx_node_look(report, word, false, wanted)),
                pair(report, RX_NODE_SEQUENCE, rx_node_look(report, word, true, true),
                     rx_node_look(report, word, false, !wanted)));
}

static const rx_node *make_tree(rx_anchors *anchors, rx_anchor anchor)
{
    rx_alphabet *alphabet = anchors->alphabet;
    rx_report *report = alphabet->encoder.report;
    switch (anchor) {
    case RX_ANCHOR_TEXT_START: return rx_node_look(report, any_byte(alphabet), true, true);
    case RX_ANCHOR_TEXT_END: return rx_node_look(report, any_byte(alphabet), false, true);
    case RX_ANCHOR_LAST_LINE_END: return last_line_end(report, alphabet);
    case RX_ANCHOR_LINE_START: return line_start(report, alphabet);
    case RX_ANCHOR_LINE_END: return rx_node_look(report, other_than_newline(alphabet), false, true);
    case RX_ANCHOR_BOUNDARY: return boundary(report, anchors, false, true);
    case RX_ANCHOR_NO_BOUNDARY: return boundary(report, anchors, false, false);
    case RX_ANCHOR_UNICODE_BOUNDARY: return boundary(report, anchors, true, true);
    default: return boundary(report, anchors, true, false);
    }
}

const rx_node *rx_anchor_tree(rx_anchors *anchors, rx_anchor anchor)
{
    if (!anchors->trees[anchor])
        anchors->trees[anchor] = make_tree(anchors, anchor);
    return anchors->trees[anchor];
}
