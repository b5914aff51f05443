#include "inspect/stages.h"
#include "parsed.h"

static relex_status show_stage(rx_page *page, const relex_spec *spec, relex_stage stage,
                               const char *sample, size_t size)
{
    switch (stage) {
    case RELEX_STAGE_AST: return rx_show_trees(page);
    case RELEX_STAGE_THOMPSON: return rx_show_thompson(page);
    case RELEX_STAGE_GLUSHKOV: return rx_show_glushkov(page);
    case RELEX_STAGE_DFA: return rx_show_subsets(page);
    case RELEX_STAGE_MIN: return rx_show_minimal(page);
    case RELEX_STAGE_REGEX: return rx_show_patterns(page);
    case RELEX_STAGE_IR:
    case RELEX_STAGE_ASM:
    case RELEX_STAGE_TRACE: return rx_show_code(page, spec, stage, sample, size);
    default: return RELEX_ERROR_USAGE;
    }
}

relex_status relex_spec_show(const relex_spec *spec, relex_stage stage, relex_view view,
                             relex_write_fn *write, void *context, relex_diagnostics *diagnostics)
{
    return relex_spec_show_on_sample(spec, stage, view, NULL, 0, write, context, diagnostics);
}

relex_status relex_spec_show_on_sample(const relex_spec *spec, relex_stage stage, relex_view view,
                                       const char *sample, size_t size, relex_write_fn *write,
                                       void *context, relex_diagnostics *diagnostics)
{
    if (!spec || !write || (unsigned)view > RELEX_VIEW_STATS)
        return RELEX_ERROR_USAGE;
    rx_page page = {.grammar = &spec->grammar,
                    .view = view,
                    .diagnostics = diagnostics,
                    .write = write,
                    .context = context};
    relex_status status = show_stage(&page, spec, stage, sample, size);
    if (status != RELEX_OK)
        page.status = status;
    return rx_page_finish(&page);
}
