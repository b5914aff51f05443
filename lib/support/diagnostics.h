/* How passes report. The list may be NULL. Users' text needs no care: it is made visible here. */
#ifndef RX_SUPPORT_DIAGNOSTICS_H
#define RX_SUPPORT_DIAGNOSTICS_H

#include "relex/relex.h"
#include "support/source.h"
#include "support/text.h"

/* Returns `status`, so that a pass can report and fail in one statement. */
relex_status rx_fail(relex_diagnostics *list, relex_status status, rx_span at, const char *format,
                     ...) RX_PRINTF(4, 5);

void rx_warn(relex_diagnostics *list, rx_span at, const char *format, ...) RX_PRINTF(3, 4);
void rx_note(relex_diagnostics *list, rx_span at, const char *format, ...) RX_PRINTF(3, 4);

/* Marks the latest entry as a warning that flex would give as well. */
void rx_flex_warns_too(relex_diagnostics *list);

#endif
