/* A look at the start of the first input, before the run. The input is then put back undecoded, so
 * that the run opens and decodes it like any other. */
#include "reader.h"

#include "events.h"

#include <poll.h>

/* Waits for more, unless there is a whole line and `patience_end` has come. */
static bool wait_for_more(const struct reader *reader, const buffer *text, uint64_t *patience_end)
{
    if (text->size == 0 || !memchr(text->bytes, '\n', text->size)) {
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

bool input_peek(const struct input_settings *settings, size_t wanted, const char **bytes,
                size_t *size)
{
    static buffer text;
    const char *name = settings->file_count > 0 ? settings->files[0] : "-";
    struct reader reader;
    text.size = 0;
    if (reader_open(&reader, name, settings) == 0) {
        reader.file.keeping = true;
        read_start(&reader, wanted, &text);
        descriptor_put_back(&reader.file, name);
        reader_close(&reader);
    }
    *bytes = buffer_string(&text);
    *size = text.size < wanted ? text.size : wanted;
    if (text.size > 0 || reader.fault.status == STATUS_OK)
        return true;
    say("%s: %s", names_standard_input(name) ? "standard input" : name, reader.fault.text);
    return false;
}
