/* The command line, as two tables: commands and options. Parsing, --help and, through --help,
 * the shell's completion all come from them. */
#ifndef RELEX_TOOL_USAGE_H
#define RELEX_TOOL_USAGE_H

#include "messages.h"
#include "settings.h"

/* A set of commands is a sum of these. */
enum {
    FOR_SCAN = 1 << 0,
    FOR_PARSE = 1 << 1,
    FOR_REDACT = 1 << 2,
    FOR_TEMPLATES = 1 << 3,
    FOR_CHECK = 1 << 4,
    FOR_SHOW = 1 << 5,
    FOR_MATCH = 1 << 6,
    FOR_SPECS = 1 << 7,
    FOR_NO_COMMAND = 1 << 8
};

typedef struct command {
    const char *name;
    const char *operands; /* as the usage line shows them */
    const char *summary;
    const char *example;
    unsigned bit;
    size_t least_operands, most_operands;
    exit_status (*run)(run_settings *settings);
    int (*run_with_arguments)(int argc, char **argv); /* for a command with a syntax of its own */
} command;

typedef struct option option;

/* Takes one option into the settings. `value` is NULL for a switch. False after a message. */
typedef bool option_reader(run_settings *settings, const option *self, const char *value);

/* A row with no name is a heading for the rows after it. Rows may share a name, if they are for
 * different commands and agree on whether a value follows. */
struct option {
    const char *name;
    const char *value; /* its placeholder, or its choices as "a|b|c"; NULL for a switch */
    unsigned commands;
    option_reader *read;
    size_t target;        /* for the reader: an offset into the settings, or a relex_option */
    const char *help;     /* NULL for another spelling of an option, which no help lists */
    uint64_t least, most; /* for read_number */
    char letter;          /* the short form of a switch */
    bool patterns_only;
    bool is_advanced;  /* only --help-all lists it; on a heading, this holds for all its rows */
    unsigned lex_only; /* the commands that refuse it together with patterns */
};

extern const command commands[];
extern const size_t command_count;
extern const option options[];
extern const size_t option_count;

option_reader read_switch, read_text, read_names, read_list_item, read_choice, read_format,
    read_choice_as_text, read_number, read_threads, read_idle, read_swap_point, read_range,
    read_library_switch, read_library_choice, read_library_number, read_pattern_source,
    read_pattern_name, read_then;

/* Says that a --name has no pattern, and returns false. */
bool refuse_lone_name(const run_settings *settings);

/* Where the command's name stands among the options, or `argc` if there is none. */
int find_command_name(int argc, char **argv);

/* The command of that name, or NULL after a message. */
const command *find_command(const char *name);

/* Reads argv[1] onwards as the options and operands of settings->command, which may be NULL. */
bool read_arguments(run_settings *settings, int argc, char **argv);

/* Help for one command, or with NULL for the program. */
exit_status print_help(const command *topic, bool lists_all);
exit_status print_version(void);

#endif
