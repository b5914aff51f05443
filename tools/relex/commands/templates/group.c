#include "commands/templates/group.h"

#include <stdlib.h>

/* So many variants are no choice of wording, wherever they stand. */
enum { CROWD = 50 };

/* Fewer other words than this are weak evidence that two shapes are one message. */
enum { LEAST_CONTEXT = 2 };

static skeleton *leader_at(const skeleton_list *list, uint32_t index)
{
    return &list->all[list->leaders[index]];
}

/* ---- Rule 1: a variable in the word's place ---- */

/* A shape's outline is its signs and wording, with all values alike. Returns the outline's hash,
 * and gives for each word the hash that it would have with a value in the word's place, or 0 if a
 * value stands just before the word. Such a value may as well be the last of a list. */
static uint64_t outline_of(const item_list *shape, const wording *words, uint64_t *with_value)
{
    const uint64_t value = 0;
    uint64_t outline = 0;
    uint64_t previous = 1;
    for (uint32_t i = 0, word = 0, position = 0; i < shape->count; i++) {
        const item *next = &shape->items[i];
        if (next->sort == ITEM_BLANKS)
            continue;
        bool is_wording = word < words->count && words->items[word] == i;
        uint64_t part =
            is_wording || next->sort == ITEM_SIGN ? hash_bytes(next->text, next->size) : value;
        uint64_t term = hash_pair(part, position);
        if (is_wording)
            with_value[word++] = previous == value ? 0 : hash_pair(value, position) - term;
        outline += term;
        previous = part;
        position++;
    }
    for (uint32_t i = 0; i < words->count; i++)
        with_value[i] += with_value[i] != 0 ? outline : 0;
    return outline;
}

static skeleton_list make_skeletons(const shape_table *table)
{
    skeleton_list list = skeletons_new((uint32_t)table->count);
    tally outlines = {0};
    buffer wanted = {0}; /* the `with_value` of each word of each shape */
    item_list shape = {0};
    wording words;
    for (size_t i = 0; i < table->count; i++) {
        const shape_count *entry = table->entries[i];
        uint64_t with_value[MOST_WORDS] = {0};
        items_read(&shape, entry->line.shape, entry->line.shape_size);
        find_wording(&shape, &words);
        skeleton *added = skeletons_add(&list, &shape, &words, entry->count);
        uint64_t outline = outline_of(&shape, &words, with_value);
        if (words.count == 0) /* only its signs can tell it from others */
            added->hash = outline;
        *tally_at(&outlines, outline) = 1;
        buffer_add(&wanted, with_value, words.count * sizeof *with_value);
    }

    buffer_reserve(&wanted, 0);
    const uint64_t *outline = (void *)wanted.bytes;
    for (skeleton *self = list.all; self < list.all + list.count; self++) {
        for (uint32_t i = 0; i < self->count; i++, outline++)
            if (*outline != 0 && place_of_word(self->words[i]) < PLACE_NAME &&
                tally_get(&outlines, *outline))
                self->doomed |= only(i);
        if (self->count < LEAST_CONTEXT + (uint32_t)__builtin_popcountll(self->doomed))
            self->doomed = 0;
    }
    items_free(&shape);
    buffer_free(&wanted);
    tally_free(&outlines);
    skeletons_regroup(&list);
    return list;
}

/* ---- Rule 2: variants in one place ---- */

static uint32_t variants_needed(const skeleton *self, uint32_t position)
{
    static const uint32_t by_place[] = {[PLACE_INNER] = 3,
                                        [PLACE_LAST] = 4,
                                        [PLACE_FIRST] = 8,
                                        [PLACE_NAME] = CROWD,
                                        [PLACE_KEPT] = UINT32_MAX};
    word_place place = place_of_word(self->words[position]);
    if (self->count == 1)
        return UINT32_MAX;
    return by_place[self->count <= LEAST_CONTEXT && place < PLACE_FIRST ? PLACE_FIRST : place];
}

/* A group, while its words are left out one after another. */
typedef struct trial {
    skeleton *group;
    uint64_t rest;     /* the hash without the word at hand */
    uint32_t variants; /* of the best word so far */
} trial;

static uint64_t context_of(const trial *self, uint32_t position)
{
    return hash_pair(self->rest, place_of_word(self->group->words[position]));
}

/* Takes the trials of groups that have the gap at `position`, and leaves those that have the next.
 */
static uint32_t try_position(trial *trials, uint32_t count, uint32_t position)
{
    tally variants = {0};
    tally open_groups = {0};
    uint32_t left = 0;
    for (uint32_t i = 0; i < count; i++) {
        trial next = trials[i];
        const skeleton *group = next.group;
        if (group->opened & only(position))
            *tally_at(&open_groups, group->hash) = 1;
        if (position == group->count)
            continue;
        next.rest = position == 0 ? hash_without(group, only(0))
                                  : next.rest - word_at(group->words[position], position - 1) +
                                        word_at(group->words[position - 1], position - 1);
        ++*tally_at(&variants, context_of(&next, position));
        trials[left++] = next;
    }
    for (trial *next = trials; next < trials + left; next++) {
        uint32_t found = tally_get(&open_groups, next->rest)
                             ? CROWD
                             : tally_get(&variants, context_of(next, position));
        if (found >= variants_needed(next->group, position) && found > next->variants) {
            next->variants = found;
            next->group->doomed = only(position);
        }
    }
    tally_free(&variants);
    tally_free(&open_groups);
    return left;
}

