/* Followed files take turns in the output. A turn may end before its last newline, which a rule
 * such as [ \n]+ holds back until it sees what follows. So that the lines of two files do not run
 * together, the file is lent a newline, and repays it with its own. */
#ifndef RELEX_TOOL_REDACT_TURNS_H
#define RELEX_TOOL_REDACT_TURNS_H

#include <relex/relex.h>

#include "buffer.h"

/* All zeros before the first turn. */
typedef struct file_turns {
    relex_symbols *names;
    buffer debts; /* a byte for each name: whether it owes a newline */
    uint32_t current, last_writer;
    bool is_within_line;
} file_turns;

void turns_begin(file_turns *self, const char *name);

/* Adjusts the start of what the current file is about to write. */
void turns_part_lines(file_turns *self, buffer *out);

void turns_free(file_turns *self);

#endif
