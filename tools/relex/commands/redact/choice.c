#include "commands/redact/choice.h"

#include <stdlib.h>

#include "commands/redact/fields.h"
#include "commands/redact/matches.h"
#include "messages.h"
#include "records/reader.h"

static const char *find_conflict(const run_settings *settings)
{
    bool has_fields = settings->fields.count > 0;
    if (settings->keep_unmatched && !has_fields)
        return "--keep-unmatched needs --fields";
    if (settings->marker && (settings->hash || settings->key_file))
        return "--marker cannot go with --hash or --key-file";
    if (!settings->input.has_patterns)
        return has_fields || settings->kinds.count > 0
                   ? NULL
                   : "redact needs --kinds, as in --kinds IPV4,EMAIL, or --fields, or --pcre";
    if (settings->kinds.count > 0)
        return "--kinds is for a spec; with patterns, give --fields or nothing";
    for (size_t i = 0; !has_fields && i < settings->source_count; i++)
        if (settings->sources[i].option == OPTION_GROK ||
            settings->sources[i].option == OPTION_GROK_FILE)
            return "redact needs --fields with a grok pattern, as in --fields client,user";
    return NULL;
}

/* The finders find all that the tokens of `log` would, so those need not be scanned. */
static bool wants_addresses_only(const run_settings *settings)
{
    if (!settings->spec || strcmp(settings->spec, "log") != 0 || settings->spec_is_file ||
        settings->fields.count > 0 || settings->directives.count > 0 || settings->input.start)
        return false;
    for (size_t i = 0; i < settings->kinds.count; i++)
        if (!finder_of_kind(settings->kinds.names[i]))
            return false;
    return true;
}

static void scan_lines_only(run_settings *settings)
{
    settings->spec = NULL;
    settings->regex = ".+\\n?|\\n";
    name_list_free(&settings->kinds);
    settings->kinds = (name_list){0};
    settings_set_library(settings, RELEX_OPTION_BACKEND, RELEX_BACKEND_TABLE);
    settings_set_library(settings, RELEX_OPTION_KERNEL, RELEX_KERNEL_LINES);
}

exit_status choice_make(choice *self, run_settings *settings, name_list *kinds)
{
    *self = (choice){.settings = settings,
                     .kinds = kinds,
                     .every_match = settings->input.has_patterns && settings->fields.count == 0,
                     .addresses_only = wants_addresses_only(settings),
                     .lock = PTHREAD_MUTEX_INITIALIZER};
    const char *conflict = find_conflict(settings);
    if (conflict)
        return fail(STATUS_TROUBLE, "%s", conflict);
    for (size_t i = 0; i < settings->kinds.count; i++)
        if (!name_list_has(kinds, settings->kinds.names[i]))
            name_list_add(kinds, settings->kinds.names[i], strlen(settings->kinds.names[i]));

    /* Tokens are to cover the input, so that what lies between two findings is copied at once. */
    settings_set_library(settings, RELEX_OPTION_KEEP_SKIPPED, 1);
    settings_set_library(settings, RELEX_OPTION_KEEP_LINE_ENDS, 1);
    settings_set_library(settings, RELEX_OPTION_SEARCH_CONDITIONS, 1);
    if (self->addresses_only)
        scan_lines_only(settings);
    return STATUS_OK;
}

uint32_t choice_reason_count(const choice *self)
{
    return (uint32_t)(FIRST_MARKED + self->every_match + self->kinds->count +
                      self->settings->fields.count);
}

const char *choice_name(const choice *self, uint32_t reason)
{
    size_t index = reason - FIRST_MARKED;
    if (self->every_match)
        return "MATCH";
    return index < self->kinds->count ? self->kinds->names[index]
                                      : self->settings->fields.names[index - self->kinds->count];
}

static void list_anywhere(const choice *self, search_plan *plan)
{
    plan->anywhere = allocated(calloc(self->kinds->count + 1, sizeof *plan->anywhere));
    buffer name = {0};
    for (uint32_t i = 0; i < self->kinds->count; i++) {
        name.size = 0;
        buffer_printf(&name, "anywhere %s", self->kinds->names[i]);
        uint32_t condition = relex_scanner_find_condition(plan->scanner, buffer_string(&name));
        if (self->addresses_only || condition != RELEX_NOT_FOUND)
            plan->anywhere[plan->anywhere_count++] =
                (sought_kind){FIRST_MARKED + i, finder_of_kind(self->kinds->names[i]), condition};
    }
    buffer_free(&name);
}

/* Under the lock. Compiles once for all threads, and says once what is wrong. */
static bool prepare(choice *self, const relex_scanner *scanner)
{
    search_plan *latest = &self->latest;
    if (self->failed || latest->scanner == scanner)
        return !self->failed;
    search_plan_free(latest);
    latest->scanner = relex_scanner_retain(scanner);
    latest->locator = self->every_match ? compile_locator(self->settings, scanner) : NULL;
    self->failed = self->every_match ? !latest->locator
                                     : !scanner_has_fields(scanner, &self->settings->fields);
    return !self->failed;
}

bool choice_plan(choice *self, const relex_scanner *scanner, search_plan *plan)
{
    if (plan->scanner == scanner)
        return true;
    search_plan_free(plan);
    pthread_mutex_lock(&self->lock);
    bool ready = prepare(self, scanner);
    if (ready && self->latest.locator)
        plan->locator = relex_scanner_retain(self->latest.locator);
    pthread_mutex_unlock(&self->lock);
    if (ready) {
        plan->scanner = relex_scanner_retain(scanner);
        plan->reads_w3c =
            self->settings->fields.count > 0 && survey_captures(scanner, NULL).has_w3c;
        list_anywhere(self, plan);
    }
    return ready;
}

void search_plan_free(search_plan *plan)
{
    relex_scanner_release(plan->scanner);
    relex_scanner_release(plan->locator);
    free(plan->anywhere);
    *plan = (search_plan){0};
}

void choice_free(choice *self)
{
    search_plan_free(&self->latest);
    pthread_mutex_destroy(&self->lock);
}
