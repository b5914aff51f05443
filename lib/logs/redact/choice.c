#include "logs/redact/choice.h"

#include <stdlib.h>

#include "support/diagnostics.h"
#include "support/escape.h"

/* What diagnostics name in place of a file. */
static const rx_source place = {.name = "<redaction>"};

/* The kind that %option anywhere made a start condition for, or NULL. */
static const char *kind_of_condition(const relex_scanner *scanner, uint32_t condition)
{
    static const char prefix[] = "anywhere ";
    const char *name = relex_scanner_condition_name(scanner, condition);
    return strncmp(name, prefix, strlen(prefix)) == 0 ? name + strlen(prefix) : NULL;
}

uint32_t rx_anywhere_condition(const relex_scanner *scanner, const char *kind)
{
    for (uint32_t i = 0; i < relex_scanner_condition_count(scanner); i++)
        if (kind_of_condition(scanner, i) && strcmp(kind_of_condition(scanner, i), kind) == 0)
            return i;
    return RELEX_NOT_FOUND;
}

static bool is_of_patterns(const relex_scanner *scanner)
{
    bool starts;
    return scanner && relex_scanner_starts_record(scanner, "", 0, &starts) == RELEX_OK;
}

static relex_status choose_all(relex_redact_options *options, const relex_scanner *scanner)
{
    relex_status status = RELEX_OK;
    for (size_t i = 0; status == RELEX_OK && relex_redact_builtin_kind(i); i++)
        status = relex_redact_options_add(options, RELEX_REDACT_KIND, relex_redact_builtin_kind(i));
    for (uint32_t i = 0; scanner && i < relex_scanner_condition_count(scanner); i++)
        if (status == RELEX_OK && kind_of_condition(scanner, i))
            status =
                relex_redact_options_add(options, RELEX_REDACT_KIND, kind_of_condition(scanner, i));
    return status;
}

/* A spec that has a kind of a built-in name keeps its own meaning of it. But under %option anywhere
 * an address is also found as relex finds it, and so is every built-in kind if all are wanted. */
static relex_status settle_kind(choice *self, uint32_t index, bool wants_all,
                                relex_diagnostics *diagnostics)
{
    chosen_kind *kind = &self->kinds[index];
    kind->name = self->options->names[RELEX_REDACT_KIND].items[index];
    kind->builtin = rx_builtin_kind(kind->name);
    kind->is_token = self->scanner && !self->has_patterns &&
                     relex_scanner_find_kind(self->scanner, kind->name) != RELEX_NOT_FOUND;
    if (!kind->is_token && !kind->builtin)
        return rx_fail(diagnostics, RELEX_ERROR_SPEC, rx_whole_file(&place), "unknown kind '%s'",
                       kind->name);
    if (kind->is_token && kind->builtin && !wants_all &&
        (!kind->builtin->find ||
         rx_anywhere_condition(self->scanner, kind->name) == RELEX_NOT_FOUND))
        kind->builtin = NULL;
    if (kind->builtin && kind->builtin->find == rx_find_email)
        self->marks.email_reason = FIRST_MARKED + index;
    if (kind->builtin && !kind->builtin->find)
        *(strcmp(kind->name, "CARD") == 0 ? &self->card_reason : &self->secret_reason) =
            FIRST_MARKED + index;
    return RELEX_OK;
}

static relex_status check_scanners(const choice *self, relex_diagnostics *diagnostics)
{
    const relex_redact_options *options = self->options;
    const relex_options *compiled = self->scanner ? relex_scanner_options(self->scanner) : NULL;
    if (compiled && !(relex_options_get(compiled, RELEX_OPTION_KEEP_SKIPPED) &&
                      relex_options_get(compiled, RELEX_OPTION_KEEP_LINE_ENDS) &&
                      relex_options_get(compiled, RELEX_OPTION_SEARCH_CONDITIONS)))
        return rx_fail(diagnostics, RELEX_ERROR_USAGE, rx_whole_file(&place),
                       "the scanner needs the options KEEP_SKIPPED, KEEP_LINE_ENDS and "
                       "SEARCH_CONDITIONS");
    if (options->patterns && !is_of_patterns(options->patterns))
        return rx_fail(diagnostics, RELEX_ERROR_USAGE, rx_whole_file(&place),
                       "only grok and Perl patterns can be searched for every match");
    for (uint32_t i = 0; i < self->field_count; i++) {
        const char *name = options->names[RELEX_REDACT_FIELD].items[i];
        if (!self->scanner || !relex_redact_has_field(self->scanner, name))
            return rx_fail(diagnostics, RELEX_ERROR_SPEC, rx_whole_file(&place),
                           "unknown field '%s'; no rule has a capture of that name", name);
    }
    return RELEX_OK;
}

