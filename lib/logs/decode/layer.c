#include "logs/decode/layer.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

relex_status rx_fault_set(rx_fault *fault, relex_status status, const char *format, ...)
{
    if (fault->status != RELEX_OK)
        return RELEX_END;
    fault->status = status;
    fault->is_truncation = false;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault->text, sizeof fault->text, format, arguments);
    va_end(arguments);
    return RELEX_END;
}

relex_status rx_fault_set_errno(rx_fault *fault, int error)
{
    errno = error;
    return rx_fault_set(fault, error == ENOMEM ? RELEX_ERROR_MEMORY : RELEX_ERROR_IO, "%m");
}

relex_status rx_layer_truncated(rx_layer *layer, const char *format_name)
{
    if (layer->fault->is_stopping || layer->fault->status != RELEX_OK)
        return RELEX_END;
    rx_fault_set(layer->fault, RELEX_ERROR_DATA,
                 "truncated %s data: it ends early, after %" PRIu64 " decoded bytes", format_name,
                 layer->yielded);
    layer->fault->is_truncation = true;
    return RELEX_END;
}

relex_status rx_layer_corrupt(rx_layer *layer, const char *format_name, const char *cause)
{
    return rx_fault_set(layer->fault, RELEX_ERROR_DATA,
                        "corrupt or unreadable %s data after %" PRIu64 " decoded bytes: %s",
                        format_name, layer->yielded, cause);
}

void *rx_layer_new(size_t size, const rx_layer_kind *kind, rx_layer *below)
{
    rx_layer *layer = calloc(1, size);
    if (layer)
        *layer = (rx_layer){.kind = kind, .below = below, .fault = below->fault};
    else
        rx_fault_set_errno(below->fault, ENOMEM);
    return layer;
}

rx_layer *rx_layer_free(rx_layer *layer)
{
    rx_layer *below = layer->below;
    if (layer->kind->close)
        layer->kind->close(layer);
    rx_text_free(&layer->held);
    free(layer);
    return below;
}

static relex_status decode(rx_layer *layer, char *bytes, size_t *size)
{
    relex_status status = layer->ended ? layer->ended : layer->kind->read(layer, bytes, size);
    if (status != RELEX_OK)
        *size = 0;
    if (status == RELEX_END || status == RELEX_STOPPED)
        layer->ended = status;
    layer->yielded += *size;
    return status;
}

relex_status rx_layer_fill(rx_layer *layer, size_t most)
{
    size_t size = rx_layer_size(layer);
    if (layer->taken > 0) {
        memmove(layer->held.data, rx_layer_bytes(layer), size);
        rx_text_truncate(&layer->held, size);
        layer->taken = 0;
    }
    if (layer->ended)
        return layer->ended;
    char *end = rx_text_reserve(&layer->held, most);
    if (!end)
        return layer->ended = rx_fault_set_errno(layer->fault, ENOMEM);
    relex_status status = decode(layer, end, &most);
    rx_text_commit(&layer->held, end + most);
    return status;
}

relex_status rx_layer_read(rx_layer *layer, char *bytes, size_t *size)
{
    if (rx_layer_size(layer) == 0)
        return decode(layer, bytes, size);
    *size = RX_MIN(*size, rx_layer_size(layer));
    memcpy(bytes, rx_layer_bytes(layer), *size);
    layer->taken += *size;
    return RELEX_OK;
}

relex_status rx_layer_skip_padding(rx_layer *layer)
{
    for (;;) {
        for (; rx_layer_size(layer) > 0; layer->taken++)
            if (*rx_layer_bytes(layer) != '\0')
                return RELEX_OK;
        relex_status status = rx_layer_fill(layer, RX_FILL_BYTES);
        if (status != RELEX_OK)
            return status;
    }
}
