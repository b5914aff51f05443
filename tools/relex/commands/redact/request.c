#include "commands/redact/request.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "commands/redact/key.h"
#include "load.h"
#include "spec_name.h"
#include "support/suggest.h"

static bool is_builtin(const char *kind)
{
    for (size_t i = 0; relex_redact_builtin_kind(i); i++)
        if (strcmp(relex_redact_builtin_kind(i), kind) == 0)
            return true;
    return false;
}

static bool scanner_has_field(const relex_scanner *scanner, const char *name)
{
    if (relex_redact_has_field(scanner, name))
        return true;
    rx_suggestion meant = {.typed = name};
    char known[RX_LONGEST_SUGGESTION + 2];
    const relex_field *capture;
    for (uint32_t rule = 1; rule < relex_scanner_rule_count(scanner); rule++) {
        for (uint32_t i = 0; (capture = relex_scanner_capture(scanner, rule, i)); i++) {
            (void)snprintf(known, sizeof known, "%.*s", (int)capture->name_size, capture->name);
            rx_suggestion_offer(&meant, known);
        }
    }
    say("unknown field '%s'%s", name,
        meant.text[0] ? meant.text : "; no rule has a capture of that name");
    return false;
}

bool scanner_has_fields(const relex_scanner *scanner, const name_list *fields)
{
    for (size_t i = 0; i < fields->count; i++)
        if (!scanner_has_field(scanner, fields->names[i]))
            return false;
    return true;
}

/* ---- What the command line asks for -------------------------------------------------------- */

/* Patterns take the place of SPEC, but here they may also stand beside one, as in
 * `redact log --pcre RE FILE`. A log that has the name of a bundled spec is still a log. */
static void take_spec_beside_patterns(run_settings *settings)
{
    if (!settings->input.has_patterns || settings->input.file_count == 0)
        return;
    const char *first = settings->input.files[0];
    const char *extension = strrchr(first, '.');
    bool is_named = relex_bundled_find(first) || strcmp(first, "auto") == 0;
    if ((is_named && access(first, F_OK) != 0) || (extension && strcmp(extension, ".l") == 0)) {
        settings->spec = *settings->input.files++;
        settings->input.file_count--;
    }
}

static exit_status check_options(const run_settings *settings)
{
    if (settings->keep_unmatched && settings->fields.count == 0)
        return fail(STATUS_TROUBLE, "--keep-unmatched needs --fields");
    if (settings->marker && (settings->hash || settings->key_file))
        return fail(STATUS_TROUBLE, "--marker cannot go with --hash or --key-file");
    for (size_t i = 0; i < settings->kinds.count; i++) {
        const char *kind = settings->kinds.names[i];
        /* A spec's own check knows its kinds, but not these two. */
        bool is_misspelt = strncasecmp(kind, "SECRET", strlen("SECRET")) == 0 ||
                           strncasecmp(kind, "CARD", strlen("CARD")) == 0;
        if (is_builtin(kind) || (settings->spec && !(is_misspelt && bundled_spec_of(settings))))
            continue;
        rx_suggestion meant = {.typed = kind};
        for (size_t j = 0; relex_redact_builtin_kind(j); j++)
            rx_suggestion_offer(&meant, relex_redact_builtin_kind(j));
        return fail(STATUS_TROUBLE, "unknown kind '%s'%s", kind,
                    meant.text[0] ? meant.text : "; name the spec that has it before the files");
    }
    if (settings->marker && strpbrk(settings->marker, "\"\\"))
        say("warning: the marker is put in as it is, so its quote or backslash can break JSON");
    return STATUS_OK;
}

static exit_status set_options(relex_redact_options *options, const run_settings *settings)
{
    for (size_t i = 0; i < settings->kinds.count; i++)
        must_succeed(
            relex_redact_options_add(options, RELEX_REDACT_KIND, settings->kinds.names[i]));
    for (size_t i = 0; i < settings->fields.count; i++)
        must_succeed(
            relex_redact_options_add(options, RELEX_REDACT_FIELD, settings->fields.names[i]));
    /* A pattern beside a spec adds to what the spec alone would replace. */
    bool adds_to_all = settings->spec && settings->input.has_patterns &&
                       settings->kinds.count + settings->fields.count == 0;
    for (size_t i = 0; adds_to_all && relex_redact_builtin_kind(i); i++)
        must_succeed(
            relex_redact_options_add(options, RELEX_REDACT_KIND, relex_redact_builtin_kind(i)));
    if (settings->keep_unmatched)
        relex_redact_options_keep(options, RELEX_WITHHELD_UNMATCHED);
    if (settings->allow_binary)
        relex_redact_options_keep(options, RELEX_WITHHELD_BINARY);
    if (settings->marker)
        must_succeed(relex_redact_options_set_marker(options, settings->marker));
    return settings->hash || settings->key_file ? key_load(options, settings->key_file) : STATUS_OK;
}

