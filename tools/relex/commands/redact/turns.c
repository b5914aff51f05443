#include "commands/redact/turns.h"

#include <stdlib.h>
#include <string.h>

#include "base.h"

uint32_t turns_find(file_turns *self, const char *name)
{
    if (!self->names)
        self->names = allocated(relex_symbols_new(NULL, 0));
    uint32_t count = relex_symbols_count(self->names);
    uint32_t index = 0;
    if (relex_symbols_intern(self->names, name, strlen(name), &index) != RELEX_OK)
        allocated(NULL);
    if (index == count) {
        self->files = allocated(reallocarray(self->files, count + 1, sizeof *self->files));
        self->files[index] = (followed_file){0};
    }
    return index;
}

static size_t size_of_line_end(const char *text, size_t size)
{
    size_t at = 0;
    while (at < size && (text[at] == ' ' || text[at] == '\t' || text[at] == '\r'))
        at++;
    return at < size && text[at] == '\n' ? at + 1 : 0;
}

bool turns_part_lines(file_turns *self, const char **text, size_t *size)
{
    size_t repaid = self->files[self->current].owes_newline ? size_of_line_end(*text, *size) : 0;
    self->files[self->current].owes_newline = false;
    *text += repaid;
    *size -= repaid;
    if (*size == 0)
        return false;
    bool lends = self->is_within_line && self->last_writer != self->current;
    self->files[self->last_writer].owes_newline |= lends;
    self->last_writer = self->current;
    self->is_within_line = (*text)[*size - 1] != '\n';
    return lends;
}

void turns_free(file_turns *self)
{
    relex_symbols_free(self->names);
    free(self->files);
}
