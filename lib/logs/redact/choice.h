/* What a redactor replaces, and by what means. It is settled once, and shared between threads. */
#ifndef RX_LOGS_REDACT_CHOICE_H
#define RX_LOGS_REDACT_CHOICE_H

#include "logs/redact/options.h"
#include "logs/redact/secrets.h"

typedef struct chosen_kind {
    const char *name;
    const builtin_kind *builtin; /* NULL unless relex's own search finds it */
    bool is_token;               /* the scanner has it, and so must every later scanner */
} chosen_kind;

/* Reasons are numbered from FIRST_MARKED: the kinds, the fields, and then one for all patterns. */
typedef struct choice {
    relex_redact_options *options;
    relex_scanner *scanner; /* the first, or NULL if tokens do not matter */
    bool has_patterns;      /* the scanner is one of patterns */
    bool searches_records;  /* and every match of those is replaced */

    chosen_kind *kinds;
    uint32_t kind_count, field_count;
    uint32_t first_field_reason, match_reason, reason_count;
    uint32_t secret_reason, card_reason; /* 0 unless `secrets` are to find that kind */
    secret_rules secrets;
    markers marks;
} choice;

/* It must be freed whatever the result. */
relex_status rx_choice_make(choice *self, const relex_scanner *scanner,
                            const relex_redact_options *given, relex_diagnostics *diagnostics);
void rx_choice_free(choice *self);

const char *rx_choice_name(const choice *self, uint32_t reason);

/* The start condition that %option anywhere made for a kind, or RELEX_NOT_FOUND. */
uint32_t rx_anywhere_condition(const relex_scanner *scanner, const char *kind);

#endif
