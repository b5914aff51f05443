/* The commands that look at a spec and read no input: check, show, match and specs. */
#include "commands/commands.h"
#include "commands/worker.h"
#include "load.h"
#include "output.h"
#include "sample.h"
#include "spec_name.h"

typedef relex_status inspection(const run_settings *settings, const relex_spec *spec, void *result,
                                relex_diagnostics *diagnostics);

/* Warnings are shown: whoever runs these commands is working on the spec. */
static exit_status inspect(run_settings *settings, inspection *look, void *result)
{
    if (settings->spec && !settings->regex && !settle_spec(settings))
        return STATUS_TROUBLE;
    relex_diagnostics *diagnostics = allocated(relex_diagnostics_new());
    relex_spec *spec = NULL;
    relex_status status = load_spec(settings, &spec, diagnostics);
    if (status == RELEX_OK)
        status = look(settings, spec, result, diagnostics);
    output_flush();
    exit_status outcome = report_outcome(status, diagnostics, true);
    relex_spec_release(spec);
    relex_diagnostics_free(diagnostics);
    return outcome;
}

static relex_status check(const run_settings *settings, const relex_spec *spec, void *result,
                          relex_diagnostics *diagnostics)
{
    (void)result;
    unsigned flags = settings->backing_up ? RELEX_CHECK_BACKING_UP : 0;
    if (settings->input.has_patterns) /* they are not meant to cover every line */
        flags |= RELEX_CHECK_ALLOW_UNMATCHED;
    return relex_spec_check(spec, flags, diagnostics);
}

exit_status check_command(run_settings *settings)
{
    return inspect(settings, check, NULL);
}

static relex_status show(const run_settings *settings, const relex_spec *spec, void *context,
                         relex_diagnostics *diagnostics)
{
    const text_sample *sample = context;
    return relex_spec_show_on_sample(spec, (relex_stage)settings->stage,
                                     (relex_view)settings->format, sample->text, sample->size,
                                     write_to_output, NULL, diagnostics);
}

exit_status show_command(run_settings *settings)
{
    enum { LARGEST_SAMPLE = 8 << 20 };
    struct input_settings *input = &settings->input;
    bool is_code = settings->stage == RELEX_STAGE_IR || settings->stage == RELEX_STAGE_ASM;
    bool takes_sample = is_code || settings->stage == RELEX_STAGE_TRACE;
    if (takes_sample && settings->regex && settings->spec && input->file_count == 0) {
        settings->spec = NULL; /* The one operand is the sample. */
        input->files--;
        input->file_count++;
    }
    if (!input->has_patterns && !settings->regex == !settings->spec)
        return fail(STATUS_TROUBLE, "show needs either a SPEC or --regex RE");
    if (settings->stage == STAGE_NOT_GIVEN)
        return fail(STATUS_TROUBLE, "show needs --stage; 'relex show --help' lists the stages");
    if (settings->target && !is_code)
        return fail(STATUS_TROUBLE, "--target is for the stages ir and asm");
    if (input->file_count > 0 && !takes_sample)
        return fail(STATUS_TROUBLE, "a sample is for the stages trace, ir and asm");
    text_sample sample = {0};
    if (input->file_count > 0 && !input_peek(input, LARGEST_SAMPLE, &sample.text, &sample.size))
        return STATUS_TROUBLE;
    return inspect(settings, show, &sample);
}

static relex_status match(const run_settings *settings, const relex_spec *spec, void *rule,
                          relex_diagnostics *diagnostics)
{
    const char *text = settings->operands[1];
    return relex_spec_match(spec, text, strlen(text), rule, diagnostics);
}

exit_status match_command(run_settings *settings)
{
    if (settings->input.has_patterns)
        return match_patterns_command(settings);
    settings->regex = settings->operands[0];
    uint32_t rule = 0;
    exit_status status = inspect(settings, match, &rule);
    return worse_status(status, rule > 0 ? STATUS_OK : STATUS_BAD_DATA);
}

exit_status specs_command(run_settings *settings)
{
    if (settings->operand_count > 0) {
        const relex_bundled *spec = relex_bundled_find(settings->operands[0]);
        if (!spec)
            return fail_on_spec_name(settings->operands[0], "no bundled spec has this name");
        output_write(spec->text, spec->size);
        return STATUS_OK;
    }
    int width = 0;
    for (size_t i = 0; relex_bundled_get(i); i++) {
        int size = (int)strlen(relex_bundled_get(i)->name);
        width = size > width ? size : width;
    }
    rx_text list = {0};
    for (size_t i = 0; relex_bundled_get(i); i++)
        rx_text_printf(&list, "%-*s  %s\n", width, relex_bundled_get(i)->name,
                       relex_bundled_get(i)->summary);
    output_drain(&list);
    rx_text_free(&list);
    return STATUS_OK;
}
