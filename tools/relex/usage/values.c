/* The readers that the option table names: each checks one sort of value, and stores it. */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "support/suggest.h"
#include "usage/usage.h"

static void *target_of(run_settings *settings, const option *self)
{
    return (char *)settings + self->target;
}

static bool refuse(const option *self, const char *value, const char *expected)
{
    say("%s takes %s, not '%s'", self->name, expected, value);
    return false;
}

static bool refuse_number(const option *self, const char *value, uint64_t bound, bool too_large)
{
    say("%s takes at %s %" PRIu64 ", not '%s'", self->name, too_large ? "most" : "least", bound,
        value);
    return false;
}

static bool parse_choice(const option *self, const char *value, int *index)
{
    char *choices = allocated(strdup(self->value));
    rx_suggestion meant = {.typed = value};
    char *rest = choices;
    const char *choice = strsep(&rest, "|");
    for (*index = 0; choice && strcmp(choice, value) != 0; ++*index) {
        rx_suggestion_offer(&meant, choice);
        choice = strsep(&rest, "|");
    }
    bool found = choice != NULL;
    free(choices);
    if (!found)
        say("%s takes %s, not '%s'%s", self->name, self->value, value, meant.text);
    return found;
}

/* Digits, then K, M, G or T for a power of 1024. */
static bool parse_number(const option *self, const char *value, uint64_t *number)
{
    static const char units[] = "KMGT";
    char *end = NULL;
    *number = strtoull(value, &end, 10);
    const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
    if (!isdigit((unsigned char)*value) || end[unit != NULL] != '\0')
        return refuse(self, value, "a number, which may end in K, M, G or T");
    unsigned shift = unit ? 10 * (unsigned)(unit - units + 1) : 0;
    if (*number > (uint64_t)INT64_MAX >> shift)
        return refuse(self, value, "a smaller number");
    *number <<= shift;
    return true;
}

static bool parse_bounded_number(const option *self, const char *value, uint64_t *number)
{
    if (!parse_number(self, value, number))
        return false;
    if (*number < self->least)
        return refuse_number(self, value, self->least, false);
    return *number <= self->most || refuse_number(self, value, self->most, true);
}

bool read_switch(run_settings *settings, const option *self, const char *value)
{
    (void)value;
    *(bool *)target_of(settings, self) = true;
    return true;
}

bool read_text(run_settings *settings, const option *self, const char *value)
{
    *(const char **)target_of(settings, self) = value;
    return true;
}

bool read_list_item(run_settings *settings, const option *self, const char *value)
{
    name_list_add(target_of(settings, self), value, strlen(value));
    return true;
}

bool read_pattern_source(run_settings *settings, const option *self, const char *value)
{
    pattern_source source = {(pattern_option)self->target, value, .name = settings->next_name};
    if (source.name && source.option != OPTION_GROK && source.option != OPTION_PCRE)
        return refuse_lone_name(settings);
    settings->next_name = NULL;
    if (settings->then_count > 0 && !settings->thens[settings->then_count - 1].spec)
        source.group = settings->then_count;
    size_t last = settings->source_count++;
    settings->sources = allocated(reallocarray(settings->sources, last + 1, sizeof source));
    settings->sources[last] = source;
    settings->input.has_patterns |= source.option != OPTION_DEFINITIONS && source.group == 0;
    return true;
}

bool refuse_lone_name(const run_settings *settings)
{
    say("--name %s needs a --grok or a --pcre after it", settings->next_name);
    return false;
}

bool read_pattern_name(run_settings *settings, const option *self, const char *value)
{
    return settings->next_name ? refuse_lone_name(settings) : read_text(settings, self, value);
}

bool read_then(run_settings *settings, const option *self, const char *value)
{
    size_t size = strcspn(value, "=");
    const char *spec = value[size] ? value + size + 1 : NULL;
    if (size == 0 || (spec && !*spec))
        return refuse(self, value, "FIELD=SPEC, or a FIELD with patterns after it");
    size_t last = settings->then_count++;
    settings->thens = allocated(reallocarray(settings->thens, last + 1, sizeof(second_parse)));
    settings->thens[last] = (second_parse){allocated(strndup(value, size)), .spec = spec};
    return true;
}

