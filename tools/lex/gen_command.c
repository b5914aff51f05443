#include "gen_command.h"

#include "flags.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { EXIT_TROUBLE = 2 };
enum { SCANNER, HEADER, BACKUP, OUTPUT_COUNT };

typedef struct job {
    gen_flags flags;
    relex_options *options;
    relex_diagnostics *diagnostics;
    relex_spec *spec;
    gen_bytes default_path;
    gen_output outputs[OUTPUT_COUNT];
} job;

static bool out_of_memory(void)
{
    return gen_complain("error", relex_status_text(RELEX_ERROR_MEMORY));
}

static bool option_is(const job *job, const char *name, const char *value)
{
    const char *given = job->spec ? relex_spec_option(job->spec, name) : NULL;
    return given && strcmp(given, value) == 0;
}

/* To lex, echoing what no rule matches is a feature. Like flex, warn of it only under -s. */
static unsigned unmatched_flag(const job *job)
{
    return option_is(job, "default", "0") ? 0 : RELEX_CHECK_ALLOW_UNMATCHED;
}

/* Prints and clears the diagnostics of a step. Builds that flex passes in silence stay silent: the
 * other warnings are for `relex check`, or come along with an error that they may explain. */
static bool report(job *job, relex_status status)
{
    bool is_quiet = status == RELEX_OK && option_is(job, "warn", "0");
    bool explained = false;
    for (size_t i = 0; !is_quiet && i < relex_diagnostics_count(job->diagnostics); i++) {
        const relex_diagnostic *diagnostic = relex_diagnostics_get(job->diagnostics, i);
        explained |= diagnostic->severity == RELEX_SEVERITY_ERROR;
        if (status != RELEX_OK || diagnostic->flex_warns_too)
            fputs(diagnostic->rendered, stderr);
    }
    relex_diagnostics_clear(job->diagnostics);
    if (status == RELEX_STOPPED)
        return out_of_memory();
    if (status != RELEX_OK && !explained)
        gen_complain("error", relex_status_text(status));
    return status == RELEX_OK;
}

static bool add_spec(const job *job, const char *path, gen_bytes *text, gen_bytes *name)
{
    size_t limit = (size_t)relex_options_get(job->options, RELEX_OPTION_MAX_SPEC_BYTES);
    bool lacks_newline = text->size > 0 && text->data[text->size - 1] != '\n';
    if (!gen_append_string(text, lacks_newline ? "\n" : "") ||
        !gen_append_string(name, name->size > 0 ? "+" : "") ||
        !gen_append_string(name, strcmp(path, "-") == 0 ? "<stdin>" : path))
        return out_of_memory();
    return gen_read(path, limit, text);
}

/* As POSIX asks, several files are joined into one spec. */
static bool load(job *job)
{
    const char *directives = job->flags.directives.data;
    if (directives &&
        !report(job, relex_options_set_text(job->options, RELEX_TEXT_DIRECTIVES, directives)))
        return false;

    gen_bytes text = {0}, name = {0};
    bool ok = job->flags.spec_count > 0 || add_spec(job, "-", &text, &name);
    for (int i = 0; ok && i < job->flags.spec_count; i++)
        ok = add_spec(job, job->flags.specs[i], &text, &name);
    ok = ok && report(job, relex_spec_parse(text.data, text.size, name.data, job->options,
                                            &job->spec, job->diagnostics));
    free(text.data);
    free(name.data);
    return ok;
}

/* A path on the command line goes before one in the spec. */
static bool choose_paths(job *job)
{
    const gen_flags *flags = &job->flags;
    const char *prefix = relex_spec_option(job->spec, "prefix");
    if (!gen_append_string(&job->default_path, "lex.") ||
        !gen_append_string(&job->default_path, prefix ? prefix : "yy") ||
        !gen_append_string(&job->default_path, ".c"))
        return out_of_memory();

    const char *scanner = flags->scanner_path;
    if (!scanner)
        scanner = option_is(job, "stdout", "1") ? "-" : relex_spec_option(job->spec, "outfile");
    job->outputs[SCANNER].path = scanner ? scanner : job->default_path.data;
    job->outputs[HEADER].path =
        flags->header_path ? flags->header_path : relex_spec_option(job->spec, "header-file");
    job->outputs[BACKUP].path = flags->backup_path;
    if (!flags->backup_path && option_is(job, "backup", "1"))
        job->outputs[BACKUP].path = "lex.backup";
    return true;
}

