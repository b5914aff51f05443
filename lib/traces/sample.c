#include "traces/sample.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_TOKEN = 8 << 10 };

void rx_trace_sample_add(rx_trace_sample *sample, rx_sampled_token token, const uint8_t *text,
                         const uint32_t *bounds)
{
    token.start = (uint32_t)sample->text.count;
    token.first_bound = (uint32_t)sample->bounds.count;
    if (token.size > LONGEST_TOKEN || token.tag_count > RX_MOST_TRACE_TAGS ||
        !RX_RESERVE(&sample->text, (size_t)token.start + token.size + 1 + RX_MOST_REACH) ||
        !RX_RESERVE(&sample->bounds, (size_t)token.first_bound + token.tag_count) ||
        !RX_PUSH(&sample->tokens, token))
        return;
    memset(mempcpy(sample->text.items + token.start, text, token.size), '\n', 1 + RX_MOST_REACH);
    memcpy(sample->bounds.items + token.first_bound, bounds, token.tag_count * sizeof *bounds);
    sample->text.count += token.size + 1;
    sample->bounds.count += token.tag_count;
}

void rx_trace_sample_thin(rx_trace_sample *sample, size_t count)
{
    if (sample->tokens.count <= count)
        return;
    rx_trace_sample old = *sample;
    *sample = (rx_trace_sample){0};
    for (size_t i = 0; i < count; i++) {
        rx_sampled_token token = old.tokens.items[i * old.tokens.count / count];
        rx_trace_sample_add(sample, token, old.text.items + token.start,
                            old.bounds.items + token.first_bound);
    }
    rx_trace_sample_free(&old);
}

void rx_trace_sample_free(rx_trace_sample *sample)
{
    free(sample->tokens.items);
    free(sample->text.items);
    free(sample->bounds.items);
    *sample = (rx_trace_sample){0};
}