bool read_names(run_settings *settings, const option *self, const char *value)
{
    static const char comma_kind[] = "','";
    const char *name = value;
    do {
        name += strspn(name, " ");
        size_t size = strlen(comma_kind);
        if (strncmp(name, comma_kind, size) != 0)
            size = strcspn(name, ",");
        if (size == 0 || (name[size] != ',' && name[size] != '\0'))
            return refuse(self, value, "kinds with commas between them");
        name_list_add(target_of(settings, self), name, size);
        name += size;
    } while (*name++ == ',');
    return true;
}

bool read_choice(run_settings *settings, const option *self, const char *value)
{
    return parse_choice(self, value, target_of(settings, self));
}

bool read_format(run_settings *settings, const option *self, const char *value)
{
    static const option every_format = {.value = "text|tsv|jsonl|spans|count|csv|grok|shapes|raw"};
    int index = 0;
    return parse_choice(self, value, &index) &&
           parse_choice(&every_format, value, &settings->format);
}

bool read_choice_as_text(run_settings *settings, const option *self, const char *value)
{
    int index = 0;
    return parse_choice(self, value, &index) && read_text(settings, self, value);
}

bool read_number(run_settings *settings, const option *self, const char *value)
{
    return parse_bounded_number(self, value, target_of(settings, self));
}

bool read_threads(run_settings *settings, const option *self, const char *value)
{
    uint64_t threads = 0;
    bool good = parse_bounded_number(self, value, &threads);
    settings->input.threads = (unsigned)threads;
    return good;
}

bool read_idle(run_settings *settings, const option *self, const char *value)
{
    double seconds = 0;
    if (relex_parse_float(value, strlen(value), &seconds) != RELEX_OK ||
        !(seconds >= 0.001 && seconds <= 86400))
        return refuse(self, value, "seconds, from 0.001 to 86400");
    settings->input.idle_ms = (uint64_t)(seconds * 1000);
    return true;
}

bool read_swap_point(run_settings *settings, const option *self, const char *value)
{
    int index = 0;
    if (!parse_choice(self, value, &index))
        return false;
    settings->input.swap_point = (relex_swap_point)index;
    return true;
}

bool read_range(run_settings *settings, const option *self, const char *value)
{
    return input_parse_range(value, &settings->input.range) ||
           refuse(self, value, "two offsets in order, as in 0:64M");
}

bool read_library_switch(run_settings *settings, const option *self, const char *value)
{
    (void)value;
    settings_set_library(settings, (relex_option)self->target, 1);
    return true;
}

bool read_library_choice(run_settings *settings, const option *self, const char *value)
{
    int index = 0;
    if (!parse_choice(self, value, &index))
        return false;
    settings_set_library(settings, (relex_option)self->target, index);
    return true;
}

/* The library alone knows each range, so bisect between its default and the value it refused. */
static int64_t nearest_accepted(relex_option limit, int64_t wanted)
{
    relex_options *trial = allocated(relex_options_new());
    int64_t accepted = relex_options_get(NULL, limit);
    if (relex_options_set(trial, limit, wanted) == RELEX_OK)
        accepted = wanted;
    for (int64_t refused = wanted; llabs(refused - accepted) > 1;) {
        int64_t middle = accepted + (refused - accepted) / 2;
        if (relex_options_set(trial, limit, middle) == RELEX_OK)
            accepted = middle;
        else
            refused = middle;
    }
    relex_options_free(trial);
    return accepted;
}

bool read_library_number(run_settings *settings, const option *self, const char *value)
{
    uint64_t number = 0;
    if (!parse_number(self, value, &number))
        return false;
    uint64_t nearest = (uint64_t)nearest_accepted((relex_option)self->target, (int64_t)number);
    if (nearest != number)
        return refuse_number(self, value, nearest, number > nearest);
    settings_set_library(settings, (relex_option)self->target, (int64_t)number);
    return true;
}
