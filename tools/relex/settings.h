/* What the command line asked for. usage/ fills it in, and a command acts on it. */
#ifndef RELEX_TOOL_SETTINGS_H
#define RELEX_TOOL_SETTINGS_H

#include "input/input.h"
#include "support/text.h"

/* Each command has some of these. */
typedef enum output_format {
    FORMAT_TEXT,
    FORMAT_TSV,
    FORMAT_JSONL,
    FORMAT_SPANS,
    FORMAT_COUNT,
    FORMAT_CSV,
    FORMAT_GROK,
    FORMAT_SHAPES,
    FORMAT_RAW
} output_format;

typedef enum color_choice { COLOR_AUTO, COLOR_ALWAYS, COLOR_NEVER } color_choice;

typedef struct name_list {
    char **names;
    size_t count;
} name_list;

typedef struct library_value {
    relex_option option;
    int64_t value;
} library_value;

/* The options that take the place of SPEC, and --patterns. */
typedef enum pattern_option {
    OPTION_GROK,
    OPTION_PCRE,
    OPTION_GROK_FILE,
    OPTION_PCRE_FILE,
    OPTION_DEFINITIONS
} pattern_option;

typedef struct pattern_source {
    pattern_option option;
    const char *text; /* a pattern or a path */
    const char *name; /* by --name, or NULL */
    size_t group;     /* 0 for the records' own patterns, and n for those of the nth --then */
} pattern_source;

/* One --then. */
typedef struct second_parse {
    char *field;
    const char *spec; /* NULL if it takes patterns */
    relex_slot *slot; /* once it is loaded; never for `auto` */
} second_parse;

enum { STAGE_NOT_GIVEN = -1 };

/* What --time and its companions ask for. */
typedef struct time_settings {
    const char *form, *zone, *date_order;
    uint64_t year;
    name_list fields;
} time_settings;

typedef struct run_settings {
    const struct command *command;
    char *const *words;    /* the command's name and all its arguments, up to a NULL */
    const char **operands; /* those after the command's name */
    size_t operand_count;
    bool help, help_all, version;

    /* What to compile: `spec`, `regex`, or with input.has_patterns the sources, in their order */
    const char *spec, *regex;
    pattern_source *sources;
    size_t source_count;
    size_t group;          /* of the sources to compile */
    const char *next_name; /* a --name that still waits for its pattern */
    second_parse *thens;
    size_t then_count;
    const char *lex_option, *patterns_option; /* one given that is for that sort of rules alone */

    /* How to compile */
    library_value *library_values;
    size_t library_value_count;
    name_list directives, dropped;
    const char *cpu, *target;

    /* What to read */
    struct input_settings input;

    /* What to print */
    int format; /* an output_format; for `show`, a relex_view */
    int color;  /* a color_choice */
    bool with_filename, no_header, join_partial;
    time_settings time;

    /* For one command or two */
    name_list kinds, kept, fields, comparisons;
    const char *marker, *key_file;
    bool hash, keep_unmatched, allow_binary;
    uint64_t top, max_memory;
    bool merge, no_merge, per_line;
    const char *field, *shapes_file;
    bool backing_up;
    int stage; /* a relex_stage */
    bool explain;
} run_settings;

void name_list_add(name_list *list, const char *name, size_t size);
bool name_list_has(const name_list *list, const char *name);
void name_list_free(name_list *list);

void settings_set_library(run_settings *settings, relex_option option, int64_t value);
int64_t settings_get_library(const run_settings *settings, relex_option option);

/* Whether records say which input they are from. */
bool settings_name_files(const run_settings *settings);

/* Whether text for people is coloured: by --color, or else on a terminal that allows it. */
bool settings_want_color(const run_settings *settings);

/* Appends the command line, quoted for a shell, with one of its words replaced or with NULL left
 * out. That word is told by its address. */
void settings_append_command(rx_text *line, const run_settings *settings, const char *word,
                             const char *replacement);

/* Appends a blank and the word, in quotes if a shell needs them. */
void append_shell_word(rx_text *line, const char *word);

void settings_free(run_settings *settings);

#endif