static bool check_paths(const job *job)
{
    for (int i = 0; i < OUTPUT_COUNT; i++) {
        const char *path = job->outputs[i].path;
        for (int spec = 0; path && spec < job->flags.spec_count; spec++)
            if (gen_same_file(path, job->flags.specs[spec]))
                return gen_complain(path, "the output would overwrite the spec");
        for (int other = 0; path && other < i; other++)
            if (job->outputs[other].path && gen_same_file(path, job->outputs[other].path))
                return gen_complain(path, "two outputs have this name");
    }
    return true;
}

static bool generate(job *job, gen_output *output, relex_output what)
{
    if (!output->path)
        return true;
    const char *name = strcmp(output->path, "-") == 0 ? "<stdout>" : output->path;
    return report(job, relex_spec_generate(job->spec, what, name, gen_append, &output->contents,
                                           job->diagnostics));
}

/* Builds check this file for the one line that flex writes when all is well. */
static bool list_backing_up(job *job, gen_output *output)
{
    if (!output->path)
        return true;
    relex_status status =
        relex_spec_check(job->spec, RELEX_CHECK_BACKING_UP | unmatched_flag(job), job->diagnostics);
    if (status != RELEX_OK)
        return report(job, status);

    bool ok = true;
    for (size_t i = 0; ok && i < relex_diagnostics_count(job->diagnostics); i++) {
        const relex_diagnostic *diagnostic = relex_diagnostics_get(job->diagnostics, i);
        if (diagnostic->severity == RELEX_SEVERITY_NOTE)
            ok = gen_append_string(&output->contents, diagnostic->rendered);
    }
    relex_diagnostics_clear(job->diagnostics);
    if (ok && output->contents.size == 0)
        ok = gen_append_string(&output->contents, "No backing up.\n");
    return ok || out_of_memory();
}

static bool print_to_stderr(void *context, const char *text, size_t size)
{
    (void)context;
    fwrite(text, 1, size, stderr);
    return true;
}

static bool advise(job *job)
{
    if (!option_is(job, "warn", "0") &&
        !report(job, relex_spec_check(job->spec, unmatched_flag(job), job->diagnostics)))
        return false;
    return !option_is(job, "verbose", "1") ||
           report(job, relex_spec_show(job->spec, RELEX_STAGE_MIN, RELEX_VIEW_STATS,
                                       print_to_stderr, NULL, job->diagnostics));
}

static bool run(job *job)
{
    job->options = relex_options_new();
    job->diagnostics = relex_diagnostics_new();
    if (!job->options || !job->diagnostics)
        return out_of_memory();
    return load(job) && choose_paths(job) && check_paths(job) &&
           generate(job, &job->outputs[SCANNER], job->flags.style) &&
           generate(job, &job->outputs[HEADER], RELEX_OUTPUT_HEADER) && advise(job) &&
           list_backing_up(job, &job->outputs[BACKUP]) && gen_write(job->outputs, OUTPUT_COUNT);
}

/* Build systems read the number after the program's name as the version of flex. */
static bool print_version(const char *invoked_as)
{
    const char *slash = strrchr(invoked_as, '/');
    const char *name = slash ? slash + 1 : invoked_as;
    printf("%s 2.6.4 (the flex interface of relex-%s)\n",
           strcmp(name, "gen") == 0 ? "relex gen" : name, relex_version());
    return fflush(stdout) == 0;
}

int gen_command(int argc, char **argv)
{
    job job = {0};
    bool ok = gen_parse_flags(&job.flags, argc, argv);
    if (ok && job.flags.wants_help)
        ok = fputs(gen_usage, stdout) >= 0 && fflush(stdout) == 0;
    else if (ok && job.flags.wants_version)
        ok = print_version(argv[0]);
    else if (ok)
        ok = run(&job);

    for (int i = 0; i < OUTPUT_COUNT; i++)
        free(job.outputs[i].contents.data);
    free(job.default_path.data);
    free(job.flags.directives.data);
    relex_spec_release(job.spec);
    relex_diagnostics_free(job.diagnostics);
    relex_options_free(job.options);
    return ok ? EXIT_SUCCESS : EXIT_TROUBLE;
}
