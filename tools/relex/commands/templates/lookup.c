#include "commands/templates/lookup.h"

#include <stdlib.h>

#include "commands/templates/fold.h"

/* The key of templates that have no word. */
enum { NO_WORD = 0 };

static uint64_t key_of(const item *word)
{
    return hash_bytes(word->text, word->size);
}

static const item_list *items_of(template_index *self, const log_template *general)
{
    items_read(&self->candidate, general->marked, general->marked_size);
    return &self->candidate;
}

static uint64_t rarest_word(const item_list *list, const tally *frequencies)
{
    uint64_t rarest = NO_WORD;
    uint32_t least = UINT32_MAX;
    for (const item *next = list->items; next < list->items + list->count; next++) {
        if (next->sort == ITEM_WORD && tally_get(frequencies, key_of(next)) < least) {
            rarest = key_of(next);
            least = tally_get(frequencies, rarest);
        }
    }
    return rarest;
}

static void file_templates(template_index *self)
{
    const template_list *templates = self->templates;
    tally frequencies = {0};
    for (uint32_t i = 0; i < templates->count; i++) {
        const item_list *list = items_of(self, &templates->all[i]);
        for (const item *next = list->items; next < list->items + list->count; next++)
            if (next->sort == ITEM_WORD)
                ++*tally_at(&frequencies, key_of(next));
    }
    self->next_with_word = allocated(calloc(templates->count + 1, sizeof(uint32_t)));
    for (uint32_t i = templates->count; i-- > 0;) {
        uint64_t key = rarest_word(items_of(self, &templates->all[i]), &frequencies);
        uint32_t *first = tally_at(&self->first_with_word, key);
        self->next_with_word[i] = *first;
        *first = i + 1;
    }
    tally_free(&frequencies);
}

static const log_template *best_with_word(template_index *self, uint64_t key,
                                          const item_list *shape, const log_template *best)
{
    enum { MOST_TRIED = 64 }; /* so that no input makes each line try every template */
    uint32_t next = tally_get(&self->first_with_word, key);
    for (int tried = 0; next != 0 && tried < MOST_TRIED;
         tried++, next = self->next_with_word[next - 1]) {
        const log_template *general = &self->templates->all[next - 1];
        if (best && general->text_size <= best->text_size)
            continue;
        const item_list *list = items_of(self, general);
        void *starts = buffer_reserve(&self->starts, (list->count + 1) * sizeof(uint32_t));
        if (align_items(list, shape, starts))
            best = general;
    }
    return best;
}

const log_template *find_template(template_index *index, const char *shape, uint32_t size,
                                  const item_list *items)
{
    shaped_line line = {hash_bytes(shape, size), shape, .shape_size = size};
    const shape_count *entry = shapes_find(index->table, &line);
    if (entry)
        return &index->templates->all[entry->group];

    if (!index->next_with_word)
        file_templates(index);
    const log_template *best = NULL;
    for (size_t i = 0; i < items->count; i++)
        if (items->items[i].sort == ITEM_WORD)
            best = best_with_word(index, key_of(&items->items[i]), items, best);
    return best ? best : best_with_word(index, NO_WORD, items, NULL);
}

void template_index_free(template_index *index)
{
    tally_free(&index->first_with_word);
    free(index->next_with_word);
    items_free(&index->candidate);
    buffer_free(&index->starts);
}
