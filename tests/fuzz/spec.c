/* Any bytes as a spec, through every pass that needs no LLVM. Each pass must succeed, or refuse
 * with an error that is safe to print. */
#include "target.h"

static bool discard(void *context, const char *text, size_t size)
{
    for (size_t i = 0; i < size; i++)
        *(volatile char *)context = text[i];
    return true;
}

static void use_spec(const relex_spec *spec, size_t choice, relex_diagnostics *diagnostics)
{
    char sink = 0;
    relex_stage stage = (relex_stage)(choice % RELEX_STAGE_IR);
    relex_view view = stage == RELEX_STAGE_REGEX ? RELEX_VIEW_TEXT : (relex_view)(choice / 6 % 3);
    relex_output output = (relex_output)(choice / 18 % 3);
    check_outcome(relex_spec_check(spec, RELEX_CHECK_BACKING_UP, diagnostics), diagnostics);
    check_outcome(relex_spec_show(spec, stage, view, discard, &sink, diagnostics), diagnostics);
    check_outcome(relex_spec_generate(spec, output, "out.c", discard, &sink, diagnostics),
                  diagnostics);

    relex_scanner *scanner = NULL;
    check_outcome(relex_spec_compile(spec, &scanner, diagnostics), diagnostics);
    relex_scanner_release(scanner);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    relex_options *options = tight_limits();
    relex_diagnostics *diagnostics = relex_diagnostics_new();
    relex_spec *spec = NULL;
    check_outcome(relex_spec_parse((const char *)data, size, "fuzz.l", options, &spec, diagnostics),
                  diagnostics);
    if (spec)
        use_spec(spec, size, diagnostics);
    relex_spec_release(spec);
    relex_diagnostics_free(diagnostics);
    relex_options_free(options);
    return 0;
}
