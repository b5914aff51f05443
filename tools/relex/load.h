/* From SPEC or the patterns on the command line to a spec or a scanner. */
#ifndef RELEX_TOOL_LOAD_H
#define RELEX_TOOL_LOAD_H

#include <relex/logs.h>

#include "messages.h"
#include "settings.h"

/* Parses the patterns, --regex or SPEC, whichever was given. Prints nothing. */
relex_status load_spec(const run_settings *settings, relex_spec **spec,
                       relex_diagnostics *diagnostics);

/* The same, and compiles them. */
relex_status compile_rules(const run_settings *settings, relex_scanner **scanner,
                           relex_diagnostics *diagnostics);

/* Prints the diagnostics, and makes sure that a failure is not silent. */
exit_status report_outcome(relex_status status, const relex_diagnostics *diagnostics,
                           bool with_warnings);

/* Compiles the rules for a command that scans, and checks the kinds and the condition that options
 * name. `auto` becomes the name of a bundled spec. Returns NULL after saying what is wrong. */
relex_scanner *load_scanner(run_settings *settings);

/* Compiles the rules of each --then into its slot. False after saying what is wrong. */
bool load_second_parses(run_settings *settings);

/* The defaults, for the engine that the settings ask for. */
relex_parser_options *new_parser_options(const run_settings *settings);

/* Adds the files and folders that the rules are read from. */
void list_rule_files(const run_settings *settings, name_list *paths);

/* The input_reload_fn of --watch; its context is the settings. */
relex_scanner *reload_scanner(void *context, relex_diagnostics *diagnostics);

#endif
