#include "input/follow/feeder.h"

#include "input/events.h"

#include <ctype.h>
#include <stdlib.h>

/* ---- Start conditions ---------------------------------------------------------------------- */

static bool is_in_first_condition(const struct feeder *self)
{
    const relex_stream *stream = self->pass->stream;
    const char *first = self->run->settings->start;
    return relex_stream_stack_depth(stream) == 0 &&
           relex_stream_condition(stream) ==
               (first ? relex_scanner_find_condition(relex_stream_scanner(stream), first) : 0);
}

static const char *condition_name(const relex_stream *stream)
{
    return relex_scanner_condition_name(relex_stream_scanner(stream),
                                        relex_stream_condition(stream));
}

char *feeder_conditions(const struct feeder *self)
{
    const char *names = self->conditions;
    if (self->pass && self->pass->stream)
        names = is_in_first_condition(self) ? NULL : condition_name(self->pass->stream);
    return names ? allocated(strdup(names)) : NULL;
}

/* The stack shows itself only by being popped, so the stream is of no use afterwards. */
static char *take_conditions(relex_stream *stream)
{
    size_t count = relex_stream_stack_depth(stream) + 1;
    const char **stack = (const char **)allocated(calloc(count, sizeof *stack));
    for (size_t i = count; i-- > 0;) {
        stack[i] = condition_name(stream);
        if (i > 0)
            relex_stream_pop(stream);
    }
    rx_text names = {0};
    for (size_t i = 0; i < count; i++)
        rx_text_printf(&names, i > 0 ? " %s" : "%s", stack[i]);
    free((void *)stack);
    return allocated(names.failed ? NULL : names.data);
}

/* The spec may have changed since the names were taken. Those that it lacks are left out. */
static void enter_conditions(relex_stream *stream, char *names)
{
    for (bool is_first = true; names; is_first = false) {
        uint32_t condition =
            relex_scanner_find_condition(relex_stream_scanner(stream), strsep(&names, " "));
        if (condition != RELEX_NOT_FOUND)
            (is_first ? relex_stream_begin : relex_stream_push)(stream, condition);
    }
}

/* ---- The stream ---------------------------------------------------------------------------- */

static struct pass *pass_of(struct feeder *self)
{
    if (!self->pass) {
        self->pass = allocated(malloc(sizeof *self->pass));
        pass_init(self->pass, self->run, self->name);
        self->pass->has_mark = self->has_mark;
        self->pass->begun = self->offset > 0 || self->is_ended;
        self->has_mark = false;
    }
    return self->pass;
}

static relex_stream *stream_of(struct feeder *self)
{
    struct pass *pass = pass_of(self);
    if (!pass->stream) {
        pass_start(pass);
        relex_stream_set(pass->stream, RELEX_SETTING_FIRST_OFFSET, self->offset);
        relex_stream_set(pass->stream, RELEX_SETTING_FIRST_LINE, self->newlines + 1);
        enter_conditions(pass->stream, self->conditions);
        free(self->conditions);
        self->conditions = NULL;
    }
    return pass->stream;
}

static void close_pass(struct feeder *self)
{
    if (self->pass)
        pass_close(self->pass);
    free(self->pass);
    self->pass = NULL;
    self->fed = 0;
}

void feeder_stop(struct feeder *self)
{
    if (self->pass && self->pass->stream && !is_in_first_condition(self))
        self->conditions = take_conditions(self->pass->stream);
    close_pass(self);
}

void feeder_free(struct feeder *self)
{
    close_pass(self);
    rx_text_free(&self->held);
    free(self->conditions);
}

/* In another condition than the first, the stream may hold text for yymore() that is not here. A
 * flush has delivered that. */
bool feeder_can_restart(const struct feeder *self)
{
    if (!self->pass || !self->pass->stream)
        return true;
    return !self->is_mid_line && relex_stream_stack_depth(self->pass->stream) == 0 &&
           (is_in_first_condition(self) || self->flush_at == 0);
}

bool feeder_park(struct feeder *self)
{
    if (self->fed > 0 && !feeder_can_restart(self) && feeder_is_blank(self))
        feeder_flush(self);
    if (!feeder_can_restart(self))
        return false;
    feeder_stop(self);
    rx_text fitting = {0};
    if (self->held.size > 0)
        rx_text_append(&fitting, self->held.data, self->held.size);
    checked_text(&fitting);
    rx_text_free(&self->held);
    self->held = fitting;
    return true;
}

/* ---- The text ------------------------------------------------------------------------------ */

static size_t less(size_t size, size_t part)
{
    return size > part ? size - part : 0;
}

