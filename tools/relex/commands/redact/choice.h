/* What the options choose, and how that is found with one scanner. */
#ifndef RELEX_TOOL_REDACT_CHOICE_H
#define RELEX_TOOL_REDACT_CHOICE_H

#include <pthread.h>

#include "commands/redact/anywhere.h"
#include "settings.h"

/* What is known once there is a scanner. --watch brings new ones. */
typedef struct search_plan {
    relex_scanner *scanner; /* retained, so that no later scanner can have its address */
    relex_scanner *locator; /* for every match of a pattern, or NULL */
    sought_kind *anywhere;
    size_t anywhere_count;
    bool reads_w3c; /* whose records depend on those before, so one thread does all the work */
} search_plan;

typedef struct choice {
    const run_settings *settings; /* with which the input is scanned */
    const name_list *kinds;       /* as given */
    bool every_match;             /* Perl patterns without --fields */
    bool addresses_only;          /* so the input is only cut into lines */

    pthread_mutex_t lock;
    search_plan latest;
    bool failed;
} choice;

/* Checks the options, and readies `settings` for the scan; `kinds` takes over their kinds. */
exit_status choice_make(choice *self, run_settings *settings, name_list *kinds);
void choice_free(choice *self);

/* The number of reasons for a finding, and the name of one from FIRST_MARKED on. */
uint32_t choice_reason_count(const choice *self);
const char *choice_name(const choice *self, uint32_t reason);

/* Makes `plan`, which is one thread's own, that of the scanner. False after a message. */
bool choice_plan(choice *self, const relex_scanner *scanner, search_plan *plan);
void search_plan_free(search_plan *plan);

#endif
