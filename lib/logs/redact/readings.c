#include "logs/redact/readings.h"

void rx_readings_list(readings *self, span lines, unescape_scope scope, findings *found)
{
    size_t depth = 0;
    unescaping how = {self->sieves, .scope = scope};
    for (span text = lines; depth < MOST_LAYERS; depth++) {
        unescaped *layer = &self->layers[depth];
        unescaped *uncoloured = &self->uncoloured[depth];
        bool has_escapes = rx_unescape_layer(layer, text, how);
        /* A colour may also change inside an address, as where grep has marked a part of it. */
        if (has_escapes && layer->had_colour)
            has_escapes = rx_unescape_layer(uncoloured, text,
                                            (unescaping){how.sieves, how.outer, scope, true});
        note_memory(found, layer->bytes.failed || uncoloured->bytes.failed);
        if (!has_escapes)
            break;
        how.outer = layer;
        text = layer->text;
    }
    self->count = 0;
    for (size_t i = depth + 1; i-- > 0;) {
        self->items[self->count++] = (reading){
            i > 0 ? self->layers[i - 1].text : lines, i,
            .next_layer = i < depth && self->layers[i].had_backslash ? &self->layers[i] : NULL};
        if (i > 0 && self->layers[i - 1].had_colour)
            self->items[self->count++] = (reading){self->uncoloured[i - 1].text, i - 1,
                                                   .last_step = &self->uncoloured[i - 1]};
    }
}

static bool may_be_in_json(span text, const char *at)
{
    enum { FURTHEST = 1024 };
    const char *first = at - text.start > FURTHEST ? at - FURTHEST : text.start;
    while (at > first && at[-1] != '"' && at[-1] != '\n')
        at--;
    return at > text.start && at[-1] != '\n';
}

span rx_readings_place(readings *self, const reading *from, span piece)
{
    span wide = from->next_layer ? rx_unescaped_widen(from->next_layer, piece) : piece;
    if (span_size(wide) > span_size(piece) && may_be_in_json(from->text, piece.start))
        piece = wide;
    if (from->last_step)
        piece = rx_unescaped_origin(from->last_step, piece);
    for (size_t depth = from->depth; depth-- > 0;)
        piece = rx_unescaped_origin(&self->layers[depth], piece);
    return piece;
}

void rx_readings_free(readings *self)
{
    for (size_t i = 0; i < MOST_LAYERS; i++) {
        rx_unescaped_free(&self->layers[i]);
        rx_unescaped_free(&self->uncoloured[i]);
    }
}