static void drop(struct feeder *self, size_t size)
{
    if (size == 0)
        return;
    char *bytes = self->held.data;
    if (self->run->settings->positions)
        for (const char *at = bytes; (at = memchr(at, '\n', size - (size_t)(at - bytes))); at++)
            self->newlines++;
    self->is_mid_line = bytes[size - 1] != '\n';
    self->offset += size;
    self->held.size -= size;
    self->fed = less(self->fed, size);
    self->whole = less(self->whole, size);
    memmove(bytes, bytes + size, self->held.size);
}

struct room feeder_room(struct feeder *self, size_t capacity)
{
    return (struct room){allocated(rx_text_reserve(&self->held, capacity)), capacity, 0};
}

void feeder_take(struct feeder *self, size_t size)
{
    const char *newline = memrchr(self->held.data + self->held.size, '\n', size);
    self->held.size += size;
    if (newline)
        self->whole = (size_t)(newline + 1 - self->held.data);
    uint64_t idle_ms = self->run->settings->idle_ms;
    self->flush_at = clock_ms() + (idle_ms > 0 ? idle_ms : DEFAULT_IDLE_MS);
}

void feeder_skip(struct feeder *self, size_t size, bool recalled)
{
    if (recalled && size > 0 && self->run->sink->recall)
        pass_recall(pass_of(self), (struct chunk){self->held.data, size});
    drop(self, size);
}

bool feeder_is_blank(const struct feeder *self)
{
    for (size_t i = 0; i < self->held.size; i++)
        if (!isspace((unsigned char)self->held.data[i]))
            return false;
    return true;
}

/* ---- Scanning ------------------------------------------------------------------------------ */

static void catch_up(struct feeder *self)
{
    struct pass *pass = self->pass;
    drop(self, (size_t)(relex_stream_offset(pass->stream) - self->offset));
    if (self->held.size == 0 && is_in_first_condition(self))
        self->flush_at = 0;
    self->has_failed |= pass->status < 0;
}

static void feed(struct feeder *self, size_t end)
{
    stream_of(self);
    if (end <= self->fed)
        return;
    struct chunk chunk = {self->held.data + self->fed, end - self->fed};
    self->fed = end;
    self->is_ended = false;
    pass_feed(self->pass, chunk);
    catch_up(self);
}

static void feed_whole_lines(struct feeder *self)
{
    if (self->held.size - (self->fed > self->whole ? self->fed : self->whole) >= HELD_LINE_BYTES)
        feed(self, self->held.size);
    else if (self->whole > self->fed)
        feed(self, self->whole);
}

static void flush(struct feeder *self, size_t end)
{
    feed(self, end);
    pass_flush(self->pass);
    catch_up(self);
    self->flush_at = 0;
}

void feeder_flush(struct feeder *self)
{
    flush(self, self->whole);
}

/* A hole ends the line before it. One that a read has cut goes on in the next text, so HOLE_BYTES
 * of it stay to be known again. NULs that open a file are a hole however few they are. */
static void skip_holes(struct feeder *self)
{
    static const char hole[HOLE_BYTES];
    while (self->held.size > self->fed && !self->has_failed && !self->run->halted) {
        const char *text = self->held.data;
        bool opens_file = self->offset == 0 && text[0] == '\0' && !self->run->settings->no_decode;
        const char *nul = memchr(text + self->fed, '\0', self->held.size - self->fed);
        if (nul && !opens_file)
            nul = memmem(nul, self->held.size - (size_t)(nul - text), hole, sizeof hole);
        if (!nul)
            return;
        if (nul > text)
            flush(self, (size_t)(nul - text));
        if (self->has_failed || self->run->halted)
            return;
        feeder_stop(self);
        size_t size = 0;
        while (size < self->held.size && self->held.data[size] == '\0')
            size++;
        bool is_cut = size == self->held.size;
        drop(self, is_cut ? less(size, HOLE_BYTES) : size);
        self->is_mid_line = false;
        if (is_cut)
            return;
    }
}

void feeder_feed(struct feeder *self, bool holes)
{
    if (holes)
        skip_holes(self);
    feed_whole_lines(self);
}

void feeder_end(struct feeder *self)
{
    if (self->has_failed || (self->is_ended && self->held.size == 0))
        return;
    feed(self, self->held.size);
    pass_finish(self->pass);
    catch_up(self);
    close_pass(self);
    self->is_ended = true;
    self->flush_at = 0;
}

bool feeder_feed_until(struct feeder *self, uint64_t stop, bool flushing)
{
    relex_stream_set(stream_of(self), RELEX_SETTING_STOP_OFFSET, stop);
    if (flushing)
        flush(self, self->held.size);
    else
        feed_whole_lines(self);
    if (!flushing && pass_wants_input(self->pass) && self->offset < stop)
        return false;
    close_pass(self);
    self->is_ended = true;
    self->flush_at = 0;
    return true;
}
