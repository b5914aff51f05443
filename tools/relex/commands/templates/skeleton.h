/* Groups of shapes, each known by its skeleton: the words of its wording that are not variable.
 *
 * Signs, blanks and variables are no part of a skeleton, so shapes that differ only in those are
 * one group from the start. Groups are joined by dropping words until their skeletons are equal. */
#ifndef RELEX_TOOL_TEMPLATES_SKELETON_H
#define RELEX_TOOL_TEMPLATES_SKELETON_H

#include "commands/templates/hash.h"
#include "commands/templates/wording.h"

/* Bit i stands for word i, or for the gap before it. */
typedef uint64_t word_set;

static inline word_set only(uint32_t index)
{
    return (word_set)1 << index;
}

/* A word's hash, with its word_place in the lowest bits. */
typedef uint64_t placed_word;

enum { PLACE_BITS = 7 };

static inline uint64_t bare(placed_word word)
{
    return word & ~(uint64_t)PLACE_BITS;
}

static inline word_place place_of_word(placed_word word)
{
    return (word_place)(word & PLACE_BITS);
}

/* A skeleton's hash is the sum of these, so it is quick to find for one with a word left out. */
static inline uint64_t word_at(placed_word word, uint32_t position)
{
    return hash_pair(bare(word), position);
}

/* There is one for each shape. Of one that does not lead its group, only `leader` and `anchors`
 * still count. */
typedef struct skeleton {
    placed_word *words;
    uint32_t count;
    uint32_t leader; /* the index of the group's first shape */
    uint64_t hash;
    uint64_t lines;
    word_set anchors; /* the words of the shape's own wording that are left */
    word_set opened;  /* the gaps from which a word was dropped */
    word_set doomed;  /* the words to drop next */
} skeleton;

typedef struct skeleton_list {
    skeleton *all;
    uint32_t count;
    uint32_t *leaders; /* their indices, in rising order */
    uint32_t leader_count;
} skeleton_list;

/* Adds a group of one shape. `list` has room for it. */
skeleton *skeletons_add(skeleton_list *list, const item_list *shape, const wording *words,
                        uint64_t lines);

/* The gaps that would be open, and the hash, if the skeleton lost these words. */
word_set gaps_without(const skeleton *self, word_set dropped);
uint64_t hash_without(const skeleton *self, word_set dropped);

/* Drops the doomed words, and joins the groups that are then equal. */
void skeletons_regroup(skeleton_list *list);

skeleton_list skeletons_new(uint32_t capacity);
void skeletons_free(skeleton_list *list);

#endif
