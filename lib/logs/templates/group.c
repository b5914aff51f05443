/* Decides which shapes come from one message.
 *
 * A group is known by its key words alone, so shapes that differ only in signs, blanks and
 * variables are one group from the start. Groups are joined by dropping words until the rest are
 * equal. Digits and kinds have told most variables already; four rules find those that are plain
 * words, such as the names of users. A word is dropped if
 *
 *  1. another shape is the same but for a variable in its place;
 *  2. several groups are the same but for the word in its place, unless they look like a choice of
 *     meanings, such as Started, Paused and Stopped;
 *  3. it is among the rarest of its group, and many groups are the same but for such words; or
 *  4. it is part of an odd value, such as LOCAL(0), where a far more frequent group has a variable.
 *
 * Each rule is a few passes of hashing: no two shapes are ever compared. */
#include <stdlib.h>

#include "logs/templates/merge.h"

enum {
    FEW_VARIANTS = 10,  /* fewer than this may be a choice of meanings */
    MANY_VARIANTS = 50, /* so many are a variable, wherever they stand */
    OFTEN = 5,          /* the lines from which a variant is no accident */
    ODD_RATIO = 10,     /* a group is odd beside one with so many times its lines */
    LEAST_CONTEXT = 2   /* fewer other words are weak evidence that two shapes are one message */
};

/* The hash of a sequence is a polynomial in this number, of the keyed hashes of its parts. */
#define BASE UINT64_C(0x9E3779B97F4A7C15)

/* There is one for each shape, but only that of a group's first shape, its leader, stays in use. */
typedef struct group {
    uint64_t *words; /* the hash of each, with its traits in the lowest bits */
    uint32_t count;
    uint64_t hash; /* of the words; of the outline if the shape has no key word */
    uint64_t lines;
    rx_word_set open_gaps; /* those from which a word was dropped */
    rx_word_set to_drop;
    uint32_t evidence; /* the variants that speak for `to_drop` */
} group;

/* The hash of an outline's items before this one, and the factor that those from it on apply. */
typedef struct outline_part {
    uint64_t prefix, factor;
} outline_part;

typedef struct grouper {
    const rx_shape_table *table;
    const rx_hash_key *key;
    rx_membership *members;
    group *groups;
    uint32_t *leaders; /* their indices, in rising order */
    uint32_t leader_count;
    rx_arena arena;
    rx_map map, open_groups, frequencies; /* each is filled by one pass, for the next */
    RX_ARRAY(struct variants) variants;
    RX_ARRAY(struct guess) guesses;

    /* The shape that was last read */
    rx_shape_items shape;

    RX_ARRAY(outline_part) outline;
} grouper;

/* ---- Groups ---- */

static rx_word_set only(uint32_t index)
{
    return (rx_word_set)1 << index;
}

static unsigned place_of(uint64_t word)
{
    return word & RX_PLACE_MASK;
}

static group *leader_at(const grouper *self, uint32_t index)
{
    return &self->groups[self->leaders[index]];
}

static uint64_t hash_without(const group *of, rx_word_set dropped)
{
    uint64_t hash = 0;
    for (uint32_t i = 0; i < of->count; i++)
        if (!(dropped & only(i)))
            hash = hash * BASE + (of->words[i] >> RX_TRAIT_BITS);
    return hash;
}

static rx_word_set gaps_without(const group *of, rx_word_set dropped)
{
    rx_word_set gaps = 0;
    for (uint32_t i = 0, left = 0; i <= of->count; left += !(dropped & only(i++)))
        if ((of->open_gaps | dropped) & only(i))
            gaps |= only(left);
    return gaps;
}

/* `dropped` counts the members of `anchors` only. */
static rx_word_set anchors_without(rx_word_set anchors, rx_word_set dropped)
{
    for (rx_word_set rest = anchors; dropped != 0; dropped >>= 1, rest &= rest - 1)
        if (dropped & 1)
            anchors &= ~(rest & -rest);
    return anchors;
}

static void drop_words(group *from)
{
    from->open_gaps = gaps_without(from, from->to_drop);
    from->hash = hash_without(from, from->to_drop);
    uint32_t left = 0;
    for (uint32_t i = 0; i < from->count; i++)
        if (!(from->to_drop & only(i)))
            from->words[left++] = from->words[i];
    from->count = left;
    from->to_drop = from->evidence = 0;
}

/* The words keep the traits that they have in more lines, so that one odd line changes none. */
static void absorb(group *into, const group *other)
{
    if (other->lines > into->lines && other->count == into->count)
        into->words = other->words;
    into->lines += other->lines;
    into->open_gaps |= other->open_gaps;
}

