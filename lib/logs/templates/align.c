/* Widens a template until it covers one more shape, and finds what its variables stand for. */
#include "logs/templates/marks.h"

/* The items between two anchors. */
typedef struct gap {
    const rx_shape_item *items;
    size_t count;
} gap;

static bool same_text(const rx_shape_item *a, const rx_shape_item *b)
{
    return a->sort == b->sort && a->size == b->size && memcmp(a->text, b->text, a->size) == 0;
}

/* Whether one variable that is no wildcard can stand for the item. */
static bool is_value(const rx_shape_item *item)
{
    return item->sort == RX_ITEM_WORD ||
           (item->sort == RX_ITEM_VARIABLE && item->form != RX_VALUE_WILDCARD);
}

static bool correspond(const rx_shape_item *a, const rx_shape_item *b)
{
    if (a->sort == RX_ITEM_SIGN)
        return same_text(a, b);
    return a->sort == RX_ITEM_BLANKS ? b->sort == RX_ITEM_BLANKS : is_value(a) && is_value(b);
}

static rx_shape_item variable_of(const char *kind, rx_value_form form)
{
    return (rx_shape_item){kind, (uint32_t)strlen(kind), RX_ITEM_VARIABLE, .form = (char)form};
}

static rx_value_form form_of_item(const rx_shape_item *value)
{
    return value->sort == RX_ITEM_WORD ? rx_value_form_of(value->text, value->size)
                                       : (rx_value_form)value->form;
}

static bool stands_for_word(const rx_shape_item *self)
{
    return self->sort == RX_ITEM_WORD || rx_item_is(self, RX_MERGED_KIND);
}

/* The narrowest item that covers two that correspond. */
static rx_shape_item cover(const rx_shape_item *a, const rx_shape_item *b)
{
    bool same = same_text(a, b);
    if (same && a->form == b->form)
        return *a;
    if (a->sort == RX_ITEM_BLANKS)
        return (rx_shape_item){" ", 1, RX_ITEM_BLANKS, .form = RX_VALUE_BLANKS};
    rx_value_form form = rx_common_value_form(form_of_item(a), form_of_item(b));
    if (same)
        return (rx_shape_item){a->text, a->size, RX_ITEM_VARIABLE, .form = (char)form};
    return variable_of(stands_for_word(a) || stands_for_word(b) ? RX_MERGED_KIND : RX_NO_KIND,
                       form);
}

static const rx_shape_item *from_end(gap self, size_t distance)
{
    return &self.items[self.count - 1 - distance];
}

/* A wildcard reads better with no value next to it, and where it is never empty: so a list of one
 * value and a list of three become <*>, and not <*><*>. */
static void widen_wildcard(gap a, gap b, size_t *head, size_t *tail)
{
    if (*head + *tail == a.count || *head + *tail == b.count) {
        size_t before = *head;
        size_t after = *tail;
        while (before > 0 && !is_value(&b.items[before - 1]))
            before--;
        while (after > 0 && !is_value(from_end(b, after - 1)))
            after--;
        if (after > 0)
            *tail = after;
        else if (before > 0)
            *head = before;
    }
    while (*head > 0 && is_value(&b.items[*head - 1]))
        --*head;
    while (*tail > 0 && is_value(from_end(b, *tail - 1)))
        --*tail;
    while (*head + *tail + 1 < a.count && *head + *tail + 1 < b.count &&
           !is_value(&b.items[*head]) && correspond(&a.items[*head], &b.items[*head]))
        ++*head;
}

static const char *kind_of_wildcard(gap self, size_t head, size_t tail, const char *kind)
{
    for (size_t i = head; i < self.count - tail; i++)
        if (stands_for_word(&self.items[i]))
            return RX_MERGED_KIND;
    return kind;
}

static void generalize_gap(gap a, gap b, rx_shape_items *out)
{
    size_t shorter = a.count < b.count ? a.count : b.count;
    size_t tail = 0;
    size_t head = 0;
    while (tail < shorter && correspond(from_end(a, tail), from_end(b, tail)))
        tail++;
    while (head + tail < shorter && correspond(&a.items[head], &b.items[head]))
        head++;
    bool needs_wildcard = tail < a.count || tail < b.count;
    bool has_wildcard = head + 1 + tail == a.count && a.items[head].form == RX_VALUE_WILDCARD;
    if (needs_wildcard && !has_wildcard)
        widen_wildcard(a, b, &head, &tail);

    for (size_t i = 0; i < head; i++)
        out->items[out->count++] = cover(&a.items[i], &b.items[i]);
    if (needs_wildcard) {
        const char *kind =
            kind_of_wildcard(a, head, tail, kind_of_wildcard(b, head, tail, RX_NO_KIND));
        out->items[out->count++] = variable_of(kind, RX_VALUE_WILDCARD);
    }
    while (tail-- > 0)
        out->items[out->count++] = cover(from_end(a, tail), from_end(b, tail));
}

static gap gap_at(const rx_shape_items *list, size_t start)
{
    size_t end = start;
    while (end < list->count && !list->items[end].is_anchor)
        end++;
    return (gap){list->items + start, end - start};
}

bool rx_items_generalize(const rx_shape_items *general, const rx_shape_items *shape,
                         rx_shape_items *out)
{
    out->count = 0;
    if (!RX_RESERVE(out, general->count + shape->count + 1))
        return false;
    for (size_t in_general = 0, in_shape = 0;; in_general++, in_shape++) {
        gap a = gap_at(general, in_general);
        gap b = gap_at(shape, in_shape);
        generalize_gap(a, b, out);
        in_general += a.count;
        in_shape += b.count;
        if (in_general == general->count || in_shape == shape->count)
            return true;
        out->items[out->count++] = general->items[in_general];
    }
}

static bool covers(const rx_shape_item *general, const rx_shape_item *particular)
{
    if (general->sort != RX_ITEM_VARIABLE)
        return general->form == RX_VALUE_BLANKS ? particular->sort == RX_ITEM_BLANKS
                                                : same_text(general, particular);
    return general->text[0] == RX_NO_KIND[0] ? is_value(particular)
                                             : same_text(general, particular);
}

/* After a mismatch, only the last wildcard has to grow: the earlier ones could gain nothing. */
bool rx_items_align(const rx_shape_items *general, const rx_shape_items *shape, uint32_t *starts)
{
    uint32_t next = 0;
    uint32_t at = 0;
    uint32_t after_wildcard = 0;
    for (;;) {
        starts[next] = at;
        if (next == general->count && at == shape->count)
            return true;
        if (next < general->count && general->items[next].form == RX_VALUE_WILDCARD) {
            after_wildcard = ++next;
        } else if (next < general->count && at < shape->count &&
                   covers(&general->items[next], &shape->items[at])) {
            next++;
            at++;
        } else if (after_wildcard > 0 && starts[after_wildcard] < shape->count) {
            next = after_wildcard;
            at = starts[next] + 1;
        } else {
            return false;
        }
    }
}
