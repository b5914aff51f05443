#include "source.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void fault_set(struct fault *fault, exit_status status, const char *format, ...)
{
    if (fault->status != STATUS_OK)
        return;
    fault->status = status;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault->text, sizeof fault->text, format, arguments);
    va_end(arguments);
}

void fault_set_errno(struct fault *fault, int error)
{
    fault_set(fault, STATUS_TROUBLE, "%s", strerror(error));
}

void *source_new(size_t size, struct source model, struct source *below)
{
    struct source *source = allocated(calloc(1, size));
    *source = model;
    source->below = below;
    source->fault = below->fault;
    return source;
}

static enum flow read_intake(struct source *source, struct room *room)
{
    struct intake *intake = (struct intake *)source;
    size_t held = intake_size(intake);
    if (held == 0)
        return source->below->read(source->below, room);
    room->size = held < room->capacity ? held : room->capacity;
    memcpy(room->bytes, intake->bytes + intake->start, room->size);
    intake->start += room->size;
    return FLOW_DATA;
}

static void free_intake(struct source *source)
{
    free(source);
}

struct intake *intake_new(struct source *below)
{
    struct source model = {.read = read_intake, .free = free_intake};
    return source_new(sizeof(struct intake), model, below);
}

enum flow intake_fill(struct intake *intake)
{
    size_t held = intake_size(intake);
    memmove(intake->bytes, intake->bytes + intake->start, held);
    struct room room = {.bytes = (char *)intake->bytes + held, .capacity = INTAKE_BYTES - held};
    enum flow flow = intake->source.below->read(intake->source.below, &room);
    intake->start = 0;
    intake->end = held + (flow == FLOW_DATA ? room.size : 0);
    return flow;
}