/* Drops the words that a rule has chosen, and joins the groups that are then equal. */
static void regroup(grouper *self)
{
    rx_membership *end = self->members + self->table->shapes.count;
    for (rx_membership *member = self->members; member < end; member++)
        member->anchors = anchors_without(member->anchors, self->groups[member->leader].to_drop);

    uint32_t left = 0;
    rx_map_clear(&self->map); /* 1 more than the index of the first group with each hash */
    for (uint32_t i = 0; i < self->leader_count; i++) {
        uint32_t index = self->leaders[i];
        group *next = &self->groups[index];
        if (next->to_drop)
            drop_words(next);
        uint32_t *first = rx_map_at(&self->map, next->hash);
        if (*first > 0) {
            absorb(&self->groups[*first - 1], next);
            self->members[index].leader = *first - 1;
        } else {
            *first = index + 1;
            self->leaders[left++] = index;
        }
    }
    self->leader_count = left;
    rx_map_clear(&self->map);
    for (rx_membership *member = self->members; member < end; member++)
        member->leader = self->members[member->leader].leader;
}

/* Returns whether there was any word to drop. */
static bool regroup_if_needed(grouper *self)
{
    bool is_needed = false;
    for (uint32_t i = 0; i < self->leader_count; i++)
        is_needed |= leader_at(self, i)->to_drop != 0;
    if (is_needed)
        regroup(self);
    return is_needed;
}

/* ---- Outlines ----
 *
 * A shape's outline is its signs and anchors in their order, with all values alike. In its hash a
 * value counts as 0, so any run of items can be replaced by one at once. */

static bool read_outline(grouper *self, uint32_t index, rx_word_set anchors)
{
    if (!rx_read_anchored(&self->table->shapes.items[index], anchors, &self->shape) ||
        !RX_RESERVE(&self->outline, self->shape.count + 1))
        return false;
    const rx_shape_item *items = self->shape.items;
    outline_part *parts = self->outline.items;
    parts[0].prefix = rx_hash(self->key, "", 0);
    for (size_t i = 0; i < self->shape.count; i++) {
        parts[i + 1].prefix = parts[i].prefix * (items[i].sort == RX_ITEM_BLANKS ? 1 : BASE);
        if (items[i].is_anchor || items[i].sort == RX_ITEM_SIGN)
            parts[i + 1].prefix += rx_hash(self->key, items[i].text, items[i].size);
    }
    parts[self->shape.count].factor = 1;
    for (size_t i = self->shape.count; i-- > 0;)
        parts[i].factor = parts[i + 1].factor * (items[i].sort == RX_ITEM_BLANKS ? 1 : BASE);
    return true;
}

static uint64_t outline_hash(const grouper *self)
{
    return self->outline.items[self->shape.count].prefix;
}

/* The hash with one value in place of the items from `start` up to `end`. */
static uint64_t outline_with_value(const grouper *self, size_t start, size_t end)
{
    const outline_part *parts = self->outline.items;
    return outline_hash(self) +
           (parts[start].prefix * BASE - parts[end].prefix) * parts[end].factor;
}

/* ---- Rule 1: a variable in the word's place ---- */

/* Makes a group of one shape. For each word, `wanted` gets the outline that would show it to be a
 * variable, or 0. A word just after a value is spared, since that value may be the last of a list.
 * So is an event, lest one line with a number in its place join several meanings. */
static bool start_group(grouper *self, uint32_t index, uint64_t *wanted)
{
    uint64_t words[RX_MOST_WORDS] = {0};
    group *made = &self->groups[index];
    *made = (group){.lines = self->table->shapes.items[index].shown.count};
    bool follows_value = false;
    for (size_t i = 0; i < self->shape.count; i++) {
        const rx_shape_item *item = &self->shape.items[i];
        if (item->is_anchor) {
            uint64_t word = rx_hash(self->key, item->text, item->size) << RX_TRAIT_BITS |
                            rx_word_traits(&self->shape, i);
            bool is_spared =
                follows_value || place_of(word) >= RX_PLACE_KEY || (word & RX_WORD_IS_EVENT);
            wanted[made->count] = !is_spared ? outline_with_value(self, i, i + 1) : 0;
            words[made->count++] = word;
        } else if (item->sort == RX_ITEM_VARIABLE && rx_item_is(item, RX_MERGED_KIND)) {
            made->open_gaps |= only(made->count); /* the shape is the result of an earlier merge */
        }
        if (item->sort != RX_ITEM_BLANKS)
            follows_value = !item->is_anchor && item->sort != RX_ITEM_SIGN;
    }
    if (!(made->words = rx_arena_copy(&self->arena, words, made->count * sizeof *words)))
        return false;
    made->hash = made->count > 0 ? hash_without(made, 0) : outline_hash(self);
    self->members[index] = (rx_membership){index, only(made->count) - 1};
    self->leaders[self->leader_count++] = index;
    *rx_map_at(&self->map, outline_hash(self)) = 1;
    return true;
}

