#include "stream/skip.h"

void relex_stream_skip_long_tokens(relex_stream *stream, relex_error_fn *report, void *context)
{
    stream->skipping.report = report;
    stream->skipping.context = context;
}

/* Going back to the token's second line could mean reading up to the limit once for each line. */
bool rx_skip_begin(relex_stream *stream)
{
    rx_skipping *skipping = &stream->skipping;
    if (!skipping->report || !stream->failure.is_long_token)
        return false;
    skipping->report(skipping->context, &stream->failure.error);
    skipping->active = true;
    skipping->least = stream->place.from + stream->setting[RELEX_SETTING_MAX_TOKEN_BYTES];
    stream->failure.error.status = RELEX_OK;
    rx_stream_forget(stream);
    return true;
}

bool rx_skip_on(relex_stream *stream)
{
    const rx_view *view = &stream->input.view;
    uint64_t from = RX_MIN(RX_MAX(stream->skipping.least, stream->place.at), view->to);
    const uint8_t *newline = memchr(rx_view_at(view, from), '\n', (size_t)(view->to - from));
    uint64_t to = newline ? view->from + (uint64_t)(newline - view->bytes) + 1 : view->to;
    rx_place_move(&stream->place, to, to, view->from, view->bytes);
    rx_place_start_over(&stream->place);
    stream->skipping.active = newline == NULL;
    return newline != NULL;
}
