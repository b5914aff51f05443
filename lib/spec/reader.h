/* The state of reading one spec, and the steps that its sections share.
 *
 * The text is terminated and holds no NUL, so '\0' is its end and looking ahead needs no bounds. */
#ifndef RX_SPEC_READER_H
#define RX_SPEC_READER_H

#include "spec/ascii.h"
#include "spec/spec.h"
#include "support/interner.h"

typedef struct rx_reader {
    rx_report *report;
    const rx_source *source;
    uint32_t at;
    bool including; /* the source is a bundled spec, of which only definitions count */

    RX_ARRAY(rx_directive) directives;
    RX_ARRAY(rx_definition) definitions;
    RX_ARRAY(rx_condition) conditions;
    RX_ARRAY(rx_rule) rules;
    RX_ARRAY(rx_code) code;
    rx_interner definition_names, condition_names; /* ids are indices of the arrays */
    rx_interner included_specs;

    bool has_declarations; /* some C stands before the rules, and may declare names */
    bool *condition_used;  /* by condition, from the second section on */
} rx_reader;

/* ---- reader.c ---- */

static inline const char *rx_reader_here(const rx_reader *reader)
{
    return reader->source->text + reader->at;
}

static inline char rx_reader_peek(const rx_reader *reader)
{
    return *rx_reader_here(reader);
}

static inline bool rx_reader_sees(const rx_reader *reader, const char *word)
{
    return rx_starts_with(rx_reader_here(reader), word);
}

static inline bool rx_reader_at_line_end(const rx_reader *reader)
{
    return rx_reader_peek(reader) == '\n' || rx_reader_peek(reader) == '\0';
}

/* From `start` to where the reader stands. */
static inline rx_span rx_reader_since(const rx_reader *reader, uint32_t start)
{
    return (rx_span){reader->source, start, reader->at};
}

/* From where the reader stands to the end of the text. */
static inline rx_span rx_reader_rest(const rx_reader *reader)
{
    return (rx_span){reader->source, reader->at, reader->source->size};
}

bool rx_reader_accept(rx_reader *reader, const char *word);
void rx_reader_skip_blanks(rx_reader *reader);

/* Skips blanks and C comments, and stops at a newline that is outside them. */
void rx_reader_skip_comments(rx_reader *reader);

/* Moves to the next line, and returns what was left of this one, without its newline. */
rx_span rx_reader_take_line(rx_reader *reader);

/* Empty if no name stands here. */
rx_span rx_reader_take_name(rx_reader *reader);

/* Takes C up to the first newline outside comments, strings and, if asked, braces. */
rx_span rx_reader_take_code(rx_reader *reader, bool match_braces);

/* Takes a block that opens with "%{" here and closes with a line that starts with "%}". */
rx_span rx_reader_take_block(rx_reader *reader);

void rx_reader_add_code(rx_reader *reader, rx_code_place place, rx_span text);

/* RX_NO_ID if there is none of that name. */
uint32_t rx_reader_find_condition(const rx_reader *reader, rx_span name);

/* Counts each condition that the C names as used. */
void rx_reader_note_uses(rx_reader *reader, rx_span code);

/* ---- declarations.c: the first section. False if no "%%" ends it. ---- */

bool rx_read_declarations(rx_reader *reader);
void rx_declare_condition(rx_reader *reader, const char *name, rx_span at, bool exclusive);

/* ---- directives.c: the options of one %option line, to its end ---- */

void rx_read_options(rx_reader *reader);

/* ---- rules.c: the second section, with the "%%" that ends it ---- */

void rx_read_rules(rx_reader *reader);

/* ---- anywhere.c: checks and carries out %option anywhere, once the rules are read ---- */

void rx_apply_anywhere(rx_reader *reader);

/* ---- extent.c: the size of the rule's pattern that starts a text ---- */

uint32_t rx_pattern_size(const char *text);

/* ---- action.c: fills in all of an action from its code ---- */

void rx_understand_action(rx_reader *reader, rx_action *action);

#endif
