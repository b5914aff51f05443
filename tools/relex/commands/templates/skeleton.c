#include "commands/templates/skeleton.h"

#include <stdlib.h>

skeleton_list skeletons_new(uint32_t capacity)
{
    return (skeleton_list){.all = allocated(calloc(capacity + 1, sizeof(skeleton))),
                           .leaders = allocated(calloc(capacity + 1, sizeof(uint32_t)))};
}

void skeletons_free(skeleton_list *list)
{
    for (uint32_t i = 0; i < list->leader_count; i++)
        free(list->all[list->leaders[i]].words);
    free(list->all);
    free(list->leaders);
}

skeleton *skeletons_add(skeleton_list *list, const item_list *shape, const wording *words,
                        uint64_t lines)
{
    skeleton *self = &list->all[list->count];
    *self = (skeleton){allocated(calloc(words->count + 1, sizeof(placed_word))), words->count,
                       list->count, .lines = lines, .anchors = only(words->count) - 1};
    list->leaders[list->leader_count++] = list->count++;
    for (uint32_t i = 0; i < words->count; i++) {
        const item *word = &shape->items[words->items[i]];
        self->words[i] = bare(hash_bytes(word->text, word->size)) | words->places[i];
    }
    self->hash = hash_without(self, 0);

    /* A shape that is itself the result of a merge shows where words were dropped. */
    uint32_t gap = 0;
    for (uint32_t i = 0; i < shape->count; i++) {
        gap += gap < words->count && words->items[gap] == i;
        if (shape->items[i].sort == ITEM_VARIABLE && item_is(&shape->items[i], MERGED_KIND))
            self->opened |= only(gap);
    }
    return self;
}

word_set gaps_without(const skeleton *self, word_set dropped)
{
    word_set gaps = 0;
    for (uint32_t i = 0, left = 0; i <= self->count; left += !(dropped & only(i++)))
        if ((self->opened | dropped) & only(i))
            gaps |= only(left);
    return gaps;
}

uint64_t hash_without(const skeleton *self, word_set dropped)
{
    uint64_t hash = 0;
    for (uint32_t i = 0, left = 0; i < self->count; i++)
        if (!(dropped & only(i)))
            hash += word_at(self->words[i], left++);
    return hash;
}

/* `dropped` counts the members of `anchors` only. */
static word_set anchors_without(word_set anchors, word_set dropped)
{
    for (word_set rest = anchors; dropped != 0; dropped >>= 1, rest &= rest - 1)
        if (dropped & 1)
            anchors &= ~(rest & -rest);
    return anchors;
}

static void drop_doomed(skeleton *self)
{
    self->opened = gaps_without(self, self->doomed);
    self->hash = hash_without(self, self->doomed);
    uint32_t left = 0;
    for (uint32_t i = 0; i < self->count; i++)
        if (!(self->doomed & only(i)))
            self->words[left++] = self->words[i];
    self->count = left;
    self->doomed = 0;
}

/* Each word takes the less likely of its two places, whichever shape came first. */
static void absorb(skeleton *self, skeleton *other)
{
    for (uint32_t i = 0; i < self->count && i < other->count; i++)
        if (other->words[i] > self->words[i])
            self->words[i] = other->words[i];
    self->lines += other->lines;
    self->opened |= other->opened;
    other->leader = self->leader;
    free(other->words);
}

void skeletons_regroup(skeleton_list *list)
{
    skeleton *all = list->all;
    for (uint32_t i = 0; i < list->count; i++)
        all[i].anchors = anchors_without(all[i].anchors, all[all[i].leader].doomed);

    tally firsts = {0}; /* 1 more than the index of the first with each hash */
    uint32_t left = 0;
    for (uint32_t i = 0; i < list->leader_count; i++) {
        skeleton *next = &all[list->leaders[i]];
        if (next->doomed)
            drop_doomed(next);
        uint32_t *first = tally_at(&firsts, next->hash);
        if (*first > 0) {
            absorb(&all[*first - 1], next);
        } else {
            *first = next->leader + 1;
            list->leaders[left++] = next->leader;
        }
    }
    list->leader_count = left;
    tally_free(&firsts);

    for (uint32_t i = 0; i < list->count; i++)
        all[i].leader = all[all[i].leader].leader;
}
