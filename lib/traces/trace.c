#include "traces/trace.h"

#include <stdlib.h>
#include <string.h>

void rx_trace_free(rx_trace *trace)
{
    if (trace)
        free(trace->walks.items);
    free(trace);
}

static bool walks_are_well_formed(const rx_trace *trace)
{
    size_t size = trace->walks.count;
    bool holds = size % RX_WALK_ROW == 0;
    for (size_t state = 0; holds && state < size; state += RX_WALK_ROW)
        for (const uint16_t *next = trace->walks.items + state;
             next < trace->walks.items + state + 256; next++)
            holds &= state <= RX_WALK_ACCEPTS ? *next == state
                                              : *next < size && *next % RX_WALK_ROW == 0;
    return holds;
}

static bool set_is_well_formed(const rx_trace_step *step)
{
    uint8_t nibbles[sizeof step->nibbles];
    rx_set_nibbles(&step->bytes, nibbles);
    uint64_t high = step->bytes.words[2];
    return high == step->bytes.words[3] && (high == 0 || high == UINT64_MAX) &&
           memcmp(nibbles, step->nibbles, sizeof nibbles) == 0;
}

/* A step with a bound looks no further than its window, so it must fail if it fills that. */
static bool window_is_well_formed(const rx_trace_step *step)
{
    bool is_whole = step->window > 0 && step->window % 64 == 0 && step->window <= RX_LARGEST_WINDOW;
    if (step->longest == RX_UNBOUNDED)
        return is_whole;
    return (is_whole || step->window == 32) && (uint64_t)step->longest + step->back < step->window;
}

static bool step_is_well_formed(const rx_trace *trace, const rx_trace_step *step)
{
    if (step->shortest > step->longest || step->back > RX_LARGEST_WINDOW ||
        (step->walked && (step->walk_start >= trace->walks.count ||
                          step->walk_start % RX_WALK_ROW != 0 || step->type > RX_STEP_RUN)) ||
        (step->placeholder && (step->type != RX_STEP_RUN || step->shortest > 1)))
        return false;
    switch (step->type) {
    case RX_STEP_BOX:
        for (size_t i = 0; i < RX_BOX_BYTES; i++)
            if (step->least[i] > step->most[i])
                return false;
        return step->shortest == step->longest && step->longest - 1 < RX_BOX_BYTES &&
               step->walked >> step->longest == 0;
    case RX_STEP_RUN:
        return set_is_well_formed(step) && window_is_well_formed(step) && step->back == 0 &&
               (step->walked & (step->walked + 1)) == 0;
    case RX_STEP_SEEK:
        return set_is_well_formed(step) && window_is_well_formed(step) && step->gap > 0 &&
               step->gap <= RX_MOST_GAP;
    default: return step->type == RX_STEP_REST;
    }
}

static bool tags_are_well_formed(const rx_trace *trace)
{
    rx_byteset listed = {{0}};
    uint32_t last_step = 0;
    for (uint32_t i = 0; i < trace->tag_count; i++) {
        uint32_t number = trace->tag_order[i];
        rx_trace_tag tag = trace->tags[number];
        if (number >= trace->tag_count || tag.step < last_step || tag.step > trace->step_count ||
            tag.presence > RX_TAG_OPTIONAL)
            return false;
        const rx_trace_step *step = tag.step < trace->step_count ? &trace->steps[tag.step] : NULL;
        if (tag.offset > 0 && !(step && step->type == RX_STEP_BOX && tag.offset < step->longest))
            return false;
        if (tag.presence == RX_TAG_OPTIONAL && !(step && step->placeholder && number % 2 == 0))
            return false;
        rx_byteset_add(&listed, number);
        last_step = tag.step;
    }
    return rx_byteset_count(&listed) == trace->tag_count;
}

bool rx_trace_is_well_formed(const rx_trace *trace)
{
    if (trace->rule == 0 || trace->step_count > RX_MOST_TRACE_STEPS ||
        trace->tag_count > RX_MOST_TRACE_TAGS)
        return false;
    for (uint32_t i = 0; i < trace->step_count; i++)
        if (!step_is_well_formed(trace, &trace->steps[i]))
            return false;
    return walks_are_well_formed(trace) && tags_are_well_formed(trace) &&
           rx_trace_reach(trace) <= RX_MOST_REACH;
}