static bool start_groups(grouper *self)
{
    RX_ARRAY(uint64_t) wanted = {0};
    bool ok = RX_RESERVE(&wanted, 1);
    for (uint32_t i = 0; ok && i < self->table->shapes.count; i++) {
        ok = read_outline(self, i, UINT64_MAX) &&
             RX_RESERVE(&wanted, wanted.count + RX_MOST_WORDS) &&
             start_group(self, i, wanted.items + wanted.count);
        wanted.count += self->groups[i].count;
    }
    const uint64_t *outline = wanted.items;
    for (group *next = self->groups; ok && next < self->groups + self->leader_count; next++) {
        for (uint32_t i = 0; i < next->count; i++, outline++)
            if (*outline != 0 && rx_map_get(&self->map, *outline))
                next->to_drop |= only(i);
        if (next->count < LEAST_CONTEXT + (uint32_t)__builtin_popcountll(next->to_drop))
            next->to_drop = 0;
    }
    free(wanted.items);
    if (ok)
        regroup(self);
    return ok;
}

/* ---- Rules 2 and 3: variants ---- */

/* A guess that some words of a group are its variables. */
typedef struct guess {
    group *group;
    rx_word_set words;
    uint64_t context;  /* the hash of the other words and of the place, which variants share */
    uint32_t needed;   /* by rule 3; 0 for rule 2 */
    uint32_t variants; /* the index of the tally for this context */
    bool is_open;      /* another group has variables in this place already */
} guess;

typedef struct variants {
    uint32_t count;
    uint32_t events;            /* the words with RX_WORD_IS_EVENT */
    uint32_t meanings;          /* those, and the frequent words that are not announced as values */
    uint64_t lines, most_lines; /* of all, and of the most frequent */
} variants;

static uint64_t first_word_of(const guess *made)
{
    return made->group->words[__builtin_ctzll(made->words)];
}

/* Rule 2. */
static bool is_one_variable(const guess *made, const variants *found)
{
    static const uint32_t needed[] = {
        [RX_PLACE_INNER] = 3, [RX_PLACE_LAST] = 4, [RX_PLACE_FIRST] = 8};
    uint64_t word = first_word_of(made);
    unsigned place = place_of(word);
    if (found->count >= MANY_VARIANTS || place == RX_PLACE_KEY)
        return found->count >= MANY_VARIANTS;
    if (found->events >= 2 && 2 * found->events > found->count)
        return false;
    if (made->is_open || (found->count < FEW_VARIANTS && found->meanings >= 2))
        return made->is_open;
    if (made->group->count <= LEAST_CONTEXT)
        return found->count >= needed[RX_PLACE_FIRST];
    /* Where a value is announced, even one odd line shows that the usual word is one. */
    uint64_t others = found->lines - found->most_lines;
    bool is_announced =
        (word & RX_WORD_IS_NAMED) || ((word & RX_WORD_IS_OBJECT) && place == RX_PLACE_INNER);
    bool has_odd_value = others > 0 && others < OFTEN && others <= found->most_lines / ODD_RATIO;
    return (is_announced && has_odd_value && found->events == 0) || found->count >= needed[place];
}

/* Counts the variants of each guess. Of those that hold, a group takes the one with the most. */
static bool judge_guesses(grouper *self)
{
    guess *end = self->guesses.items + self->guesses.count;
    self->variants.count = 0;
    for (guess *next = self->guesses.items; next < end; next++) {
        uint32_t *known = rx_map_at(&self->map, next->context);
        if (*known == 0 && !RX_PUSH(&self->variants, (variants){0}))
            return false;
        *known = *known ? *known : (uint32_t)self->variants.count;
        next->variants = *known - 1;
        variants *found = &self->variants.items[next->variants];
        uint64_t word = first_word_of(next);
        bool is_announced = word & (RX_WORD_IS_NAMED | RX_WORD_IS_OBJECT);
        found->count++;
        found->events += (word & RX_WORD_IS_EVENT) != 0;
        found->meanings +=
            (word & RX_WORD_IS_EVENT) || (next->group->lines >= OFTEN && !is_announced);
        found->lines += next->group->lines;
        found->most_lines = RX_MAX(found->most_lines, next->group->lines);
    }
    for (const guess *next = self->guesses.items; next < end; next++) {
        const variants *found = &self->variants.items[next->variants];
        uint32_t evidence = next->is_open ? MANY_VARIANTS : found->count;
        if (evidence > next->group->evidence &&
            (next->needed ? evidence >= next->needed : is_one_variable(next, found))) {
            next->group->to_drop = next->words;
            next->group->evidence = next->needed ? UINT32_MAX : evidence;
        }
    }
    self->guesses.count = 0;
    rx_map_clear(&self->map);
    rx_map_clear(&self->open_groups);
    return true;
}

