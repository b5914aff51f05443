/* The JSON of a record with fixed names, with blanks for its values.
 *
 *     {"_kind":"ACCESS","client":"____","status":____,"http":{"path":"____"}
 *
 * Keys, quotes, braces and commas depend only on the layout and on the types of the values, absent
 * being one. The records of a rule have few such signatures. So a form is made once for each, and a
 * record only fills one in. The form lacks the last brace, before which _file may come. */
#ifndef RX_LOGS_WRITE_FORMS_H
#define RX_LOGS_WRITE_FORMS_H

#include "logs/records/record.h"

/* A value of up to so many bytes fits its blank without a test for room. */
enum { RX_BLANK_ROOM = 256 };

typedef struct rx_blank {
    uint32_t field;
    uint32_t lead_size; /* of the text before it */
} rx_blank;

/* A signature has three bits for the type of each field, in as many words as that takes. */
enum { RX_TYPE_BITS = 3, RX_TYPES_IN_WORD = 64 / RX_TYPE_BITS };
_Static_assert(RX_RECORD < 1 << RX_TYPE_BITS, "every type fits a signature");

typedef struct rx_form {
    const rx_layout *layout;
    const rx_blank *blanks;
    const char *text; /* the leads and the tail, end to end, with slack */
    uint32_t blank_count, tail_size;
    size_t room; /* for the text and every blank */
    uint32_t hash;
    bool is_of_columns; /* and not of a rule */
    uint64_t signature[];
} rx_form;

/* The forms that one thread has needed, in a hash table. All zeros is none. */
typedef struct rx_forms {
    const rx_form **table;
    size_t mask, count;
    RX_ARRAY(uint64_t) signature;
    rx_arena arena;
} rx_forms;

/* No form may be in use. This must be called before the layouts are freed. */
void rx_forms_clear(rx_forms *forms);

/* Whether the input has had so many signatures that the forms should be cleared. */
static inline bool rx_forms_are_too_many(const rx_forms *forms)
{
    return forms->arena.total > 16 << 20;
}

static inline uint64_t rx_signature_word(const rx_value *values, size_t count)
{
    uint64_t word = 0;
    for (size_t i = 0; i < count; i++)
        word = (word << RX_TYPE_BITS) + values[i].type;
    return word;
}

static inline uint32_t rx_form_hash(uint64_t seed, uint64_t word)
{
    uint64_t mixed = (seed + word) * UINT64_C(0x9E3779B97F4A7C15);
    return (uint32_t)(mixed >> 32 ^ mixed >> 48);
}

/* The slow path of rx_form_of. */
const rx_form *rx_form_in_general(rx_forms *forms, const rx_record *record);

/* NULL when memory runs out. */
static inline const rx_form *rx_form_of(rx_forms *forms, const rx_record *record)
{
    if (record->count <= RX_TYPES_IN_WORD && forms->table) {
        uint64_t word = rx_signature_word(record->values, record->count);
        size_t place = rx_form_hash((uintptr_t)record->layout, word) & forms->mask;
        for (const rx_form *form; (form = forms->table[place]); place = (place + 1) & forms->mask)
            if (form->layout == record->layout && form->signature[0] == word)
                return form;
    }
    return rx_form_in_general(forms, record);
}

#endif
