#include "logs/templates/merge.h"

#include <stdlib.h>

typedef struct builder {
    rx_template_list *list;
    rx_shape_table *table;
    rx_map by_text; /* 1 more than the index of each template */
    rx_shape_items general, shape, widened;
    rx_text spelling;
} builder;

/* Widens `general` until it covers `shape`. */
static bool widen(builder *self)
{
    if (!rx_items_generalize(&self->general, &self->shape, &self->widened))
        return false;
    rx_shape_items old = self->general;
    self->general = self->widened;
    self->widened = old;
    return true;
}

/* Templates that are printed alike may still differ in the forms of their variables. */
static bool widen_for_twin(builder *self, const rx_template *twin)
{
    if (!rx_items_read(&self->shape, twin->marked, twin->marked_size))
        return false;
    for (size_t i = 0; i < self->general.count; i++) {
        rx_shape_item *item = &self->general.items[i];
        item->is_anchor = self->shape.count == self->general.count &&
                          item->form == RX_VALUE_WILDCARD &&
                          self->shape.items[i].form == RX_VALUE_WILDCARD;
        if (item->is_anchor)
            self->shape.items[i].is_anchor = true;
    }
    return widen(self);
}

/* Makes a template of `general`, unless one has its text, and puts the shape `first` into it. */
static bool add_template(builder *self, rx_shape *first)
{
    rx_text *spelling = &self->spelling;
    rx_text_truncate(spelling, 0);
    rx_items_spell_plain(&self->general, spelling);
    size_t size = spelling->size;
    uint32_t *known =
        rx_map_at(&self->by_text, rx_hash(&self->table->key, rx_text_string(spelling), size));
    if (*known == 0)
        *known = (uint32_t)++self->list->count;
    first->template_index = *known - 1;
    rx_template *made = &self->list->all[first->template_index];
    if (made->marked && !widen_for_twin(self, made))
        return false;
    rx_items_spell_marked(&self->general, spelling);
    char *copy = rx_arena_copy(&self->list->arena, rx_text_string(spelling), spelling->size);
    if (copy)
        *made =
            (rx_template){{copy, .size = size}, copy + size, .marked_size = spelling->size - size};
    return copy && !spelling->failed && !self->by_text.failed;
}

static bool add_groups(builder *self)
{
    rx_shape *shapes = self->table->shapes.items;
    uint32_t count = (uint32_t)self->table->shapes.count;
    rx_membership *members = calloc(count + 1, sizeof *members);
    uint32_t *next_member = calloc(count + 1, sizeof *next_member);
    bool ok = members && next_member && rx_group_shapes(self->table, members);
    for (uint32_t i = count; ok && i-- > 0;) {
        if (members[i].leader != i) {
            next_member[i] = next_member[members[i].leader];
            next_member[members[i].leader] = i;
        }
    }

    for (uint32_t i = 0; ok && i < count; i++) {
        if (members[i].leader != i) {
            shapes[i].template_index = shapes[members[i].leader].template_index;
            continue;
        }
        ok = rx_read_anchored(&shapes[i], members[i].anchors, &self->general);
        for (uint32_t next = next_member[i]; ok && next != 0; next = next_member[next])
            ok =
                rx_read_anchored(&shapes[next], members[next].anchors, &self->shape) && widen(self);
        ok = ok && add_template(self, &shapes[i]);
    }
    free(members);
    free(next_member);
    return ok;
}

static bool add_each_shape(builder *self, rx_shape_style style)
{
    for (size_t i = 0; i < self->table->shapes.count; i++) {
        rx_shape *shape = &self->table->shapes.items[i];
        if (style == RX_SHAPE_PLAIN) {
            shape->template_index = (uint32_t)self->list->count++;
            self->list->all[i].shown =
                (relex_template){shape->shown.text, .size = shape->shown.size};
        } else if (!rx_items_read(&self->general, shape->shown.text, shape->shown.size) ||
                   !add_template(self, shape)) {
            return false;
        }
    }
    return true;
}

