#include <inttypes.h>

#include "output.h"
#include "usage/usage.h"

enum { HELP_COLUMN = 28 };

static void add_default(buffer *text, int64_t value)
{
    const int64_t mebi = INT64_C(1) << 20;
    bool in_mebis = value > 0 && value % mebi == 0;
    buffer_printf(text, " (default: %" PRId64 "%s)", in_mebis ? value / mebi : value,
                  in_mebis ? "M" : "");
}

/* relex.bash reads these lines: an option's spelling, and its value after one blank. */
static void add_option(buffer *text, const option *row)
{
    size_t start = text->size;
    buffer_add_string(text, "  ");
    if (row->letter)
        buffer_printf(text, "-%c, ", row->letter);
    buffer_add_string(text, row->name);
    if (row->value)
        buffer_printf(text, " %s", row->value);
    int width = (int)(text->size - start);
    if (width + 2 > HELP_COLUMN) {
        buffer_add_string(text, "\n");
        width = 0;
    }
    buffer_printf(text, "%*s%s", HELP_COLUMN - width, "", row->help);
    if (row->read == read_library_number)
        add_default(text, relex_options_get(NULL, (relex_option)row->target));
    buffer_add_string(text, "\n");
}

static void add_options(buffer *text, unsigned for_commands)
{
    const char *heading = NULL;
    for (const option *row = options; row < options + option_count; row++) {
        if (!row->name)
            heading = row->help;
        if (!(row->commands & for_commands))
            continue;
        if (heading)
            buffer_printf(text, "\n%s:\n", heading);
        heading = NULL;
        add_option(text, row);
    }
}

exit_status print_help(const command *topic)
{
    buffer text = {0};
    if (topic) {
        buffer_printf(&text, "Usage: relex %s %s\n%s.\n", topic->name, topic->operands,
                      topic->summary);
    } else {
        buffer_add_string(&text, "Usage: relex COMMAND [OPTION...] [OPERAND...]\n"
                                 "Scan text with a lex spec, or with grok or Perl patterns, "
                                 "compiled at run time.\n"
                                 "\nCommands:\n");
        for (size_t i = 0; i < command_count; i++)
            buffer_printf(&text, "  %-11s%s\n", commands[i].name, commands[i].summary);
    }
    buffer_printf(&text, "\nExample:\n  %s\n", (topic ? topic : commands)->example);
    add_options(&text, topic ? topic->bit : FOR_NO_COMMAND);
    if (!topic)
        buffer_add_string(&text, "\n'relex COMMAND --help' lists a command's options.");
    if (!topic || strstr(topic->operands, "SPEC"))
        buffer_add_string(&text, "\nSPEC is a file, or a name from 'relex specs'.\n");
    if (!topic)
        buffer_add_string(&text, "--grok RE or --pcre RE can take its place.\n");
    if (topic && topic->bit == FOR_MATCH)
        buffer_add_string(&text, "\nPatterns take the place of RE, and match anywhere in STRING.\n"
                                 "Their fields are printed, or else where they failed.\n");
    if (!topic || strstr(topic->operands, "FILE"))
        buffer_add_string(&text, "No FILE, or -, is standard input.\n");
    output_drain(&text);
    buffer_free(&text);
    return STATUS_OK;
}

exit_status print_version(void)
{
    char jit[512] = "";
    bool runs = relex_jit_describe(jit, sizeof jit) == RELEX_OK;
    buffer text = {0};
    buffer_printf(&text, "relex %s\nJIT: %s%s\n", relex_version(),
                  runs ? "" : "not available: ", jit);
    output_drain(&text);
    buffer_free(&text);
    return STATUS_OK;
}
