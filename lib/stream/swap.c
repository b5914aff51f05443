#include "stream/swap.h"

#include <string.h>

relex_status relex_stream_new_on_slot(relex_slot *slot, relex_stream **stream)
{
    uint64_t version;
    relex_scanner *scanner = relex_slot_acquire(slot, &version);
    relex_status status = relex_stream_new(scanner, stream);
    relex_scanner_release(scanner);
    if (status == RELEX_OK)
        rx_subscribe(&(*stream)->subscription, slot, version);
    return status;
}

static uint32_t namesake(const relex_stream *stream, uint32_t condition)
{
    return relex_scanner_find_condition(stream->subscription.incoming,
                                        relex_scanner_condition_name(stream->scanner, condition));
}

/* A condition that the new scanner lacks becomes INITIAL. */
static uint32_t carry_over(const void *stream, uint32_t condition)
{
    uint32_t found = namesake(stream, condition);
    return found == RELEX_NOT_FOUND ? 0 : found;
}

static bool is_swap_point(const relex_stream *stream)
{
    const rx_place *place = &stream->place;
    if (place->from < place->at)
        return false;
    if (stream->setting[RELEX_SETTING_SWAP_POINT] == RELEX_SWAP_AT_TOKEN)
        return namesake(stream, place->condition) != RELEX_NOT_FOUND;
    return place->line_start == place->at &&
           (place->condition == 0 || place->condition == place->home_condition);
}

static void adopt(relex_stream *stream)
{
    rx_place_renumber(&stream->place, carry_over, stream);
    rx_stream_use(stream, stream->subscription.incoming);
    rx_subscription_adopt(&stream->subscription);
}

/* No line starts before the next newline, so the kernels may run that far. */
static uint64_t next_chance(const relex_stream *stream)
{
    const rx_view *view = &stream->input.view;
    uint64_t at = stream->place.at;
    if (stream->setting[RELEX_SETTING_SWAP_POINT] == RELEX_SWAP_AT_TOKEN ||
        stream->exact.attempt.begun)
        return at + 1;
    size_t size = (size_t)RX_MIN(view->to - at, RX_BLOCK);
    const uint8_t *newline = memchr(rx_view_at(view, at), '\n', size);
    return newline ? view->from + (uint64_t)(newline - view->bytes) + 1 : at + RX_MAX(size, 1);
}

uint64_t rx_stream_follow_slot(relex_stream *stream)
{
    rx_subscription_fetch(&stream->subscription);
    if (stream->subscription.incoming && is_swap_point(stream))
        adopt(stream);
    return stream->subscription.incoming ? next_chance(stream) : UINT64_MAX;
}
