/* Hot swap. A stream reads the slot's version once for each batch, with no lock. Only when that has
 * changed does it take the lock, which is never held for longer than it takes to copy a pointer
 * and count a reference. Whoever lets go of a scanner last frees it, so no one waits for anyone. */
#include "scan/stream.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

struct relex_slot {
    atomic_size_t references;
    _Atomic uint64_t version;
    pthread_mutex_t lock;
    relex_scanner *scanner;
};

relex_status relex_slot_new(const relex_scanner *scanner, relex_slot **result)
{
    *result = NULL;
    if (!scanner)
        return RELEX_ERROR_USAGE;
    relex_slot *slot = calloc(1, sizeof *slot);
    if (!slot || pthread_mutex_init(&slot->lock, NULL) != 0) {
        free(slot);
        return RELEX_ERROR_MEMORY;
    }
    atomic_init(&slot->references, 1);
    atomic_init(&slot->version, 1);
    slot->scanner = relex_scanner_retain(scanner);
    *result = slot;
    return RELEX_OK;
}

void relex_slot_release(relex_slot *slot)
{
    if (!slot || atomic_fetch_sub_explicit(&slot->references, 1, memory_order_acq_rel) > 1)
        return;
    relex_scanner_release(slot->scanner);
    pthread_mutex_destroy(&slot->lock);
    free(slot);
}

uint64_t relex_slot_publish(relex_slot *slot, const relex_scanner *scanner)
{
    if (!scanner)
        return 0;
    rx_tier_build_lanes(scanner); /* here, and not later on a thread that is scanning */
    pthread_mutex_lock(&slot->lock);
    relex_scanner *old = slot->scanner;
    slot->scanner = relex_scanner_retain(scanner);
    uint64_t version = ++slot->version;
    pthread_mutex_unlock(&slot->lock);
    relex_scanner_release(old);
    return version;
}

relex_scanner *relex_slot_acquire(relex_slot *slot, uint64_t *version)
{
    pthread_mutex_lock(&slot->lock);
    relex_scanner *scanner = relex_scanner_retain(slot->scanner);
    if (version)
        *version = slot->version;
    pthread_mutex_unlock(&slot->lock);
    return scanner;
}

relex_status relex_stream_new_on_slot(relex_slot *slot, relex_stream **stream)
{
    uint64_t version;
    relex_scanner *scanner = relex_slot_acquire(slot, &version);
    relex_status status = relex_stream_new(scanner, stream);
    relex_scanner_release(scanner);
    if (status != RELEX_OK)
        return status;
    atomic_fetch_add_explicit(&slot->references, 1, memory_order_relaxed);
    (*stream)->slot = slot;
    (*stream)->version = (*stream)->incoming_version = version;
    return RELEX_OK;
}

static uint32_t namesake(const relex_stream *stream, uint32_t condition)
{
    return relex_scanner_find_condition(stream->incoming,
                                        relex_scanner_condition_name(stream->scanner, condition));
}

/* A condition that the new scanner lacks becomes INITIAL. */
static void carry_over(const relex_stream *stream, uint32_t *condition)
{
    uint32_t found = namesake(stream, *condition);
    *condition = found == RELEX_NOT_FOUND ? 0 : found;
}

static bool is_swap_point(const relex_stream *stream)
{
    const rx_place *place = &stream->place;
    if (place->from < place->at)
        return false;
    if (stream->setting[RELEX_SETTING_SWAP_POINT] == RELEX_SWAP_AT_TOKEN)
        return namesake(stream, place->condition) != RELEX_NOT_FOUND;
    return place->line_start == place->at &&
           (place->condition == 0 || place->condition == stream->home_condition);
}

static void adopt(relex_stream *stream)
{
    carry_over(stream, &stream->place.condition);
    carry_over(stream, &stream->home_condition);
    for (size_t i = 0; i < stream->place.stack.count; i++)
        carry_over(stream, &stream->place.stack.items[i]);
    rx_stream_use(stream, stream->incoming);
    relex_scanner_release(stream->incoming);
    stream->incoming = NULL;
    stream->version = stream->incoming_version;
}

/* No line starts before the next newline, so the kernels may run that far. */
static uint64_t next_chance(const relex_stream *stream)
{
    const rx_view *view = &stream->input.view;
    uint64_t at = stream->place.at;
    if (stream->setting[RELEX_SETTING_SWAP_POINT] == RELEX_SWAP_AT_TOKEN || stream->attempt.begun)
        return at + 1;
    size_t size = (size_t)RX_MIN(view->to - at, RX_BLOCK);
    const uint8_t *newline = memchr(rx_view_at(view, at), '\n', size);
    return newline ? view->from + (uint64_t)(newline - view->bytes) + 1 : at + RX_MAX(size, 1);
}

bool rx_stream_slot_has_moved(const relex_stream *stream)
{
    return stream->slot && atomic_load_explicit(&stream->slot->version, memory_order_acquire) !=
                               stream->incoming_version;
}

uint64_t rx_stream_follow_slot(relex_stream *stream)
{
    if (rx_stream_slot_has_moved(stream)) {
        relex_scanner_release(stream->incoming);
        stream->incoming = relex_slot_acquire(stream->slot, &stream->incoming_version);
    }
    if (stream->incoming && is_swap_point(stream))
        adopt(stream);
    return stream->incoming ? next_chance(stream) : UINT64_MAX;
}