/* Guesses that the word at `position` is a variable, in each of `*count` groups. Keeps only those
 * groups that have such a word, so that the work is in proportion to the words. */
static bool guess_one_word(grouper *self, group **groups, uint32_t *count, uint32_t position)
{
    uint32_t left = 0;
    for (uint32_t i = 0; i < *count; i++) {
        if (groups[i]->open_gaps & only(position))
            *rx_map_at(&self->open_groups, groups[i]->hash) = 1;
        if (position < groups[i]->count)
            groups[left++] = groups[i];
    }
    *count = left;
    for (uint32_t i = 0; i < left; i++) {
        unsigned place = place_of(groups[i]->words[position]);
        uint64_t rest = hash_without(groups[i], only(position));
        if (groups[i]->count > 1 && place != RX_PLACE_KEPT &&
            !RX_PUSH(&self->guesses, (guess){groups[i], only(position), rest + place,
                                             .is_open = rx_map_get(&self->open_groups, rest)}))
            return false;
    }
    return judge_guesses(self);
}

/* In each round a group loses one word. */
static bool join_variants(grouper *self)
{
    enum { MOST_ROUNDS = 8 };
    group **groups = RX_NEW(&self->arena, group *, self->leader_count + 1);
    bool ok = groups;
    for (int round = 0; ok && round < MOST_ROUNDS; round++) {
        uint32_t count = self->leader_count;
        for (uint32_t i = 0; i < count; i++)
            groups[i] = leader_at(self, i);
        for (uint32_t position = 0; ok && count > 0; position++)
            ok = guess_one_word(self, groups, &count, position);
        if (!regroup_if_needed(self))
            break;
    }
    return ok;
}

/* Rule 3. The first guess has a group's rarest words, and each later one the next rarest too.
 *
 * Rare words that stand side by side, or are most of a line, are likely to be a message after its
 * header. They are taken for variables only if they were never seen again. */
static bool guess_rare_words(grouper *self, group *of)
{
    enum { MOST_GUESSES = 3, SCATTERED_VARIANTS = 20 };
    uint32_t frequency[RX_MOST_WORDS];
    for (uint32_t i = 0; i < of->count; i++)
        frequency[i] = rx_map_get(&self->frequencies, of->words[i] >> RX_TRAIT_BITS);
    rx_word_set words = 0;
    for (int guesses = 0; guesses < MOST_GUESSES; guesses++) {
        uint32_t least = UINT32_MAX;
        rx_word_set rarest = 0;
        for (uint32_t i = 0; i < of->count; i++) {
            if (!(words & only(i)) && place_of(of->words[i]) < RX_PLACE_KEY &&
                frequency[i] <= least) {
                rarest = (frequency[i] == least ? rarest : 0) | only(i);
                least = frequency[i];
            }
        }
        words |= rarest;
        uint32_t count = (uint32_t)__builtin_popcountll(words);
        bool is_scattered = !(words & words >> 1) && 2 * count <= of->count;
        if (!rarest || count < 2 || count == of->count ||
            !(is_scattered || (least == 1 && of->lines == 1)))
            continue;
        uint64_t context = hash_without(of, words) * BASE + gaps_without(of, words);
        if (!RX_PUSH(&self->guesses,
                     (guess){of, words, context, is_scattered ? SCATTERED_VARIANTS : MANY_VARIANTS,
                             .is_open = rx_map_get(&self->open_groups, context)}))
            return false;
    }
    return true;
}

static bool join_by_rare_words(grouper *self)
{
    for (uint32_t i = 0; i < self->leader_count; i++) {
        const group *of = leader_at(self, i);
        for (uint32_t word = 0; word < of->count; word++)
            ++*rx_map_at(&self->frequencies, of->words[word] >> RX_TRAIT_BITS);
        if (of->open_gaps)
            *rx_map_at(&self->open_groups, of->hash * BASE + of->open_gaps) = 1;
    }
    for (uint32_t i = 0; i < self->leader_count; i++)
        if (!guess_rare_words(self, leader_at(self, i)))
            return false;
    return judge_guesses(self) && (!regroup_if_needed(self) || join_variants(self));
}

