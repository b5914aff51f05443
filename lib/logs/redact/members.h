/* Finds fields that the text names: the keys of logfmt, and the members of JSON at any depth. */
#ifndef RX_LOGS_REDACT_MEMBERS_H
#define RX_LOGS_REDACT_MEMBERS_H

#include "logs/records/names.h"
#include "logs/redact/findings.h"

enum { DEEPEST_MEMBER = 16 };

/* One thread's working memory. All zeros is ready. */
typedef struct member_finder {
    relex_fields *memory[DEEPEST_MEMBER]; /* one for each level of nested objects */
} member_finder;

/* A path is spelled a.b or [a][b]. Returns what follows its first part if that is `part`, and else
 * NULL. */
const char *rx_path_after(const char *path, rx_name part);

/* Adds the values at `path` among the fields of a record. */
void rx_find_members(member_finder *self, const relex_field *list, size_t count, const char *path,
                     uint32_t reason, span record, findings *found);

void rx_member_finder_free(member_finder *self);

#endif
