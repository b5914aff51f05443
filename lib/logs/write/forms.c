#include "logs/write/forms.h"

#include "logs/write/keys.h"
#include "support/escape.h"

#include <stdlib.h>

/* ---- Making a form ---- */

typedef struct draft {
    const rx_record *record;
    const rx_json_key *keys, *end;
    rx_text text;
    size_t lead_start;
    RX_ARRAY(rx_blank) blanks;
} draft;

static void add_blank(draft *d, uint32_t field)
{
    const char *quote = rx_type_is_quoted(d->record->values[field].type) ? "\"" : "";
    rx_text_append_string(&d->text, quote);
    rx_blank blank = {field, (uint32_t)(d->text.size - d->lead_start)};
    d->text.failed |= !RX_PUSH(&d->blanks, blank);
    d->lead_start = d->text.size;
    rx_text_append_string(&d->text, quote);
}

/* The first key from `key` on whose value is there, or `end`. */
static const rx_json_key *first_present(const draft *d, const rx_json_key *key,
                                        const rx_json_key *end)
{
    while (key < end && d->record->values[key->field].type == RX_ABSENT)
        key++;
    return key;
}

/* Adds a member with the value of `first`; or with an array, if the rule gathers the values of a
 * repeated name and more before `end` are there. */
static void add_member(draft *d, const char *name, size_t size, const rx_json_key *first,
                       const rx_json_key *end)
{
    rx_text_append_string(&d->text, d->text.size > strlen("{") ? "," : "");
    rx_text_append(&d->text, name, size);
    if (!d->record->layout->gathers || first_present(d, first + 1, end) == end) {
        add_blank(d, first->field);
        return;
    }
    for (const rx_json_key *key = first; key < end; key = first_present(d, key + 1, end)) {
        rx_text_append_string(&d->text, key == first ? "[" : ",");
        add_blank(d, key->field);
    }
    rx_text_append_string(&d->text, "]");
}

static void close_objects(draft *d, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        rx_text_append_string(&d->text, "}");
}

/* Adds all members but the hidden ones. Of the `open` objects, a key shares `kept`. */
static void add_members(draft *d)
{
    uint32_t open = 0;
    uint32_t kept = 0;
    for (const rx_json_key *key = d->keys; key < d->end;) {
        const rx_json_key *after = key + 1 + key->repeats;
        const rx_json_key *present = first_present(d, key, after);
        kept = RX_MIN(key->shared, kept);
        if (present == after) {
            key = after;
            continue;
        }
        close_objects(d, open - kept);
        add_member(d, key->text.text + key->parts[kept], key->text.size - key->parts[kept], present,
                   after);
        open = kept = key->depth;
        key = after + key->hidden;
    }
    close_objects(d, open);
}

/* Where `a` has a value, `[a][b]` can have no object. It goes last, under its name as written. */
static void add_hidden_members(draft *d)
{
    for (const rx_json_key *key = d->keys, *hidden_end = key, *after; key < d->end; key = after) {
        after = key + 1 + key->repeats;
        const rx_json_key *present = first_present(d, key, after);
        if (present != after && key < hidden_end)
            add_member(d, key->flat_text.text, key->flat_text.size, present, after);
        else if (present != after)
            hidden_end = after + key->hidden;
    }
}

/* The form, its blanks and its text lie side by side, on few cache lines. */
static rx_form *pack(const draft *d, rx_forms *forms, uint64_t hash)
{
    size_t signature_size = forms->signature.count * sizeof(uint64_t);
    size_t blanks_size = d->blanks.count * sizeof(rx_blank);
    rx_form *form =
        rx_arena_alloc(&forms->arena, 1,
                       sizeof *form + signature_size + blanks_size + d->text.size + RX_SHORT_TEXT);
    if (!form)
        return NULL;
    *form = (rx_form){d->record->layout,
                      .blank_count = (uint32_t)d->blanks.count,
                      .tail_size = (uint32_t)(d->text.size - d->lead_start),
                      .room = d->text.size + d->blanks.count * RX_BLANK_ROOM,
                      .hash = (uint32_t)hash,
                      .is_of_columns = d->record->layout->kind.type == RX_ABSENT};
    rx_blank *blanks = mempcpy(form->signature, forms->signature.items, signature_size);
    for (size_t i = 0; i < d->blanks.count; i++)
        blanks[i] = d->blanks.items[i];
    form->blanks = blanks;
    form->text = memcpy(blanks + d->blanks.count, d->text.data, d->text.size);
    return form;
}

