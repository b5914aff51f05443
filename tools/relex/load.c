#include "load.h"

#include <stdlib.h>
#include <sys/stat.h>

#include "spec_name.h"
#include "support/suggest.h"
#include "support/text.h"

static relex_options *new_options(const run_settings *settings)
{
    relex_options *options = allocated(relex_options_new());
    for (size_t i = 0; i < settings->library_value_count; i++) {
        const library_value *given = &settings->library_values[i];
        must_succeed(relex_options_set(options, given->option, given->value));
    }
    if (settings->group > 0) { /* A value is one record, and these would add tokens to it. */
        must_succeed(relex_options_set(options, RELEX_OPTION_KEEP_SKIPPED, 0));
        must_succeed(relex_options_set(options, RELEX_OPTION_NO_ACTIONS, 0));
        must_succeed(relex_options_set(options, RELEX_OPTION_KEEP_LINE_ENDS, 0));
    }
    rx_text directives = {0};
    for (size_t i = 0; i < settings->directives.count; i++)
        rx_text_printf(&directives, "%s%s", i > 0 ? " " : "", settings->directives.names[i]);
    const char *texts[] = {
        [RELEX_TEXT_CPU] = settings->cpu,
        [RELEX_TEXT_DIRECTIVES] = settings->directives.count > 0 ? checked_text(&directives) : NULL,
        [RELEX_TEXT_TARGET] = settings->target,
    };
    for (size_t i = 0; i < RX_COUNT_OF(texts); i++)
        if (texts[i])
            must_succeed(relex_options_set_text(options, (relex_text_option)i, texts[i]));
    rx_text_free(&directives);
    return options;
}

relex_parser_options *new_parser_options(const run_settings *settings)
{
    relex_options *engine = new_options(settings);
    relex_parser_options *options = allocated(relex_parser_options_new(engine));
    relex_options_free(engine);
    return options;
}

static void route_kinds(relex_options *options, const name_list *kinds, relex_route route)
{
    for (size_t i = 0; i < kinds->count; i++)
        must_succeed(relex_options_route(options, kinds->names[i], route));
}

static relex_status add_source(relex_patterns *patterns, const pattern_source *source,
                               relex_diagnostics *diagnostics)
{
    const char *text = source->text;
    switch (source->option) {
    case OPTION_GROK:
        return relex_patterns_add_named(patterns, source->name, RELEX_DIALECT_GROK, text,
                                        strlen(text));
    case OPTION_PCRE:
        return relex_patterns_add_named(patterns, source->name, RELEX_DIALECT_PCRE, text,
                                        strlen(text));
    case OPTION_GROK_FILE:
        return relex_patterns_add_file(patterns, RELEX_DIALECT_GROK, text, diagnostics);
    case OPTION_PCRE_FILE:
        return relex_patterns_add_file(patterns, RELEX_DIALECT_PCRE, text, diagnostics);
    default: return relex_patterns_define_from(patterns, text, diagnostics);
    }
}

static relex_status parse_patterns(const run_settings *settings, const relex_options *options,
                                   relex_spec **spec, relex_diagnostics *diagnostics)
{
    relex_patterns *patterns = allocated(relex_patterns_new());
    relex_dialect start_dialect = RELEX_DIALECT_PCRE;
    relex_status status = RELEX_OK;
    for (size_t i = 0; status == RELEX_OK && i < settings->source_count; i++) {
        const pattern_source *source = &settings->sources[i];
        if (source->group != settings->group && source->option != OPTION_DEFINITIONS)
            continue;
        status = add_source(patterns, source, diagnostics);
        if (source->option == OPTION_GROK || source->option == OPTION_GROK_FILE)
            start_dialect = RELEX_DIALECT_GROK;
    }
    const char *start = settings->input.record_start;
    if (status == RELEX_OK && start)
        status = relex_patterns_set_record_start(patterns, start_dialect, start, strlen(start));
    if (status == RELEX_OK)
        status = relex_spec_parse_patterns(patterns, options, spec, diagnostics);
    relex_patterns_free(patterns);
    return status;
}

/* The settings by which the rules of a --then are compiled. They borrow all from the others. */
static run_settings settings_of_second_parse(const run_settings *settings, size_t index)
{
    const second_parse *then = &settings->thens[index];
    return (run_settings){.command = settings->command,
                          .words = settings->words,
                          .spec = then->spec,
                          .sources = settings->sources,
                          .source_count = settings->source_count,
                          .group = index + 1,
                          .library_values = settings->library_values,
                          .library_value_count = settings->library_value_count,
                          .cpu = settings->cpu,
                          .input.has_patterns = !then->spec};
}

static void list_spec_file(const run_settings *settings, name_list *paths)
{
    if (settings->spec && !bundled_spec_of(settings))
        name_list_add(paths, settings->spec, strlen(settings->spec));
}

