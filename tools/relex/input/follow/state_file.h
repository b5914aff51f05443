/* The file of --state. It is replaced whole, by way of FILE.new, and a lock on FILE.lock keeps
 * other processes off it. Each function that returns false has said why. */
#ifndef RELEX_TOOL_STATE_FILE_H
#define RELEX_TOOL_STATE_FILE_H

#include <glib.h>
#include <stdbool.h>

struct state_file {
    const char *name; /* as given */
    char *path;       /* after any symbolic link */
    int lock;
};

/* Takes the lock, and sets `text` if there is a file. Close it whatever the result. */
bool state_file_open(struct state_file *self, const char *name, char **text, size_t *size);
void state_file_close(struct state_file *self);

/* Puts the output on disk, and only then the text. */
bool state_file_save(const struct state_file *self, const GString *text);

#endif
