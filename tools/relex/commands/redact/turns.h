/* Followed files take turns in the output. A turn may end before its last newline, which a rule
 * such as [ \n]+ holds back until it sees what follows. So that the lines of two files do not run
 * together, the file is lent a newline, and repays it with its own. */
#ifndef RELEX_TOOL_REDACT_TURNS_H
#define RELEX_TOOL_REDACT_TURNS_H

#include <relex/relex.h>

typedef struct followed_file {
    bool owes_newline;
    bool is_within_secret; /* at the end of its last turn, or as the state file has it */
} followed_file;

/* All zeros before the first turn. */
typedef struct file_turns {
    relex_symbols *names;
    followed_file *files; /* by the index of the name */
    uint32_t current, last_writer;
    bool is_within_line;
} file_turns;

/* The index of a name, which is added if it is new. */
uint32_t turns_find(file_turns *self, const char *name);

/* Adjusts the start of what the current file is about to write. Returns whether a newline must be
 * written before it. */
bool turns_part_lines(file_turns *self, const char **text, size_t *size);

void turns_free(file_turns *self);

#endif