/* ---- Rule 4: an odd value ---- */

/* Whether the items from `start` up to `end` can be one value: they have no blank, or fill a pair
 * of brackets or quotes, or are a name in capitalized words. Other words beside a value, as in
 * "copied 5 corrupt files", change the meaning. */
static bool can_be_one_value(const rx_shape_items *shape, size_t start, size_t end)
{
    bool has_blanks = false;
    bool is_name = true;
    for (const rx_shape_item *item = shape->items + start; item < shape->items + end; item++) {
        has_blanks |= item->sort == RX_ITEM_BLANKS;
        is_name &= item->sort == RX_ITEM_BLANKS ||
                   (item->sort == RX_ITEM_WORD && item->size > 1 && rx_is_upper(item->text[0]) &&
                    rx_is_lower(item->text[1]));
    }
    return !has_blanks || is_name ||
           (rx_sign_at(shape, start - 1, "([{<'") && rx_sign_at(shape, end, ")]}>'"));
}

/* The words of the shape at hand that stand where a far more frequent group has a value. The map
 * has 1 more than the index of the group of each outline. */
static rx_word_set find_odd_value(const grouper *self, const group *odd)
{
    enum { LONGEST_VALUE = 12 };
    const rx_shape_item *items = self->shape.items;
    uint32_t words_before = 0;
    for (size_t start = 0; start < self->shape.count; words_before += items[start++].is_anchor) {
        rx_word_set words = 0;
        uint32_t next_word = words_before;
        for (size_t last = start; last < RX_MIN(start + LONGEST_VALUE, self->shape.count); last++) {
            /* An event, such as "undefined", can be a whole value, but no part of one. */
            uint64_t word = items[last].is_anchor ? odd->words[next_word] : 0;
            bool is_event = word & RX_WORD_IS_EVENT;
            if (place_of(word) >= RX_PLACE_KEY ||
                (is_event && (last > start || odd->count <= LEAST_CONTEXT)))
                break;
            words |= items[last].is_anchor ? only(next_word++) : 0;
            uint32_t usual =
                words ? rx_map_get(&self->map, outline_with_value(self, start, last + 1)) : 0;
            if (usual > 0 && self->groups[usual - 1].count > 0 &&
                odd->lines <= self->groups[usual - 1].lines / ODD_RATIO &&
                can_be_one_value(&self->shape, start, last + 1))
                return words;
            if (is_event)
                break;
        }
    }
    return 0;
}

static bool join_odd_values(grouper *self)
{
    uint64_t most = 0;
    uint64_t least = UINT64_MAX;
    for (uint32_t i = 0; i < self->leader_count; i++) {
        most = RX_MAX(most, leader_at(self, i)->lines);
        least = RX_MIN(least, leader_at(self, i)->lines);
    }
    for (uint32_t i = 0; i < self->table->shapes.count; i++) {
        if (self->groups[self->members[i].leader].lines / ODD_RATIO < least)
            continue;
        if (!read_outline(self, i, self->members[i].anchors))
            return false;
        *rx_map_at(&self->map, outline_hash(self)) = self->members[i].leader + 1;
    }
    for (uint32_t i = 0; i < self->table->shapes.count; i++) {
        group *odd = &self->groups[self->members[i].leader];
        if (odd->lines > most / ODD_RATIO || odd->to_drop)
            continue;
        if (!read_outline(self, i, self->members[i].anchors))
            return false;
        odd->to_drop = find_odd_value(self, odd);
    }
    regroup_if_needed(self);
    return true;
}

bool rx_group_shapes(const rx_shape_table *table, rx_membership *members)
{
    grouper self = {table, &table->key, .members = members};
    self.groups = RX_NEW(&self.arena, group, table->shapes.count + 1);
    self.leaders = RX_NEW(&self.arena, uint32_t, table->shapes.count + 1);
    bool ok = self.groups && self.leaders && RX_RESERVE(&self.guesses, 1) && start_groups(&self) &&
              join_variants(&self) && join_by_rare_words(&self) && join_odd_values(&self);
    free(self.shape.items);
    free(self.outline.items);
    free(self.variants.items);
    free(self.guesses.items);
    rx_arena_free(&self.arena);
    rx_map_clear(&self.map);
    rx_map_clear(&self.open_groups);
    rx_map_clear(&self.frequencies);
    return ok && !self.map.failed && !self.open_groups.failed && !self.frequencies.failed;
}
