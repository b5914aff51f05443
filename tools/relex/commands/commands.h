/* The commands. Each may count on the number of operands that its row of the table asks for. */
#ifndef RELEX_TOOL_COMMANDS_H
#define RELEX_TOOL_COMMANDS_H

#include "messages.h"
#include "settings.h"

exit_status scan_command(run_settings *settings);
exit_status count_command(run_settings *settings); /* scan --format count */
exit_status parse_command(run_settings *settings);
exit_status redact_command(run_settings *settings);
exit_status templates_command(run_settings *settings);
exit_status check_command(run_settings *settings);
exit_status show_command(run_settings *settings);
exit_status match_command(run_settings *settings);
exit_status match_patterns_command(run_settings *settings); /* match with --grok or --pcre */
exit_status specs_command(run_settings *settings);

#endif
