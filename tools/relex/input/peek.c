/* A look at the start of the first input, before the run. The input is then put back undecoded, so
 * that the run opens and decodes it like any other. */
#include "reader.h"

#include "events.h"
#include "input/follow/globs.h"

#include <errno.h>
#include <poll.h>

static bool has_line(const buffer *text)
{
    return text->size > 0 && memchr(text->bytes, '\n', text->size);
}

/* Waits for more, unless there is a whole line and `patience_end` has come. */
static bool wait_for_more(const struct reader *reader, const buffer *text, uint64_t *patience_end)
{
    if (!has_line(text)) {
        reader_wait(reader, -1);
        return true;
    }
    uint64_t now = clock_ms();
    if (*patience_end == 0)
        *patience_end = now + PEEK_PATIENCE_MS;
    struct pollfd input = {.fd = reader->file.fd, .events = POLLIN};
    return now < *patience_end && poll(&input, 1, (int)(*patience_end - now)) > 0;
}

static void read_start(struct reader *reader, size_t wanted, buffer *text)
{
    uint64_t patience_end = 0;
    while (text->size < wanted) {
        size_t capacity = wanted - text->size + MIN_ROOM_BYTES;
        struct room room = {.bytes = buffer_reserve(text, capacity), .capacity = capacity};
        enum flow flow = reader_read(reader, &room);
        if (flow == FLOW_DATA)
            text->size += room.size;
        else if (flow != FLOW_IDLE || !wait_for_more(reader, text, &patience_end))
            return;
    }
}

/* Returns whether the input may have a line later: it is missing, or is a regular file with none.
 */
static bool look_at_start(struct reader *reader, const struct input_settings *settings,
                          const char *name, size_t wanted, buffer *text)
{
    text->size = 0;
    int error = reader_open(reader, name, settings);
    if (error != 0)
        return error == ENOENT || error == EACCES;
    reader->file.keeping = true;
    read_start(reader, wanted, text);
    descriptor_put_back(&reader->file, name);
    reader_close(reader);
    return descriptor_is_regular(&reader->file) && reader->fault.status == STATUS_OK &&
           text->size < wanted && !has_line(text);
}

static bool look_at_matches(struct reader *reader, const struct input_settings *settings,
                            const char *name, size_t wanted, buffer *text)
{
    glob_t paths;
    bool must_wait = true;
    glob_expand(name, &paths);
    for (size_t i = 0; must_wait && i < paths.gl_pathc; i++)
        if (is_fit_to_follow(settings, paths.gl_pathv[i]))
            must_wait = look_at_start(reader, settings, paths.gl_pathv[i], wanted, text);
    globfree(&paths);
    return must_wait;
}

static void wait_for_start(struct reader *reader, const struct input_settings *settings,
                           const char *name, size_t wanted, buffer *text)
{
    for (bool is_first = true;
         (is_glob(name) ? look_at_matches : look_at_start)(reader, settings, name, wanted, text);
         is_first = false) {
        if (is_first)
            say("%s: waiting for a first line", name);
        poll(NULL, 0, GLOB_POLL_MS);
    }
}

bool input_peek(const struct input_settings *settings, size_t wanted, const char **bytes,
                size_t *size)
{
    static buffer text;
    const char *name = settings->file_count > 0 ? settings->files[0] : "-";
    struct reader reader = {0};
    text.size = 0;
    if (settings->follow)
        wait_for_start(&reader, settings, name, wanted, &text);
    else
        look_at_start(&reader, settings, name, wanted, &text);
    *bytes = buffer_string(&text);
    *size = text.size < wanted ? text.size : wanted;
    if (text.size > 0 || reader.fault.status == STATUS_OK)
        return true;
    say("%s: %s", names_standard_input(name) ? "standard input" : name, reader.fault.text);
    return false;
}