bool rx_template_list_make(rx_template_list *list, rx_shape_table *table, rx_shape_style style)
{
    builder self = {list, .table = table};
    list->all = calloc(table->shapes.count + 1, sizeof *list->all);
    bool ok = list->all &&
              (style == RX_SHAPE_MASKED ? add_groups(&self) : add_each_shape(&self, style)) &&
              (list->ranked = RX_NEW(&list->arena, const rx_template *, list->count + 1));
    rx_map_clear(&self.by_text);
    free(self.general.items);
    free(self.shape.items);
    free(self.widened.items);
    rx_text_free(&self.spelling);
    if (!ok)
        return false;

    /* Backwards, so that each template ends with the example of its first shape. */
    for (size_t i = table->shapes.count; i-- > 0;) {
        const rx_shape *shape = &table->shapes.items[i];
        relex_template *shown = &list->all[shape->template_index].shown;
        shown->count += shape->shown.count;
        shown->example = shape->shown.example;
        shown->example_size = shape->shown.example_size;
    }
    for (size_t i = 0; i < list->count; i++)
        list->ranked[i] = &list->all[i];
    qsort((void *)list->ranked, list->count, sizeof(rx_template *), rx_compare_by_count);
    return true;
}

void rx_template_list_free(rx_template_list *list)
{
    free(list->all);
    rx_arena_free(&list->arena);
    rx_map_clear(&list->first_with_word);
    free(list->candidate.items);
    free(list->starts.items);
    *list = (rx_template_list){0};
}

bool rx_shapes_condense(rx_shape_table *table)
{
    rx_template_list list = {0};
    rx_shape_table fewer = {table->key, .bound = table->bound};
    bool ok = rx_template_list_make(&list, table, RX_SHAPE_MASKED);
    for (size_t i = 0; ok && i < list.count; i++) {
        const rx_template *next = &list.all[i];
        rx_shape shape = {next->shown,
                          .hash = rx_hash(&table->key, next->marked, next->marked_size)};
        shape.shown.text = next->marked;
        shape.shown.size = next->marked_size;
        ok = rx_shapes_add(&fewer, &shape);
    }
    rx_template_list_free(&list);
    rx_shapes_free(table);
    *table = fewer;
    return ok;
}

/* ---- The template of a shape that is not in the table ---- */

static bool read_candidate(rx_template_list *list, size_t index)
{
    return rx_items_read(&list->candidate, list->all[index].marked, list->all[index].marked_size) &&
           RX_RESERVE(&list->starts, list->candidate.count + 1);
}

/* Templates that have no word are filed under this. */
enum { NO_WORD = 0 };

static bool file_templates(rx_template_list *list, const rx_shape_table *table)
{
    rx_map filed = {0}; /* how many are under each word */
    size_t i = 0;
    for (; i < list->count && read_candidate(list, i); i++) {
        uint64_t best = NO_WORD;
        for (size_t at = 0; at < list->candidate.count; at++) {
            const rx_shape_item *item = &list->candidate.items[at];
            uint64_t word = rx_hash(&table->key, item->text, item->size);
            if (item->sort == RX_ITEM_WORD &&
                (best == NO_WORD || rx_map_get(&filed, word) <= rx_map_get(&filed, best)))
                best = word;
        }
        ++*rx_map_at(&filed, best);
        list->all[i].next_with_word = rx_map_get(&list->first_with_word, best);
        *rx_map_at(&list->first_with_word, best) = (uint32_t)i + 1;
    }
    rx_map_clear(&filed);
    return i == list->count && !list->first_with_word.failed;
}

static bool try_word(rx_template_list *list, uint64_t word, const rx_shape_items *shape,
                     rx_template **best)
{
    enum { MOST_TRIED = 64 }; /* so that no input makes each line try every template */
    uint32_t next = rx_map_get(&list->first_with_word, word);
    for (int tried = 0; next != 0 && tried < MOST_TRIED; tried++) {
        rx_template *general = &list->all[next - 1];
        bool is_longer = !*best || general->shown.size > (*best)->shown.size;
        if (is_longer && !read_candidate(list, next - 1))
            return false;
        if (is_longer && rx_items_align(&list->candidate, shape, list->starts.items))
            *best = general;
        next = general->next_with_word;
    }
    return true;
}

bool rx_template_list_find(rx_template_list *list, const rx_shape_table *table, uint64_t hash,
                           const rx_shape_items *items, rx_template **found)
{
    const rx_shape *shape = rx_shapes_find(table, hash);
    *found = shape ? &list->all[shape->template_index] : NULL;
    if (shape || !items)
        return true;
    bool ok = list->first_with_word.count > 0 || file_templates(list, table);
    for (const rx_shape_item *at = items->items; ok && at < items->items + items->count; at++)
        if (at->sort == RX_ITEM_WORD)
            ok = try_word(list, rx_hash(&table->key, at->text, at->size), items, found);
    return ok && (*found || try_word(list, NO_WORD, items, found));
}