/* ---- The scanners -------------------------------------------------------------------------- */

/* The built-in searches find all that the tokens of a bundled spec would. */
static bool needs_rules_of_spec(const run_settings *settings)
{
    bool needs = settings->fields.count > 0 || settings->directives.count > 0 ||
                 settings->input.start ||
                 (strcmp(settings->spec, "auto") != 0 && !bundled_spec_of(settings));
    for (size_t i = 0; i < settings->kinds.count; i++)
        needs |= !is_builtin(settings->kinds.names[i]);
    return needs;
}

/* Loading fails if the rules lack one of `settings->kinds`, and so does a reload under --watch. So
 * that list keeps a built-in kind only if `scanner` has it. */
static void keep_kinds_of(run_settings *settings, const name_list *all,
                          const relex_scanner *scanner)
{
    name_list_free(&settings->kinds);
    settings->kinds = (name_list){0};
    for (size_t i = 0; i < all->count; i++)
        if (!is_builtin(all->names[i]) ||
            (scanner && relex_scanner_find_kind(scanner, all->names[i]) != RELEX_NOT_FOUND))
            name_list_add(&settings->kinds, all->names[i], strlen(all->names[i]));
}

static relex_scanner *load_rules(run_settings *settings)
{
    name_list all = settings->kinds;
    settings->kinds = (name_list){0};
    keep_kinds_of(settings, &all, NULL);
    relex_scanner *scanner = load_scanner(settings);
    keep_kinds_of(settings, &all, settings->spec ? scanner : NULL);
    name_list_free(&all);
    return scanner;
}

/* Loads the patterns that stand beside a spec, and leaves the settings to the spec. */
static bool load_patterns_apart(relex_redact_options *options, run_settings *settings)
{
    run_settings own = *settings;
    own.spec = NULL;
    own.kinds = (name_list){0};
    relex_scanner *patterns = load_scanner(&own);
    relex_redact_options_set_patterns(options, patterns);
    relex_scanner_release(patterns);
    settings->input.has_patterns = false;
    settings->source_count = 0;
    return patterns != NULL;
}

exit_status request_make(redact_request *self, run_settings *settings)
{
    *self = (redact_request){.options = allocated(relex_redact_options_new())};
    take_spec_beside_patterns(settings);
    if (check_options(settings) != STATUS_OK || set_options(self->options, settings) != STATUS_OK ||
        (settings->spec && strcmp(settings->spec, "auto") != 0 && !settle_spec(settings)))
        return STATUS_TROUBLE;
    settings_set_library(settings, RELEX_OPTION_KEEP_SKIPPED, 1);
    settings_set_library(settings, RELEX_OPTION_KEEP_LINE_ENDS, 1);
    settings_set_library(settings, RELEX_OPTION_SEARCH_CONDITIONS, 1);

    bool has_patterns = settings->input.has_patterns;
    if (settings->spec && !needs_rules_of_spec(settings)) {
        settings->spec = NULL;
        self->only_cuts_lines = !has_patterns;
    } else if (settings->spec && has_patterns && !load_patterns_apart(self->options, settings)) {
        return STATUS_TROUBLE;
    }
    if (self->only_cuts_lines) {
        settings->regex = ".+\\n?|\\n";
        settings_set_library(settings, RELEX_OPTION_BACKEND, RELEX_BACKEND_TABLE);
        settings_set_library(settings, RELEX_OPTION_KERNEL, RELEX_KERNEL_LINES);
    }
    self->scanner = load_rules(settings);
    if (!self->scanner || !scanner_has_fields(self->scanner, &settings->fields))
        return STATUS_TROUBLE;
    if (settings->input.has_patterns && settings->fields.count == 0)
        relex_redact_options_set_patterns(self->options, self->scanner);
    return STATUS_OK;
}

void request_free(redact_request *self)
{
    relex_redact_options_free(self->options);
    relex_scanner_release(self->scanner);
}
