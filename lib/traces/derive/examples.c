#include "traces/derive/examples.h"

#include "support/ascii.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_SHAPES_TRIED = 12 };

/* A token's rule, and the tags that take part in it. */
typedef struct shape {
    uint64_t rule;
    rx_tag_set tags;
} shape;

typedef struct picker {
    const rx_trace_sample *sample;
    const uint32_t *tokens;
    uint32_t count;
    shape *shapes; /* [index in `tokens`] */
} picker;

static const rx_sampled_token *token_at(const picker *p, uint32_t index)
{
    return &p->sample->tokens.items[p->tokens[index]];
}

static const uint32_t *bounds_at(const picker *p, uint32_t index)
{
    return p->sample->bounds.items + token_at(p, index)->first_bound;
}

static shape shape_at(const picker *p, uint32_t index)
{
    shape found = {.rule = token_at(p, index)->rule};
    for (uint32_t tag = 0; tag < token_at(p, index)->tag_count; tag += 2)
        if (bounds_at(p, index)[tag] != RX_UNSET)
            rx_byteset_add_range(&found.tags, tag, tag + 1);
    return found;
}

static bool is_within(const shape *part, const shape *whole)
{
    rx_tag_set others = part->tags;
    rx_byteset_keep(&others, &whole->tags, false);
    return part->rule == whole->rule && rx_byteset_is_empty(&others);
}

/* Sorts the tags of a token's shape by their mean position. If any order suits all tokens, that one
 * does. With `as_in_model` the means only settle ties. */
static void rank_tags(rx_examples *examples, const picker *p, uint32_t model, bool as_in_model)
{
    const shape *wanted = &p->shapes[model];
    uint64_t sums[RX_MOST_TRACE_TAGS] = {0};
    for (uint32_t index = 0; index < p->count; index++)
        if (memcmp(&p->shapes[index], wanted, sizeof *wanted) == 0)
            for (uint32_t tag = 0; tag < token_at(p, index)->tag_count; tag++)
                sums[tag] += (uint64_t)bounds_at(p, index)[tag]
                             << (as_in_model && index == model ? 32 : 0);
    examples->rule = (uint32_t)wanted->rule;
    examples->rank_count = 0;
    for (uint32_t tag = 0; tag < RX_MOST_TRACE_TAGS; tag++) {
        if (!rx_byteset_has(&wanted->tags, tag))
            continue;
        uint32_t rank = examples->rank_count++;
        for (; rank > 0 && sums[examples->tag_of[rank - 1]] > sums[tag]; rank--)
            examples->tag_of[rank] = examples->tag_of[rank - 1];
        examples->tag_of[rank] = (uint8_t)tag;
    }
}

static bool may_be_placeholder(uint8_t byte)
{
    return byte > ' ' && byte < 0x7F && !rx_is_alphanumeric(byte);
}

/* Finds where a token has each tag of the model, which has them all. For a capture that it lacks,
 * it must have a placeholder, between the same texts as in the model. False if it does not fit. */
static bool place_tags(rx_example *example, const rx_examples *examples, const picker *p,
                       uint32_t index, uint32_t model)
{
    const uint8_t *text = p->sample->text.items + example->start;
    const uint8_t *model_text = p->sample->text.items + token_at(p, model)->start;
    const uint32_t *bounds = bounds_at(p, index);
    uint32_t size = example->end - example->start;
    uint32_t last = 0;
    uint32_t model_last = 0;
    bool follows_placeholder = false;
    for (uint32_t rank = 0; rank < examples->rank_count; rank++) {
        uint32_t tag = examples->tag_of[rank];
        uint32_t model_place = bounds_at(p, model)[tag];
        uint32_t gap = model_place - model_last;
        bool is_absent = bounds[tag & ~1U] == RX_UNSET;
        bool opens_placeholder = is_absent && tag % 2 == 0;
        uint32_t place = opens_placeholder ? last + gap
                         : is_absent       ? last + (gap > 0)
                                           : bounds[tag];
        if (model_place < model_last || place < last || place > size ||
            ((opens_placeholder || follows_placeholder) &&
             (place - last != gap || memcmp(text + last, model_text + model_last, gap) != 0)) ||
            (opens_placeholder && !may_be_placeholder(text[place])))
            return false;
        if (opens_placeholder)
            rx_byteset_add(&example->absent, tag);
        follows_placeholder = is_absent && tag % 2 == 1;
        example->places[rank] = example->start + place;
        last = place;
        model_last = model_place;
    }
    return true;
}

/* The tokens that fit the shape of this one. */
static bool gather(rx_examples *examples, const picker *p, uint32_t model, bool as_in_model,
                   rx_arena *arena)
{
    rank_tags(examples, p, model, as_in_model);
    examples->count = 0;
    examples->list = RX_NEW(arena, rx_example, p->count);
    uint32_t *places = RX_NEW(arena, uint32_t, (size_t)p->count * examples->rank_count + 1);
    for (uint32_t index = 0; places && examples->list && index < p->count; index++) {
        const rx_sampled_token *token = token_at(p, index);
        rx_example *example = &examples->list[examples->count];
        *example = (rx_example){p->tokens[index], token->start, token->start + token->size,
                                .places = places + (size_t)examples->count * examples->rank_count};
        examples->count += is_within(&p->shapes[index], &p->shapes[model]) &&
                           place_tags(example, examples, p, index, model);
    }
    return places && examples->list;
}

static uint32_t count_within(const picker *p, uint32_t model)
{
    uint32_t count = 0;
    for (uint32_t index = 0; index < p->count; index++)
        count += is_within(&p->shapes[index], &p->shapes[model]);
    return count;
}

bool rx_examples_pick(rx_examples *examples, const rx_trace_sample *sample, const uint32_t *tokens,
                      uint32_t count, rx_arena *arena)
{
    picker p = {sample, tokens, count, RX_NEW(arena, shape, count)};
    uint32_t *most_that_fit = RX_NEW(arena, uint32_t, count); /* for the first of each shape */
    rx_interner seen = {0};
    bool fits = p.shapes && most_that_fit;
    for (uint32_t index = 0; fits && index < count; index++)
        p.shapes[index] = shape_at(&p, index);
    for (uint32_t index = 0; fits && index < count; index++) {
        size_t known = seen.keys.count;
        if (rx_intern(&seen, &p.shapes[index], sizeof(shape)) == known)
            most_that_fit[index] = count_within(&p, index);
    }
    rx_interner_free(&seen);

    examples->count = 0;
    for (unsigned tried = 0; fits && tried < MOST_SHAPES_TRIED; tried++) {
        uint32_t model = 0;
        for (uint32_t index = 0; index < count; index++)
            model = most_that_fit[index] > most_that_fit[model] ? index : model;
        if (most_that_fit[model] <= examples->count)
            break;
        /* One set of captures may come in several orders. */
        rx_examples other = {0};
        for (int round = 0; fits && round < 2 && 2 * other.count < most_that_fit[model]; round++) {
            fits = gather(&other, &p, model, round > 0, arena);
            if (fits && other.count > examples->count)
                *examples = other;
        }
        most_that_fit[model] = 0;
    }
    return fits;
}
