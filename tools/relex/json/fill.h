/* Fills in a form (forms.h). This is compiled once for each way to write a string. */
#ifndef RELEX_TOOL_JSON_FILL_H
#define RELEX_TOOL_JSON_FILL_H

#include <sys/param.h>

#include "json/draft.h"
#include "json/members.h"

/* A value of up to so many bytes is short, and needs no test for room. */
enum {
    SHORT_VALUE = 64,
    ROOM_FOR_BLANK = SHORT_PIECE + MEMBER_FRAME + ESCAPE_GROWTH * SHORT_VALUE
};

/* Puts the inside of a JSON string, as put_escaped does. */
typedef char *string_writer(char *out, const char *text, size_t size, const char *readable_end);

/* The form for a token with these bounds. It lasts until the next is asked for. */
static inline const json_form *form_for(const json_keys *keys, const uint32_t *bounds)
{
    json_forms *forms = keys->forms;
    uint64_t difference = !forms->last;
    for (size_t first = 0; first < keys->count; first += 64) {
        uint64_t word = 0;
        for (size_t i = MIN(first + 64, keys->count); i-- > first;)
            word = 2 * word + (bounds[2 * i] != RELEX_NOT_FOUND);
        difference |= word ^ forms->present[first / 64];
        forms->present[first / 64] = word;
    }
    if (difference != 0) {
        json_form **place = place_of_form(forms);
        forms->last = *place = *place ? *place : draft_form(keys);
    }
    return forms->last;
}

__attribute__((always_inline)) static inline void
fill_form(buffer *text, const json_keys *keys, const uint32_t *bounds, const char *token,
          const char *readable_end, string_writer *put_short, string_writer *put_long)
{
    const json_form *form = form_for(keys, bounds);
    const size_t room = form->count * ROOM_FOR_BLANK;
    char *out = buffer_reserve(text, room);
    for (const json_blank *blank = form->blanks, *end = blank + form->count; blank < end; blank++) {
        memcpy(out, blank->lead, sizeof blank->lead);
        out += blank->lead_size;
        const uint32_t *own = bounds + 2 * (size_t)blank->capture;
        const char *value = token + own[0];
        size_t size = own[1] - own[0];
        if (blank->filling == FILL_STRING && size <= SHORT_VALUE) {
            out = put_short(out, value, size, readable_end);
        } else if (blank->filling != FILL_NOTHING) {
            buffer_end_at(text, out);
            out = buffer_reserve(text, room + ESCAPE_GROWTH * size);
            relex_field field = {.text = value, .size = size, .type = keys->types[blank->capture]};
            out = blank->filling == FILL_STRING ? put_long(out, value, size, readable_end)
                                                : put_value(out, &field, readable_end);
        }
    }
    buffer_end_at(text, out);
}

#endif