static rx_form *make_form(rx_forms *forms, const rx_record *record, uint64_t hash)
{
    const rx_json_key *keys = rx_json_keys_of(record->layout);
    if (!keys)
        return NULL;
    draft d = {record, keys, .end = keys + record->count};
    rx_value kind = record->layout->kind;
    rx_text_append_string(&d.text, "{");
    if (kind.type != RX_ABSENT) {
        rx_text_append_string(&d.text, "\"_kind\":\"");
        rx_text_append_escaped(&d.text, RX_ESCAPE_JSON, kind.text, kind.size);
        rx_text_append_string(&d.text, "\"");
    }
    add_members(&d);
    add_hidden_members(&d);
    rx_form *form = d.text.failed ? NULL : pack(&d, forms, hash);
    rx_text_free(&d.text);
    free(d.blanks.items);
    return form;
}

/* ---- The table of forms ---- */

void rx_forms_clear(rx_forms *forms)
{
    free((void *)forms->table);
    free(forms->signature.items);
    rx_arena_free(&forms->arena);
    *forms = (rx_forms){0};
}

static void insert(rx_forms *forms, const rx_form *form)
{
    size_t place = form->hash & forms->mask;
    while (forms->table[place])
        place = (place + 1) & forms->mask;
    forms->table[place] = form;
}

/* The table stays sparse, as a second probe is a mispredicted branch. */
static bool make_room(rx_forms *forms)
{
    enum { FIRST_PLACES = 256, PLACES_FOR_A_FORM = 8 };
    if (PLACES_FOR_A_FORM * forms->count < forms->mask)
        return true;
    const rx_form **old = forms->table;
    size_t old_places = old ? forms->mask + 1 : 0;
    size_t places = old ? 2 * old_places : FIRST_PLACES;
    const rx_form **table = (const rx_form **)calloc(places, sizeof *table);
    if (!table)
        return false;
    forms->table = table;
    forms->mask = places - 1;
    for (size_t i = 0; i < old_places; i++)
        if (old[i])
            insert(forms, old[i]);
    free((void *)old);
    return true;
}

const rx_form *rx_form_in_general(rx_forms *forms, const rx_record *record)
{
    size_t words = record->count == 0 ? 1 : (record->count - 1) / RX_TYPES_IN_WORD + 1;
    if (!RX_RESERVE(&forms->signature, words) || !make_room(forms))
        return NULL;
    forms->signature.count = words;
    uint64_t *signature = forms->signature.items;
    uint64_t hash = (uintptr_t)record->layout;
    for (size_t i = 0, first = 0; i < words; i++, first += RX_TYPES_IN_WORD) {
        signature[i] = rx_signature_word(record->values + first,
                                         RX_MIN(record->count - first, (size_t)RX_TYPES_IN_WORD));
        hash = rx_form_hash(hash, signature[i]);
    }
    size_t place = hash & forms->mask;
    for (const rx_form *form; (form = forms->table[place]); place = (place + 1) & forms->mask)
        if (form->hash == hash && form->layout == record->layout &&
            memcmp(form->signature, signature, words * sizeof *signature) == 0)
            return form;
    const rx_form *form = make_form(forms, record, hash);
    if (form) {
        forms->table[place] = form;
        forms->count++;
    }
    return form;
}
