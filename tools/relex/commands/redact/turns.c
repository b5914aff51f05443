#include "commands/redact/turns.h"

void turns_begin(file_turns *self, const char *name)
{
    if (!self->names)
        self->names = allocated(relex_symbols_new(NULL, 0));
    if (relex_symbols_intern(self->names, name, strlen(name), &self->current) != RELEX_OK)
        allocated(NULL);
    if (self->current == self->debts.size)
        buffer_add(&self->debts, "", 1);
}

static void drop_line_end(buffer *out)
{
    size_t size = strspn(buffer_string(out), " \t\r");
    size = out->bytes[size] == '\n' ? size + 1 : 0;
    out->size -= size;
    memmove(out->bytes, out->bytes + size, out->size);
}

void turns_part_lines(file_turns *self, buffer *out)
{
    if (out->size > 0 && self->debts.bytes[self->current]) {
        self->debts.bytes[self->current] = false;
        drop_line_end(out);
    }
    if (out->size == 0)
        return;
    if (self->is_within_line && self->last_writer != self->current) {
        self->debts.bytes[self->last_writer] = true;
        buffer_reserve(out, 1);
        memmove(out->bytes + 1, out->bytes, out->size++);
        out->bytes[0] = '\n';
    }
    self->last_writer = self->current;
    self->is_within_line = out->bytes[out->size - 1] != '\n';
}

void turns_free(file_turns *self)
{
    relex_symbols_free(self->names);
    buffer_free(&self->debts);
}
