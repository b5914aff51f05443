#include "records/headers.h"

static w3c_header *header_at(const w3c_headers *self, size_t index)
{
    return (w3c_header *)(void *)self->list.bytes + index;
}

w3c_header *w3c_header_of(w3c_headers *self, const struct input_settings *input, const char *name)
{
    if (!self->names)
        self->names = allocated(relex_symbols_new(NULL, 0));
    uint32_t count = relex_symbols_count(self->names);
    uint32_t index = 0;
    if (relex_symbols_intern(self->names, name, strlen(name), &index) != RELEX_OK)
        allocated(NULL);
    if (index == count) {
        buffer_add(&self->list, &(w3c_header){0}, sizeof(w3c_header));
        if (input->range.given)
            w3c_look_back(header_at(self, index), name, input->range.start);
    }
    return header_at(self, index);
}

void w3c_headers_free(w3c_headers *self)
{
    for (size_t i = 0; i < self->list.size / sizeof(w3c_header); i++)
        w3c_header_free(header_at(self, i));
    relex_symbols_free(self->names);
    buffer_free(&self->list);
    *self = (w3c_headers){0};
}