static bool any_is_doomed(const skeleton_list *list)
{
    for (uint32_t i = 0; i < list->leader_count; i++)
        if (leader_at(list, i)->doomed)
            return true;
    return false;
}

/* In each round a group loses one word, the one with the most variants. */
static void join_variants(skeleton_list *list)
{
    enum { MOST_ROUNDS = 8 };
    trial *trials = allocated(calloc(list->leader_count + 1, sizeof *trials));
    for (int round = 0; round < MOST_ROUNDS; round++) {
        uint32_t count = list->leader_count;
        for (uint32_t i = 0; i < count; i++)
            trials[i] = (trial){.group = leader_at(list, i)};
        for (uint32_t position = 0; count > 0; position++)
            count = try_position(trials, count, position);
        if (!any_is_doomed(list))
            break;
        skeletons_regroup(list);
    }
    free(trials);
}

/* ---- Rule 3: rare words in several places ---- */

enum { MOST_GUESSES = 3, SCATTERED_VARIANTS = 20 };

/* That these words of a group are its variables. */
typedef struct guess {
    word_set words;
    uint64_t context; /* of the other words, and the gaps */
    uint32_t variants_needed;
} guess;

/* Rare words that stand side by side, or are most of a line, are likely to be a message after its
 * header. They are taken for variables only if they were never seen again. */
static uint32_t guess_needs(const skeleton *self, word_set words, uint32_t frequency)
{
    uint32_t count = (uint32_t)__builtin_popcountll(words);
    if (count < 2 || count == self->count)
        return 0;
    if (!(words & words >> 1) && 2 * count <= self->count)
        return SCATTERED_VARIANTS;
    return frequency == 1 && self->lines == 1 ? CROWD : 0;
}

/* The first guess has the rarest words, and each later one the next rarest too. */
static void make_guesses(const skeleton *self, const tally *frequencies, guess *guesses)
{
    uint32_t frequency[MOST_WORDS];
    for (uint32_t i = 0; i < self->count; i++)
        frequency[i] = place_of_word(self->words[i]) < PLACE_NAME
                           ? tally_get(frequencies, bare(self->words[i]))
                           : UINT32_MAX;
    word_set words = 0;
    for (guess *next = guesses; next < guesses + MOST_GUESSES; next++) {
        uint32_t least = UINT32_MAX;
        for (uint32_t i = 0; i < self->count; i++)
            if (!(words & only(i)) && frequency[i] < least)
                least = frequency[i];
        if (least == UINT32_MAX)
            return;
        for (uint32_t i = 0; i < self->count; i++)
            words |= frequency[i] == least ? only(i) : 0;
        uint32_t needed = guess_needs(self, words, least);
        if (needed > 0)
            *next = (guess){words, hash_pair(hash_without(self, words), gaps_without(self, words)),
                            needed};
    }
}

static void drop_rare_words(skeleton_list *list)
{
    tally frequencies = {0}; /* how often each word stands in a skeleton */
    for (uint32_t i = 0; i < list->leader_count; i++)
        for (uint32_t word = 0; word < leader_at(list, i)->count; word++)
            ++*tally_at(&frequencies, bare(leader_at(list, i)->words[word]));

    tally variants = {0};
    guess(*guesses)[MOST_GUESSES] = allocated(calloc(list->leader_count + 1, sizeof *guesses));
    for (uint32_t i = 0; i < list->leader_count; i++) {
        const skeleton *group = leader_at(list, i);
        make_guesses(group, &frequencies, guesses[i]);
        for (const guess *next = guesses[i]; next < guesses[i] + MOST_GUESSES; next++)
            if (next->words)
                ++*tally_at(&variants, next->context);
        if (group->opened)
            *tally_at(&variants, hash_pair(group->hash, group->opened)) += CROWD;
    }
    for (uint32_t i = 0; i < list->leader_count; i++)
        for (const guess *next = guesses[i]; next < guesses[i] + MOST_GUESSES; next++)
            if (next->words && !leader_at(list, i)->doomed &&
                tally_get(&variants, next->context) >= next->variants_needed)
                leader_at(list, i)->doomed = next->words;
    free(guesses);
    tally_free(&variants);
    tally_free(&frequencies);
}

skeleton_list group_shapes(const shape_table *table)
{
    skeleton_list list = make_skeletons(table);
    join_variants(&list);
    drop_rare_words(&list);
    if (any_is_doomed(&list)) {
        skeletons_regroup(&list);
        join_variants(&list);
    }
    return list;
}
