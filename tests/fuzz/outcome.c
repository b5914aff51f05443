#include "target.h"
#include "test_support.h"

static void check_printable(const char *text)
{
    for (const char *at = text; *at; at++)
        if (((unsigned char)*at < ' ' && *at != '\n') || *at == '\x7F')
            test_die("a diagnostic holds the control character %d", *at);
}

void check_outcome(relex_status status, relex_diagnostics *diagnostics)
{
    bool explained = false;
    for (size_t i = 0; i < relex_diagnostics_count(diagnostics); i++) {
        const relex_diagnostic *entry = relex_diagnostics_get(diagnostics, i);
        explained |= entry->severity == RELEX_SEVERITY_ERROR;
        check_printable(entry->rendered);
    }
    if (explained != (status != RELEX_OK) || status == RELEX_ERROR_MEMORY)
        test_die("\"%s\", with%s an error", relex_status_text(status), explained ? "" : "out");
    relex_diagnostics_clear(diagnostics);
}
