#include "commands/templates/fold.h"

/* The items between two anchors. */
typedef struct gap {
    const item *items;
    size_t count;
} gap;

static bool correspond(const item *a, const item *b)
{
    if (a->sort == ITEM_SIGN)
        return same_text(a, b);
    return a->sort == ITEM_BLANKS ? b->sort == ITEM_BLANKS : is_value(a) && is_value(b);
}

static item variable_of(const char *kind, value_form form)
{
    return (item){kind, (uint32_t)strlen(kind), ITEM_VARIABLE, .form = (char)form};
}

static value_form form_of_item(const item *value)
{
    return value->sort == ITEM_WORD ? form_of(value->text, value->size) : (value_form)value->form;
}

static bool stands_for_word(const item *self)
{
    return self->sort == ITEM_WORD || item_is(self, MERGED_KIND);
}

/* The narrowest item that covers two that correspond. */
static item cover(const item *a, const item *b)
{
    bool same = same_text(a, b);
    if (same && a->form == b->form)
        return *a;
    if (a->sort == ITEM_BLANKS)
        return (item){" ", 1, ITEM_BLANKS, .form = FORM_BLANKS};
    value_form form = common_form(form_of_item(a), form_of_item(b));
    if (same)
        return (item){a->text, a->size, ITEM_VARIABLE, .form = (char)form};
    return variable_of(stands_for_word(a) || stands_for_word(b) ? MERGED_KIND : NO_KIND, form);
}

static const item *from_end(gap self, size_t distance)
{
    return &self.items[self.count - 1 - distance];
}

/* A stretch reads better with no value next to it, and where it is never empty: so a list of one
 * value and a list of three become <*>, and not <*><*>. */
static void widen_stretch(gap a, gap b, size_t *head, size_t *tail)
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

static const char *kind_of_stretch(gap self, size_t head, size_t tail, const char *kind)
{
    for (size_t i = head; i < self.count - tail; i++)
        if (stands_for_word(&self.items[i]))
            return MERGED_KIND;
    return kind;
}

static void fold_gap(gap a, gap b, item_list *out)
{
    size_t shorter = a.count < b.count ? a.count : b.count;
    size_t tail = 0;
    size_t head = 0;
    while (tail < shorter && correspond(from_end(a, tail), from_end(b, tail)))
        tail++;
    while (head + tail < shorter && correspond(&a.items[head], &b.items[head]))
        head++;
    bool needs_stretch = tail < a.count || tail < b.count;
    bool has_stretch = head + 1 + tail == a.count && is_stretch(&a.items[head]);
    if (needs_stretch && !has_stretch)
        widen_stretch(a, b, &head, &tail);

    for (size_t i = 0; i < head; i++)
        items_add(out, cover(&a.items[i], &b.items[i]));
    if (needs_stretch) {
        const char *kind = kind_of_stretch(a, head, tail, kind_of_stretch(b, head, tail, NO_KIND));
        items_add(out, variable_of(kind, FORM_STRETCH));
    }
    while (tail-- > 0)
        items_add(out, cover(from_end(a, tail), from_end(b, tail)));
}

static gap gap_at(const item_list *list, size_t start)
{
    size_t end = start;
    while (end < list->count && !list->items[end].is_anchor)
        end++;
    return (gap){list->items + start, end - start};
}

void fold_items(const item_list *general, const item_list *shape, item_list *out)
{
    out->count = 0;
    for (size_t in_general = 0, in_shape = 0;; in_general++, in_shape++) {
        gap a = gap_at(general, in_general);
        gap b = gap_at(shape, in_shape);
        fold_gap(a, b, out);
        in_general += a.count;
        in_shape += b.count;
        if (in_general == general->count || in_shape == shape->count)
            return;
        items_add(out, general->items[in_general]);
    }
}

static bool covers(const item *general, const item *particular)
{
    if (general->sort != ITEM_VARIABLE)
        return general->form == FORM_BLANKS ? particular->sort == ITEM_BLANKS
                                            : same_text(general, particular);
    return general->text[0] == NO_KIND[0] ? is_value(particular) : same_text(general, particular);
}

/* After a mismatch, only the last stretch has to grow: the earlier ones could gain nothing. */
bool align_items(const item_list *general, const item_list *shape, uint32_t *starts)
{
    uint32_t next = 0;
    uint32_t at = 0;
    uint32_t after_stretch = 0;
    for (;;) {
        starts[next] = at;
        if (next == general->count && at == shape->count)
            return true;
        if (next < general->count && is_stretch(&general->items[next])) {
            after_stretch = ++next;
        } else if (next < general->count && at < shape->count &&
                   covers(&general->items[next], &shape->items[at])) {
            next++;
            at++;
        } else if (after_stretch > 0 && starts[after_stretch] < shape->count) {
            next = after_stretch;
            at = starts[next] + 1;
        } else {
            return false;
        }
    }
}