void list_rule_files(const run_settings *settings, name_list *paths)
{
    list_spec_file(settings, paths);
    for (size_t i = 0; i < settings->then_count; i++) {
        const run_settings second = settings_of_second_parse(settings, i);
        if (settings->thens[i].slot)
            list_spec_file(&second, paths);
    }
    for (size_t i = 0; i < settings->source_count; i++) {
        const pattern_source *source = &settings->sources[i];
        if (source->option != OPTION_GROK && source->option != OPTION_PCRE)
            name_list_add(paths, source->text, strlen(source->text));
    }
}

relex_status load_spec(const run_settings *settings, relex_spec **spec,
                       relex_diagnostics *diagnostics)
{
    /* Naming a kind makes the compile fail without it. So a reloaded spec that has lost a kind is
     * refused, where `redact` would else let its tokens through. */
    relex_options *options = new_options(settings);
    route_kinds(options, &settings->kinds, RELEX_ROUTE_DELIVER);
    route_kinds(options, &settings->kept, RELEX_ROUTE_DELIVER);
    route_kinds(options, &settings->dropped, RELEX_ROUTE_DROP);

    const char *regex = settings->regex;
    const relex_bundled *bundled = bundled_spec_of(settings);
    relex_status status = RELEX_OK;
    if (settings->input.has_patterns)
        status = parse_patterns(settings, options, spec, diagnostics);
    else if (regex)
        status = relex_spec_parse_pattern(regex, strlen(regex), options, spec, diagnostics);
    else if (bundled)
        status = relex_spec_parse(bundled->text, bundled->size, bundled->name, options, spec,
                                  diagnostics);
    else
        status = relex_spec_load(settings->spec, options, spec, diagnostics);
    relex_options_free(options);
    return status;
}

exit_status report_outcome(relex_status status, const relex_diagnostics *diagnostics,
                           bool with_warnings)
{
    say_diagnostics(diagnostics, with_warnings);
    if (status == RELEX_OK)
        return STATUS_OK;
    bool explained = status == RELEX_STOPPED; /* by the write that failed */
    for (size_t i = 0; i < relex_diagnostics_count(diagnostics); i++)
        explained |= relex_diagnostics_get(diagnostics, i)->severity == RELEX_SEVERITY_ERROR;
    return explained ? STATUS_TROUBLE : fail(STATUS_TROUBLE, "%s", relex_status_text(status));
}

relex_status compile_rules(const run_settings *settings, relex_scanner **scanner,
                           relex_diagnostics *diagnostics)
{
    relex_spec *spec = NULL;
    relex_status status = load_spec(settings, &spec, diagnostics);
    if (status == RELEX_OK)
        status = relex_spec_compile(spec, scanner, diagnostics);
    relex_spec_release(spec);
    return status;
}

/* The rules of every --then are swapped too, but only if all compile. */
relex_scanner *reload_scanner(void *context, relex_diagnostics *diagnostics)
{
    const run_settings *settings = context;
    relex_scanner *scanner = NULL;
    relex_scanner **seconds =
        (relex_scanner **)allocated(calloc(settings->then_count + 1, sizeof(relex_scanner *)));
    relex_status status = compile_rules(settings, &scanner, diagnostics);
    for (size_t i = 0; status == RELEX_OK && i < settings->then_count; i++) {
        const run_settings second = settings_of_second_parse(settings, i);
        if (settings->thens[i].slot)
            status = compile_rules(&second, &seconds[i], diagnostics);
    }
    for (size_t i = 0; i < settings->then_count; i++) {
        if (status == RELEX_OK && seconds[i])
            relex_slot_publish(settings->thens[i].slot, seconds[i]);
        relex_scanner_release(seconds[i]);
    }
    free((void *)seconds);
    if (status == RELEX_OK)
        return scanner;
    relex_scanner_release(scanner);
    return NULL;
}

/* The kinds or the start conditions of a scanner. */
typedef struct vocabulary {
    const char *noun;
    const char *(*name)(const relex_scanner *scanner, uint32_t index);
} vocabulary;

static const vocabulary kinds = {"kind", relex_scanner_kind_name};
static const vocabulary conditions = {"start condition", relex_scanner_condition_name};

static bool is_known(const relex_scanner *scanner, const vocabulary *words, const char *name)
{
    enum { MOST_LISTED = 40 };
    rx_suggestion meant = {.typed = name};
    uint32_t count = 0;
    for (; words->name(scanner, count); count++) {
        if (strcmp(words->name(scanner, count), name) == 0)
            return true;
        rx_suggestion_offer(&meant, words->name(scanner, count));
    }
    rx_text listing = {0};
    for (uint32_t i = 0; i < count && count <= MOST_LISTED; i++)
        rx_text_printf(&listing, "%s%s", i == 0 ? "; the spec has " : ", ",
                       words->name(scanner, i));
    say("unknown %s '%s'%s", words->noun, name,
        meant.text[0] ? meant.text : rx_text_string(&listing));
    rx_text_free(&listing);
    return false;
}

