/* From the command line to a redactor's options, and the scanner that reads the input. */
#ifndef RELEX_TOOL_REDACT_REQUEST_H
#define RELEX_TOOL_REDACT_REQUEST_H

#include <relex/logs.h>

#include "base.h"
#include "settings.h"

typedef struct redact_request {
    relex_redact_options *options;
    relex_scanner *scanner;
    bool only_cuts_lines; /* the scanner does, since no rule of a spec is needed */
} redact_request;

/* Says what is wrong, if anything is. It changes `settings` to those of the scan. The request must
 * be freed whatever the result. */
exit_status request_make(redact_request *self, run_settings *settings);
void request_free(redact_request *self);

/* False, after a message, if no rule could give one of the fields. */
bool scanner_has_fields(const relex_scanner *scanner, const name_list *fields);

#endif
