#include "json/forms.h"

#include <stdlib.h>

enum { TABLE_SIZE = 1 << FORM_TABLE_BITS };

json_forms *json_forms_new(uint32_t capture_count)
{
    uint32_t word_count = capture_count / 64 + 1;
    json_forms *forms = allocated(calloc(1, sizeof *forms + word_count * sizeof(uint64_t)));
    forms->word_count = word_count;
    return forms;
}

void json_forms_drop(json_forms *forms)
{
    for (size_t i = 0; i < TABLE_SIZE; i++) {
        free(forms->table[i]);
        forms->table[i] = NULL;
    }
    forms->count = 0;
    forms->last = NULL;
}

static bool is_for_present(const json_forms *forms, const json_form *form)
{
    uint64_t difference = 0;
    for (size_t i = 0; i < forms->word_count; i++)
        difference |= form->present[i] ^ forms->present[i];
    return difference == 0;
}

json_form **place_of_form(json_forms *forms)
{
    if (forms->count > TABLE_SIZE / 2)
        json_forms_drop(forms);
    uint64_t hash = 0;
    for (size_t i = 0; i < forms->word_count; i++)
        hash = (hash ^ forms->present[i]) * UINT64_C(0x9E3779B97F4A7C15);
    size_t place = hash >> (64 - FORM_TABLE_BITS);
    while (forms->table[place] && !is_for_present(forms, forms->table[place]))
        place = (place + 1) % TABLE_SIZE;
    forms->count += !forms->table[place];
    return &forms->table[place];
}
