#include "spec_name.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>

#include "sample.h"
#include "support/suggest.h"

/* Every spec has a line that opens with %%. A file that cannot be read may have one. */
static bool may_be_spec(const char *path)
{
    enum { SEARCHED_BYTES = 16 << 20 };
    struct stat facts;
    if (stat(path, &facts) != 0 || S_ISDIR(facts.st_mode))
        return false;
    FILE *file = S_ISREG(facts.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file)
        return true;
    int matched = 1; /* bytes of "\n%%" */
    for (int at = 0, byte; matched < 3 && at < SEARCHED_BYTES && (byte = getc(file)) != EOF; at++) {
        bool is_mark = at < 3 && byte == (unsigned char)"\xef\xbb\xbf"[at];
        /* The NULs of UTF-16 are passed over, so that the library can name that cause. */
        if (byte == '\n' || byte == '\r' || is_mark || (at < 2 && byte >= 0xFE))
            matched = 1;
        else if (byte != '\0')
            matched = matched > 0 && byte == '%' ? matched + 1 : 0;
    }
    (void)fclose(file);
    return matched == 3;
}

const relex_bundled *bundled_spec_of(const run_settings *settings)
{
    return settings->spec ? relex_bundled_find(settings->spec) : NULL;
}

exit_status fail_on_spec_name(const char *name, const char *cause)
{
    rx_suggestion meant = {.typed = name};
    for (size_t i = 0; relex_bundled_get(i); i++)
        rx_suggestion_offer(&meant, relex_bundled_get(i)->name);
    return fail(STATUS_TROUBLE, "%s: %s%s", name, cause,
                meant.text[0] ? meant.text : "; 'relex specs' lists the bundled specs");
}

bool settle_spec(run_settings *settings)
{
    const char *name = settings->spec;
    struct stat facts;
    if (strcmp(name, "auto") == 0)
        fail_on_spec_name(name, "picks a spec by the input, and this command reads none");
    else if (!relex_bundled_find(name) && stat(name, &facts) != 0 && errno == ENOENT)
        fail_on_spec_name(name, "No such file or directory");
    else
        return true;
    return false;
}

relex_detection detect_spec(const char *sample, size_t size)
{
    relex_detection found;
    allocated(relex_detect_spec(sample, size, &found) == RELEX_OK ? &found : NULL);
    return found;
}

static bool pick_spec(run_settings *settings)
{
    text_sample sample;
    if (!take_sample(&settings->input, &sample))
        return false;
    relex_detection fit = detect_spec(sample.text, sample.size);
    const char *first_cr = memchr(sample.text, '\r', sample.size);
    if ((!fit.spec || fit.is_last_resort) && fit.lines == 1 && first_cr &&
        count_lines(first_cr, (size_t)(sample.text + sample.size - first_cr)) > 0) {
        say("auto: the lines seem to end in CR alone, which ends no line; convert them with "
            "tr '\\r' '\\n'");
        return false;
    }
    if (fit.spec && fit.is_last_resort) {
        say("auto: no spec for this format; falling back to the spec %s, which finds only times, "
            "levels and messages, and reads %zu of the first %zu line%s",
            fit.spec->name, fit.read_lines, fit.lines, fit.lines == 1 ? "" : "s");
        settings->spec = fit.spec->name;
    } else if (fit.spec) {
        say("auto: using the spec %s, which reads %zu of the first %zu line%s", fit.spec->name,
            fit.read_lines, fit.lines, fit.lines == 1 ? "" : "s");
        settings->spec = fit.spec->name;
    } else if (fit.lines > 0) {
        say("auto: no bundled spec fits the first lines; 'relex specs' lists them, and --grok "
            "takes "
            "a pattern");
        return false;
    } else if (settings->input.follow) {
        say("auto: the input has no line yet to pick a spec by; name one");
        return false;
    } else {
        say("auto: the input has no lines");
        settings->spec = "logfmt"; /* any would do, and this one accepts every field's name */
    }
    return true;
}

bool settle_spec_for_input(run_settings *settings)
{
    return strcmp(settings->spec, "auto") == 0 ? pick_spec(settings) : settle_spec(settings);
}

/* ---- A log in the place of SPEC ---- */

static bool is_named_like_a_spec(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && (strcmp(dot, ".l") == 0 || strcmp(dot, ".ll") == 0 || strcmp(dot, ".lex") == 0 ||
                   strcmp(dot, ".flex") == 0);
}

/* A bundled name among the files, or else the spec that fits the log, or else NULL. */
static const char *spec_meant_for(const run_settings *settings)
{
    for (size_t i = 0; i < settings->input.file_count; i++)
        if (relex_bundled_find(settings->input.files[i]))
            return settings->input.files[i];
    if (strcmp(settings->words[0], "parse") != 0 && settings->fields.count == 0)
        return "log";
    struct input_settings log = {
        .files = &settings->spec, .file_count = 1, .encoding = settings->input.encoding};
    text_sample sample;
    const relex_bundled *spec =
        take_sample(&log, &sample) ? detect_spec(sample.text, sample.size).spec : NULL;
    return spec ? spec->name : NULL;
}

bool blame_forgotten_spec(const run_settings *settings)
{
    const char *path = settings->spec;
    struct stat facts;
    if (!path || bundled_spec_of(settings) || is_named_like_a_spec(path) ||
        stat(path, &facts) != 0 || !S_ISREG(facts.st_mode) || may_be_spec(path))
        return false;
    const char *meant = spec_meant_for(settings);
    rx_text line = {0};
    rx_text_printf(&line, "relex %s %s", settings->words[0], meant ? meant : "--grok 'PATTERN'");
    for (char *const *word = settings->words + 1; *word; word++)
        if (*word != meant)
            append_shell_word(&line, *word);
    say("%s is no spec, as it has no %%%% line%s; to read it as a log, run: %s", path,
        meant ? "" : ", and no bundled spec fits it", rx_text_string(&line));
    rx_text_free(&line);
    return true;
}
