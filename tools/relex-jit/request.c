#include "request.h"

#include "output.h"

relex_status request_compile(const request *request, const engine *engine, relex_scanner **scanner,
                             char *reason)
{
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    if (!diagnostics) {
        complain(request->rules.name, relex_status_text(RELEX_ERROR_MEMORY));
        return RELEX_ERROR_MEMORY;
    }
    relex_status status =
        engine_compile(engine, &request->rules, request->cpu, scanner, diagnostics, reason);
    /* The lazy back end may yet run a spec whose DFA is too large. */
    if (status == RELEX_ERROR_LIMIT)
        status = RELEX_ERROR_BACKEND;
    if (status != RELEX_OK && status != RELEX_ERROR_BACKEND) {
        clear_progress();
        for (size_t i = 0; i < relex_diagnostics_count(diagnostics); i++)
            fputs(relex_diagnostics_get(diagnostics, i)->rendered, stderr);
        if (relex_diagnostics_count(diagnostics) == 0)
            complain(request->rules.name, reason);
    }
    relex_diagnostics_free(diagnostics);
    return status;
}
