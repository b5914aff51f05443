/* The ways to read a text that has escapes.
 *
 * Such a text is searched as it stands, and again after each layer of escapes is taken off, since
 * either reading may be the true one: \f47ac10b-... is a UUID in a path, and \n192.0.2.7 an address
 * after a newline. */
#ifndef RX_LOGS_REDACT_READINGS_H
#define RX_LOGS_REDACT_READINGS_H

#include "logs/redact/findings.h"
#include "logs/redact/unescape.h"

enum { MOST_LAYERS = 5, MOST_READINGS = 2 * MOST_LAYERS + 1 };

/* The text after `depth` layers, and perhaps after a last step that removes colour codes. */
typedef struct reading {
    span text;
    size_t depth;
    unescaped *last_step;
    unescaped *next_layer; /* NULL if the text has no more escapes with a backslash */
} reading;

/* Set `sieves`, and leave the rest zero. */
typedef struct readings {
    const sieves *sieves;
    reading items[MOST_READINGS]; /* those with fewer escapes left first, the input itself last */
    size_t count;
    unescaped layers[MOST_LAYERS], uncoloured[MOST_LAYERS];
} readings;

/* A reading has only the words or lines that held an escape. Errors go to `found`. */
void rx_readings_list(readings *self, span lines, unescape_scope scope, findings *found);

/* Where a piece of a reading stands in the input. It cuts no escape of JSON in two. */
span rx_readings_place(readings *self, const reading *from, span piece);

void rx_readings_free(readings *self);

#endif