static relex_status make_markers(choice *self)
{
    const relex_redact_options *options = self->options;
    self->marks.key = options->has_key ? &options->key : NULL;
    self->marks.of_reason = calloc(self->reason_count, sizeof *self->marks.of_reason);
    bool fits = self->marks.of_reason != NULL;
    for (uint32_t reason = FIRST_MARKED; fits && reason < self->reason_count; reason++) {
        marker *mark = &self->marks.of_reason[reason];
        const char *name = rx_choice_name(self, reason);
        if (reason < self->first_field_reason && self->kinds[reason - FIRST_MARKED].builtin)
            mark->spell = self->kinds[reason - FIRST_MARKED].builtin->spell;
        rx_text_reserve(&mark->text, 0);
        if (options->marker && !options->has_key) {
            rx_text_append_string(&mark->text, options->marker);
        } else {
            rx_text_append_string(&mark->text, "[");
            rx_text_append_escaped(&mark->text, RX_ESCAPE_MESSAGE, name, strlen(name));
            rx_text_append_string(&mark->text, options->has_key ? ":" : "]");
        }
        fits = !mark->text.failed;
    }
    return fits ? RELEX_OK : RELEX_ERROR_MEMORY;
}

relex_status rx_choice_make(choice *self, const relex_scanner *scanner,
                            const relex_redact_options *given, relex_diagnostics *diagnostics)
{
    relex_redact_options *options = rx_redact_options_copy(given);
    *self = (choice){options, scanner ? relex_scanner_retain(scanner) : NULL,
                     .has_patterns = is_of_patterns(scanner)};
    if (!options)
        return RELEX_ERROR_MEMORY;
    self->searches_records = scanner && options->patterns == scanner;
    self->field_count = (uint32_t)options->names[RELEX_REDACT_FIELD].count;
    bool wants_all =
        options->names[RELEX_REDACT_KIND].count + self->field_count == 0 && !options->patterns;
    if (wants_all && choose_all(options, scanner) != RELEX_OK)
        return RELEX_ERROR_MEMORY;

    self->kind_count = (uint32_t)options->names[RELEX_REDACT_KIND].count;
    self->first_field_reason = FIRST_MARKED + self->kind_count;
    self->match_reason = self->first_field_reason + self->field_count;
    self->reason_count = self->match_reason + (options->patterns != NULL);
    self->kinds = calloc(self->kind_count + 1, sizeof *self->kinds);
    relex_status status = self->kinds ? check_scanners(self, diagnostics) : RELEX_ERROR_MEMORY;
    for (uint32_t i = 0; status == RELEX_OK && i < self->kind_count; i++)
        status = settle_kind(self, i, wants_all, diagnostics);
    if (status == RELEX_OK && (self->secret_reason || self->card_reason))
        status = rx_secret_rules_compile(&self->secrets, diagnostics);
    return status == RELEX_OK ? make_markers(self) : status;
}

void rx_choice_free(choice *self)
{
    for (uint32_t i = 0; self->marks.of_reason && i < self->reason_count; i++)
        rx_text_free(&self->marks.of_reason[i].text);
    free(self->marks.of_reason);
    rx_secret_rules_free(&self->secrets);
    free(self->kinds);
    relex_scanner_release(self->scanner);
    relex_redact_options_free(self->options);
}

const char *rx_choice_name(const choice *self, uint32_t reason)
{
    if (reason < self->first_field_reason)
        return self->kinds[reason - FIRST_MARKED].name;
    return reason < self->match_reason
               ? self->options->names[RELEX_REDACT_FIELD].items[reason - self->first_field_reason]
               : "MATCH";
}
