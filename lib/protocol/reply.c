#include "protocol/reply.h"

#include <stdlib.h>

const rx_entry_point rx_entry_points[RX_ENTRY_POINT_COUNT] = {
    {DIRECT_SYMBOL, RX_PART_DIRECT, offsetof(rx_kernels, direct)},
    {MARK_SYMBOL, RX_PART_LANES, offsetof(rx_kernels, mark)},
    {PATCH_SYMBOL, RX_PART_LANES, offsetof(rx_kernels, patch)},
    {EXTRACT_SYMBOL, RX_PART_LANES, offsetof(rx_kernels, extract)},
    {TRACES_SYMBOL, RX_PART_TRACES, offsetof(rx_kernels, traces)},
    {CAPTURES_SYMBOL, RX_PART_CAPTURES, offsetof(rx_kernels, captures)},
    {WRITER_SYMBOL, RX_PART_WRITER, offsetof(rx_kernels, writer)},
};

rx_reply *rx_reply_new(rx_reply_kind kind, const void *payload, size_t size)
{
    rx_reply *reply = calloc(1, sizeof *reply + size);
    if (!reply)
        return NULL;
    reply->message.size = sizeof *reply + size;
    reply->kind = kind;
    if (payload)
        memcpy(rx_reply_payload(reply), payload, size);
    return reply;
}
