/* The names of one rule's captures as JSON, from which its forms (forms.h) are made.
 *
 * A name such as [http][request][method] is a path: two objects, and a member of the inner one. The
 * keys are sorted so that those of one object come together, in the order in which the pattern
 * first names them. Which objects are open then follows from neighbours alone, whichever captures
 * took part: two keys share as many objects as the least `shared` after the first, up to the
 * second.
 */
#ifndef RELEX_TOOL_JSON_KEYS_H
#define RELEX_TOOL_JSON_KEYS_H

#include "relex/relex.h"
#include "json/forms.h"

/* A name with more parts than this is no path. */
enum { MAX_PATH_PARTS = 16 };

typedef struct name_part {
    const char *text;
    size_t size;
} name_part;

/* path: ("[" [^\[\]]+ "]")+. Returns the number of parts; any other name is one part. */
uint32_t split_name(const relex_field *capture, name_part *parts);

typedef struct json_key {
    buffer text; /* ,"http":{"request":{"method": */
    uint32_t capture;
    uint32_t depth;   /* the objects that the text opens */
    uint32_t shared;  /* how many of those the key before it has too */
    uint32_t repeats; /* so many keys after it have the same path, */
    uint32_t hidden;  /* and so many after those need an object where this one has a value */
    uint32_t parts[MAX_PATH_PARTS]; /* where in the text each part's name begins */
    buffer flat_text;               /* ,"[http][request][method]": for when it is hidden */
} json_key;

/* One for each capture of a rule. All zeros is empty. */
typedef struct json_keys {
    json_key *list;
    uint32_t count;
    bool gathers; /* a repeated name has all its values, and not just the first */
    bool types_vary;
    relex_field_type *types; /* [capture] */
    json_forms *forms;
} json_keys;

json_keys json_keys_of(const relex_scanner *scanner, uint32_t rule);

/* The same for any names, which take the place of captures. _kind and _file stay as they are. */
json_keys json_keys_named(const relex_field *names, uint32_t count);
void json_keys_free(json_keys *keys);

#endif
