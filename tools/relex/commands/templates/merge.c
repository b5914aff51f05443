#include "commands/templates/merge.h"

#include <stdlib.h>

#include "commands/templates/fold.h"
#include "commands/templates/group.h"

typedef struct builder {
    template_list list;
    tally by_text; /* 1 more than the index of each template */
    item_list general, shape, folded;
    buffer spelling;
} builder;

static void read_shape(item_list *out, const shape_count *entry, word_set anchors)
{
    items_read(out, entry->line.shape, entry->line.shape_size);
    if (anchors == 0)
        return;
    wording words;
    find_wording(out, &words);
    for (uint32_t i = 0; i < words.count; i++)
        out->items[words.items[i]].is_anchor = anchors & only(i);
}

static void fold_in_shape(builder *self)
{
    fold_items(&self->general, &self->shape, &self->folded);
    item_list old = self->general;
    self->general = self->folded;
    self->folded = old;
}

/* Shapes that are printed alike may differ in their forms, and so still need folding. */
static void fold_in_twin(builder *self, const log_template *twin)
{
    items_read(&self->shape, twin->marked, twin->marked_size);
    bool have_same_items = self->shape.count == self->general.count;
    for (size_t i = 0; i < self->general.count; i++)
        self->general.items[i].is_anchor = false;
    for (size_t i = 0; have_same_items && i < self->general.count; i++)
        if (is_stretch(&self->general.items[i]) && is_stretch(&self->shape.items[i]))
            self->general.items[i].is_anchor = self->shape.items[i].is_anchor = true;
    fold_in_shape(self);
}

/* Makes a template of `general`, or adds to the one that has its text. Returns the index. */
static uint32_t add_template(builder *self, const shape_count *first, uint64_t count)
{
    buffer *spelling = &self->spelling;
    spelling->size = 0;
    buffer_add_plain(spelling, &self->general);
    uint32_t text_size = (uint32_t)spelling->size;
    uint32_t *known = tally_at(&self->by_text, hash_bytes(spelling->bytes, text_size));
    if (*known == 0) {
        *known = ++self->list.count;
        self->list.all[*known - 1].first = first;
    }
    log_template *made = &self->list.all[*known - 1];
    if (made->marked)
        fold_in_twin(self, made);
    buffer_add_marked(spelling, &self->general);

    char *copy = memcpy(allocated(malloc(spelling->size)), spelling->bytes, spelling->size);
    free((void *)made->text);
    *made = (log_template){copy,
                           copy + text_size,
                           text_size,
                           (uint32_t)spelling->size - text_size,
                           made->count + count,
                           made->first};
    return *known - 1;
}

static void add_groups(builder *self, const shape_table *table)
{
    skeleton_list groups = group_shapes(table);
    uint32_t *next_member = allocated(calloc(groups.count + 1, sizeof *next_member));
    for (uint32_t i = groups.count; i-- > 0;) {
        uint32_t leader = groups.all[i].leader;
        if (leader != i) {
            next_member[i] = next_member[leader];
            next_member[leader] = i;
        }
    }
    for (uint32_t i = 0; i < groups.leader_count; i++) {
        uint32_t leader = groups.leaders[i];
        shape_count *first = table->entries[leader];
        read_shape(&self->general, first, groups.all[leader].anchors);
        for (uint32_t member = next_member[leader]; member != 0; member = next_member[member]) {
            read_shape(&self->shape, table->entries[member], groups.all[member].anchors);
            fold_in_shape(self);
        }
        first->group = add_template(self, first, groups.all[leader].lines);
    }
    for (uint32_t i = 0; i < groups.count; i++)
        table->entries[i]->group = table->entries[groups.all[i].leader]->group;
    free(next_member);
    skeletons_free(&groups);
}

static void add_each_shape(builder *self, const shape_table *table, shape_style style)
{
    for (size_t i = 0; i < table->count; i++) {
        shape_count *entry = table->entries[i];
        if (style == SHAPE_MARKED) {
            read_shape(&self->general, entry, 0);
            entry->group = add_template(self, entry, entry->count);
        } else {
            entry->group = self->list.count++;
            self->list.all[entry->group] =
                (log_template){entry->line.shape, .text_size = entry->line.shape_size,
                               .count = entry->count, .first = entry};
        }
    }
}

template_list templates_of(shape_table *table, shape_style style)
{
    builder self = {.list.all = allocated(calloc(table->count + 1, sizeof(log_template)))};
    shapes_sort_by_arrival(table);
    if (style == SHAPE_MASKED)
        add_groups(&self, table);
    else
        add_each_shape(&self, table, style);
    tally_free(&self.by_text);
    items_free(&self.general);
    items_free(&self.shape);
    items_free(&self.folded);
    buffer_free(&self.spelling);
    return self.list;
}

void templates_free(template_list *list)
{
    for (uint32_t i = 0; i < list->count; i++)
        if (list->all[i].marked)
            free((void *)list->all[i].text);
    free(list->all);
}

void condense_shapes(shape_table *table)
{
    template_list list = templates_of(table, SHAPE_MASKED);
    shape_table fewer = {.bound = UINT64_MAX, .forgotten_lines = table->forgotten_lines};
    for (const log_template *next = list.all; next < list.all + list.count; next++) {
        const shaped_line *first = &next->first->line;
        shaped_line line = {hash_bytes(next->marked, next->marked_size), next->marked,
                            first->example, next->marked_size, first->example_size};
        shapes_count(&fewer, &line, next->count);
    }
    fewer.bound = table->bound;
    fewer.condense = table->condense;
    templates_free(&list);
    shapes_free(table);
    *table = fewer;
}
