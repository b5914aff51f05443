/* The names of a layout's fields as the keys of a JSON object.
 *
 * A name such as [http][request][method] is a path: two objects, and a member of the inner one. The
 * keys are sorted so that those of one object come together, in the order in which the pattern
 * first names them. Which objects are open then follows from neighbours alone, whichever captures
 * took part: two keys share as many objects as the least `shared` after the first, up to the
 * second. */
#ifndef RX_LOGS_WRITE_KEYS_H
#define RX_LOGS_WRITE_KEYS_H

#include "logs/records/record.h"

typedef struct rx_json_key {
    rx_name text;      /* "http":{"request":{"method": */
    rx_name flat_text; /* "[http][request][method]": for when it is hidden */
    uint32_t field;
    uint32_t depth;   /* the objects that the text opens */
    uint32_t shared;  /* how many of those the key before it has too */
    uint32_t repeats; /* So many keys after it have the same path, */
    uint32_t hidden;  /* and so many after those need an object where this one has a value. */
    uint32_t parts[RX_MAX_PATH_PARTS]; /* where in the text each part's name begins */
} rx_json_key;

/* One for each field, made on first use. NULL when memory runs out. */
const rx_json_key *rx_json_keys_of(rx_layout *layout);

/* Appends "name": and returns how many invalid bytes it replaced. Two names that a reader of JSON
 * would take for one are spelled alike. With `guards`, a reserved name gains an underscore. */
size_t rx_text_append_json_key(rx_text *text, rx_name name, bool guards);

#endif
