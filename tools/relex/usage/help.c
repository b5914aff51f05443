#include <inttypes.h>

#include "output.h"
#include "usage/usage.h"

enum { HELP_COLUMN = 28 };

static void add_default(rx_text *text, int64_t value)
{
    const int64_t mebi = INT64_C(1) << 20;
    bool in_mebis = value > 0 && value % mebi == 0;
    rx_text_printf(text, " (default: %" PRId64 "%s)", in_mebis ? value / mebi : value,
                   in_mebis ? "M" : "");
}

/* relex.bash reads these lines: an option's spelling, and its value after one blank. */
static void add_option(rx_text *text, const option *row)
{
    size_t start = text->size;
    rx_text_append_string(text, "  ");
    if (row->letter)
        rx_text_printf(text, "-%c, ", row->letter);
    rx_text_append_string(text, row->name);
    if (row->value)
        rx_text_printf(text, " %s", row->value);
    int width = (int)(text->size - start);
    if (width + 2 > HELP_COLUMN) {
        rx_text_append_string(text, "\n");
        width = 0;
    }
    rx_text_printf(text, "%*s%s", HELP_COLUMN - width, "", row->help);
    if (row->read == read_library_number)
        add_default(text, relex_options_get(NULL, (relex_option)row->target));
    rx_text_append_string(text, "\n");
}

/* Returns whether it left out any. */
static bool add_options(rx_text *text, unsigned for_commands, bool lists_all)
{
    const option *heading = options;
    bool heading_is_due = false, has_more = false;
    for (const option *row = options; row < options + option_count; row++) {
        if (!row->name) {
            heading = row;
            heading_is_due = true;
        }
        if (!(row->commands & for_commands) || !row->help)
            continue;
        if (!lists_all && (row->is_advanced || heading->is_advanced)) {
            has_more = true;
            continue;
        }
        if (heading_is_due)
            rx_text_printf(text, "\n%s:\n", heading->help);
        heading_is_due = false;
        add_option(text, row);
    }
    return has_more;
}

exit_status print_help(const command *topic, bool lists_all)
{
    rx_text text = {0};
    if (topic) {
        rx_text_printf(&text, "Usage: relex %s %s\n%s.\n", topic->name, topic->operands,
                       topic->summary);
    } else {
        rx_text_append_string(&text, "Usage: relex COMMAND [OPTION...] [OPERAND...]\n"
                                     "Scan text with a lex spec, or with grok or Perl patterns, "
                                     "compiled at run time.\n"
                                     "\nCommands:\n");
        for (size_t i = 0; i < command_count; i++)
            rx_text_printf(&text, "  %-11s%s\n", commands[i].name, commands[i].summary);
    }
    rx_text_printf(&text, "\nExample:\n  %s\n", (topic ? topic : commands)->example);
    bool has_more = add_options(&text, topic ? topic->bit : FOR_NO_COMMAND, lists_all);
    if (!topic)
        rx_text_append_string(&text, "\n'relex COMMAND --help' lists a command's options.");
    if (!topic || strstr(topic->operands, "SPEC"))
        rx_text_append_string(&text, "\nSPEC is a file, or a name from 'relex specs'.\n");
    if (!topic)
        rx_text_append_string(&text, "--grok RE or --pcre RE can take its place.\n");
    if (topic && topic->bit == FOR_MATCH)
        rx_text_append_string(&text,
                              "\nPatterns take the place of RE, and match anywhere in STRING.\n"
                              "Their fields are printed, or else where they failed.\n");
    if (!topic || strstr(topic->operands, "FILE"))
        rx_text_append_string(&text, "No FILE, or -, is standard input.\n");
    if (topic && has_more)
        rx_text_printf(&text, "'relex %s --help-all' lists the other options too.\n", topic->name);
    output_drain(&text);
    rx_text_free(&text);
    return STATUS_OK;
}

exit_status print_version(void)
{
    char jit[512] = "";
    bool runs = relex_jit_describe(jit, sizeof jit) == RELEX_OK;
    rx_text text = {0};
    rx_text_printf(&text, "relex %s\nJIT: %s%s\n", relex_version(),
                   runs ? "" : "not available: ", jit);
    output_drain(&text);
    rx_text_free(&text);
    return STATUS_OK;
}
