#include "inspect/stages.h"
#include "parsed.h"

static relex_status show_code(rx_page *page, const relex_spec *spec, relex_stage stage)
{
    if (page->view == RELEX_VIEW_DOT)
        return rx_fail(page->diagnostics, RELEX_ERROR_USAGE,
                       rx_whole_file(spec->grammar.spec.source),
                       "generated code has no DOT form; it can be shown as text or stats");
    relex_status status = rx_show_native(spec, stage, &page->pending, page->diagnostics);
    if (status == RELEX_OK && page->view == RELEX_VIEW_STATS) {
        size_t size = page->pending.size;
        size_t lines = 0;
        for (size_t i = 0; i < size; i++)
            lines += page->pending.data[i] == '\n';
        rx_text_truncate(&page->pending, 0);
        rx_page_printf(page, "lines: %zu\nbytes: %zu\n", lines, size);
    }
    return status;
}

static relex_status show_stage(rx_page *page, const relex_spec *spec, relex_stage stage)
{
    switch (stage) {
    case RELEX_STAGE_AST: return rx_show_trees(page);
    case RELEX_STAGE_THOMPSON: return rx_show_thompson(page);
    case RELEX_STAGE_GLUSHKOV: return rx_show_glushkov(page);
    case RELEX_STAGE_DFA: return rx_show_subsets(page);
    case RELEX_STAGE_MIN: return rx_show_minimal(page);
    case RELEX_STAGE_REGEX: return rx_show_patterns(page);
    case RELEX_STAGE_IR:
    case RELEX_STAGE_ASM: return show_code(page, spec, stage);
    default: return RELEX_ERROR_USAGE;
    }
}

relex_status relex_spec_show(const relex_spec *spec, relex_stage stage, relex_view view,
                             relex_write_fn *write, void *context, relex_diagnostics *diagnostics)
{
    if (!spec || !write || (unsigned)view > RELEX_VIEW_STATS)
        return RELEX_ERROR_USAGE;
    rx_page page = {.grammar = &spec->grammar,
                    .view = view,
                    .diagnostics = diagnostics,
                    .write = write,
                    .context = context};
    relex_status status = show_stage(&page, spec, stage);
    if (status != RELEX_OK)
        page.status = status;
    return rx_page_finish(&page);
}
