#include "json/draft.h"

#include <stdlib.h>

typedef struct drafter {
    const json_keys *keys;
    buffer blanks;
    json_blank next; /* whose lead is being written */
} drafter;

static void end_blank(drafter *d, json_filling filling, uint32_t capture)
{
    d->next.filling = (uint8_t)filling;
    d->next.capture = capture;
    buffer_add(&d->blanks, &d->next, sizeof d->next);
    d->next.lead_size = 0;
}

static void add_text(drafter *d, const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        if (d->next.lead_size == sizeof d->next.lead)
            end_blank(d, FILL_NOTHING, 0);
        d->next.lead[d->next.lead_size++] = text[i];
    }
}

static void add_blank(drafter *d, uint32_t capture)
{
    bool is_string = !d->keys->types_vary && d->keys->types[capture] == RELEX_FIELD_STRING;
    add_text(d, "\"", is_string);
    end_blank(d, is_string ? FILL_STRING : FILL_BY_TYPE, capture);
    add_text(d, "\"", is_string);
}

/* ---- Repeated names ---- */

/* The first key from `key` on that took part, or `end`. */
static const json_key *first_present(const drafter *d, const json_key *key, const json_key *end)
{
    const uint64_t *present = d->keys->forms->present;
    while (key < end && !(present[key->capture / 64] >> key->capture % 64 & 1))
        key++;
    return key;
}

/* Adds the value of `first`; or an array, if the rule gathers and more before `end` took part. */
static void add_values(drafter *d, const json_key *first, const json_key *end)
{
    if (!d->keys->gathers || first_present(d, first + 1, end) == end) {
        add_blank(d, first->capture);
        return;
    }
    for (const json_key *key = first; key < end; key = first_present(d, key + 1, end)) {
        add_text(d, key == first ? "[" : ",", 1);
        add_blank(d, key->capture);
    }
    add_text(d, "]", 1);
}

/* ---- Objects ---- */

static void close_objects(drafter *d, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        add_text(d, "}", 1);
}

/* Adds all members but the hidden ones. Of the `open` objects, a key shares `kept`. */
static void add_members(drafter *d)
{
    uint32_t open = 0;
    uint32_t kept = 0;
    for (const json_key *key = d->keys->list, *end = key + d->keys->count; key < end;) {
        const json_key *after = key + 1 + key->repeats;
        const json_key *present = first_present(d, key, after);
        kept = key->shared < kept ? key->shared : kept;
        if (present == after) {
            key = after;
            continue;
        }
        close_objects(d, open - kept);
        add_text(d, ",", 1);
        add_text(d, key->text.bytes + key->parts[kept], key->text.size - key->parts[kept]);
        add_values(d, present, after);
        open = kept = key->depth;
        key = after + key->hidden;
    }
    close_objects(d, open);
}

/* Where `a` has a value, `[a][b]` can have no object. It goes last, under its name as written. */
static void add_hidden_members(drafter *d)
{
    const json_key *end = d->keys->list + d->keys->count;
    for (const json_key *key = d->keys->list, *hidden_end = key, *after; key < end; key = after) {
        after = key + 1 + key->repeats;
        const json_key *present = first_present(d, key, after);
        if (present == after)
            continue;
        if (key < hidden_end) {
            add_text(d, key->flat_text.bytes, key->flat_text.size);
            add_values(d, present, after);
        } else {
            hidden_end = after + key->hidden;
        }
    }
}

json_form *draft_form(const json_keys *keys)
{
    drafter d = {.keys = keys};
    add_members(&d);
    add_hidden_members(&d);
    end_blank(&d, FILL_NOTHING, 0);
    size_t present_size = keys->forms->word_count * sizeof(uint64_t);
    json_form *form = allocated(malloc(sizeof *form + present_size + d.blanks.size));
    form->blanks = mempcpy(form->present, keys->forms->present, present_size);
    form->count = d.blanks.size / sizeof(json_blank);
    memcpy((void *)form->blanks, buffer_string(&d.blanks), d.blanks.size);
    buffer_free(&d.blanks);
    return form;
}
