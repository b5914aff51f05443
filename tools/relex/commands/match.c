/* relex match with patterns: the string is one record, which is printed or explained. */
#include "commands/commands.h"
#include "commands/mismatch.h"
#include "escape.h"
#include "load.h"
#include "output.h"
#include "json/captures.h"

static void print_record(const relex_scanner *scanner, uint32_t rule, const char *text, size_t size)
{
    relex_fields *fields = allocated(relex_fields_new());
    const uint32_t *bounds = NULL;
    if (relex_fields_locate(fields, scanner, rule, text, size, &bounds) != RELEX_OK)
        allocated(NULL);
    json_keys keys = json_keys_of(scanner, rule);
    buffer out = {0};
    buffer_add_between(&out, "{\"_kind\":\"", ESCAPE_JSON,
                       relex_scanner_rule(scanner, rule)->kind_name, "\"");
    add_json_captures(&out, &keys, bounds, text, text + size);
    buffer_add_string(&out, "}\n");
    output_drain(&out);
    buffer_free(&out);
    json_keys_free(&keys);
    relex_fields_free(fields);
}

exit_status match_patterns_command(run_settings *settings)
{
    const char *text = settings->operands[0];
    size_t size = strlen(text);
    /* Patterns heed line ends inside a record only if records can have them. */
    if (strchr(text, '\n'))
        settings->input.record_start = "(?!)";
    relex_diagnostics *diagnostics = allocated(relex_diagnostics_new());
    relex_spec *spec = NULL;
    relex_scanner *scanner = NULL;
    uint32_t rule = 0;
    relex_status status = load_spec(settings, &spec, diagnostics);
    if (status == RELEX_OK)
        status = relex_spec_match(spec, text, size, &rule, diagnostics);
    if (status == RELEX_OK)
        status = relex_spec_compile(spec, &scanner, diagnostics);
    exit_status outcome = report_outcome(status, diagnostics, true);
    if (outcome == STATUS_OK && rule > 0) {
        print_record(scanner, rule, text, size);
    } else if (outcome == STATUS_OK) {
        say_mismatch(scanner, text, size);
        outcome = STATUS_BAD_DATA;
    }
    relex_scanner_release(scanner);
    relex_spec_release(spec);
    relex_diagnostics_free(diagnostics);
    return outcome;
}
