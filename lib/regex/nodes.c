#include "regex/nodes.h"

static uint32_t add(uint64_t a, uint64_t b)
{
    return (uint32_t)RX_MIN(a + b, RX_UNBOUNDED);
}

static uint32_t multiply(uint64_t a, uint64_t b)
{
    return (uint32_t)RX_MIN(a * b, RX_UNBOUNDED);
}

const rx_node *rx_node_empty(void)
{
    static const rx_node empty = {.type = RX_NODE_EMPTY, .nodes = 1, .height = 1};
    return &empty;
}

const rx_node *rx_node_bytes(rx_report *report, const rx_byteset *bytes)
{
    rx_node node = {.type = RX_NODE_BYTES,
                    .bytes = rx_report_copy(report, bytes, sizeof *bytes),
                    .shortest = 1,
                    .longest = 1,
                    .letters = 1,
                    .nodes = 1,
                    .height = 1};
    return node.bytes ? rx_report_copy(report, &node, sizeof node) : NULL;
}

/* Measured as a choice if it is one, and else as a sequence. */
static rx_node *new_parent(rx_report *report, rx_node_type type, const rx_node *const *children,
                           size_t count)
{
    rx_node *node = RX_MAKE(report, rx_node, 1);
    const rx_node **kept = RX_MAKE(report, const rx_node *, count);
    if (!node || !kept)
        return NULL;
    bool choice = type == RX_NODE_CHOICE;
    *node = (rx_node){.type = type,
                      .child_count = (uint32_t)count,
                      .children = kept,
                      .shortest = choice ? RX_UNBOUNDED : 0,
                      .nodes = 1};
    for (size_t i = 0; i < count; i++) {
        const rx_node *child = kept[i] = children[i];
        if (!child)
            return NULL;
        node->shortest =
            choice ? RX_MIN(node->shortest, child->shortest) : add(node->shortest, child->shortest);
        node->longest =
            choice ? RX_MAX(node->longest, child->longest) : add(node->longest, child->longest);
        node->letters = add(node->letters, child->letters);
        node->nodes = add(node->nodes, child->nodes);
        node->needs_guards |= child->needs_guards;
        node->height = RX_MAX(node->height, child->height + 1);
    }
    return node;
}

const rx_node *rx_node_list(rx_report *report, rx_node_type type, const rx_node *const *children,
                            size_t count)
{
    if (count == 0)
        return type == RX_NODE_SEQUENCE ? rx_node_empty() : rx_node_bytes(report, &(rx_byteset){0});
    return count == 1 ? children[0] : new_parent(report, type, children, count);
}

static const rx_node *new_repeat(rx_report *report, const rx_node *child, uint32_t least,
                                 uint32_t most, bool lazy)
{
    if (!child || child->type == RX_NODE_EMPTY || (least == 1 && most == 1))
        return child;
    if (most == 0)
        return rx_node_empty();
    rx_node *node = new_parent(report, RX_NODE_REPEAT, &child, 1);
    if (!node)
        return NULL;
    uint32_t copies = most == RX_UNBOUNDED ? RX_MAX(least, 1) : most;
    node->least = least;
    node->most = most;
    node->lazy = lazy;
    node->shortest = multiply(child->shortest, least);
    node->longest = multiply(child->longest, most);
    node->letters = multiply(child->letters, copies);
    node->nodes = add(multiply(child->nodes, copies), 1);
    return node;
}

const rx_node *rx_node_repeat(rx_report *report, const rx_node *child, uint32_t least,
                              uint32_t most)
{
    return new_repeat(report, child, least, most, false);
}

const rx_node *rx_node_lazy_repeat(rx_report *report, const rx_node *child, uint32_t least,
                                   uint32_t most)
{
    return new_repeat(report, child, least, most, true);
}

const rx_node *rx_node_capture(rx_report *report, const rx_node *child, uint32_t capture)
{
    rx_node *node = new_parent(report, RX_NODE_CAPTURE, &child, 1);
    if (node)
        node->capture = capture;
    return node;
}

const rx_node *rx_node_atomic(rx_report *report, const rx_node *child)
{
    rx_node *node = new_parent(report, RX_NODE_ATOMIC, &child, 1);
    if (node)
        node->needs_guards = true;
    return node;
}

const rx_node *rx_node_look(rx_report *report, const rx_node *child, bool behind, bool negative)
{
    rx_node *node = new_parent(report, RX_NODE_LOOK, &child, 1);
    if (!node)
        return NULL;
    node->behind = behind;
    node->negative = negative;
    node->needs_guards = true;
    node->shortest = node->longest = node->letters = 0;
    node->nodes = 1;
    return node;
}

const rx_node *rx_node_from(rx_report *report, const rx_node *node, const rx_origin *origin)
{
    rx_node *copy = node ? rx_report_copy(report, node, sizeof *node) : NULL;
    if (copy)
        copy->origin = origin;
    return copy;
}