static bool can_be_read_again(const run_settings *settings)
{
    name_list paths = {0};
    list_rule_files(settings, &paths);
    bool all = true;
    struct stat facts;
    for (size_t i = 0; all && i < paths.count; i++)
        all =
            stat(paths.names[i], &facts) == 0 && (S_ISREG(facts.st_mode) || S_ISDIR(facts.st_mode));
    name_list_free(&paths);
    return all;
}

/* After a compile has failed: if the cause is a kind that an option names, says so. That takes a
 * second reading of the spec, which a pipe does not allow. */
static bool blame_unknown_kind(const run_settings *settings)
{
    const name_list *lists[] = {&settings->kinds, &settings->kept, &settings->dropped};
    if (lists[0]->count + lists[1]->count + lists[2]->count == 0 || !can_be_read_again(settings))
        return false;

    run_settings without_kinds = *settings;
    without_kinds.kinds = without_kinds.kept = without_kinds.dropped = (name_list){0};
    relex_scanner *scanner = NULL;
    compile_rules(&without_kinds, &scanner, NULL);
    bool blamed = false;
    for (size_t i = 0; scanner && i < RX_COUNT_OF(lists); i++)
        for (size_t j = 0; j < lists[i]->count; j++)
            blamed |= !is_known(scanner, &kinds, lists[i]->names[j]);
    relex_scanner_release(scanner);
    return blamed;
}

static void warn_of_host_code(const relex_scanner *scanner, const char *spec_name)
{
    uint32_t count = 0;
    uint32_t first_line = 0;
    for (uint32_t i = 1; i < relex_scanner_rule_count(scanner); i++) {
        const relex_rule *rule = relex_scanner_rule(scanner, i);
        if (rule->needs_host && count++ == 0)
            first_line = rule->line;
    }
    if (count > 0)
        say("%s:%u: warning: the C code of %u %s is not run, though the tokens are delivered; "
            "'relex gen' writes a scanner that runs it",
            spec_name, first_line, count, count == 1 ? "rule" : "rules, from this one on,");
}

/* A spec's warnings are left to `check`, but for this one: with it, a rule just never matches. */
static void warn_of_perl_classes(const relex_diagnostics *diagnostics)
{
    for (size_t i = 0; i < relex_diagnostics_count(diagnostics); i++) {
        const relex_diagnostic *found = relex_diagnostics_get(diagnostics, i);
        const char *escape = strchr(found->message, '\\');
        if (escape && strstr(escape, "in lex; for Perl's meaning") && strchr("dwsDWS", escape[1])) {
            say("%s:%u:%u: warning: %s", found->file, found->line, found->column, found->message);
            return;
        }
    }
}

static void warn_of_surprises(const run_settings *settings, const relex_scanner *scanner)
{
    const char *spec_name = settings->spec;
    if (!settings_get_library(settings, RELEX_OPTION_NO_ACTIONS))
        warn_of_host_code(scanner, spec_name);
    if (settings_get_library(settings, RELEX_OPTION_BACKEND) == RELEX_BACKEND_AUTO &&
        relex_scanner_backend(scanner) == RELEX_BACKEND_LAZY) {
        const char *reason = relex_scanner_fallback_reason(scanner);
        say("%s: using the lazy back end: %s", spec_name, reason ? reason : "the DFA is too large");
    }
}

relex_scanner *load_scanner(run_settings *settings)
{
    if (settings->spec && !settle_spec_for_input(settings))
        return NULL;
    (void)timespec_get(&settings->input.spec_read_at, TIME_UTC);
    relex_diagnostics *diagnostics = allocated(relex_diagnostics_new());
    relex_scanner *scanner = NULL;
    relex_status status = compile_rules(settings, &scanner, diagnostics);
    if (status != RELEX_OK && (settings->group > 0 || !blame_forgotten_spec(settings)) &&
        !blame_unknown_kind(settings))
        report_outcome(status, diagnostics, false);
    /* Each warning about a pattern says that it does not mean what it seems to. */
    if (status == RELEX_OK && settings->input.has_patterns)
        say_diagnostics(diagnostics, true);
    else if (status == RELEX_OK)
        warn_of_perl_classes(diagnostics);
    relex_diagnostics_free(diagnostics);

    const char *start = settings->input.start;
    if (!scanner || (start && !is_known(scanner, &conditions, start))) {
        relex_scanner_release(scanner);
        return NULL;
    }
    if (settings->spec)
        warn_of_surprises(settings, scanner);
    return scanner;
}

bool load_second_parses(run_settings *settings)
{
    for (size_t i = 0; i < settings->then_count; i++) {
        second_parse *then = &settings->thens[i];
        if (then->spec && strcmp(then->spec, "auto") == 0)
            continue;
        run_settings second = settings_of_second_parse(settings, i);
        relex_scanner *scanner = load_scanner(&second);
        if (!scanner)
            return false;
        must_succeed(relex_slot_new(scanner, &then->slot));
        relex_scanner_release(scanner);
    }
    return true;
}
