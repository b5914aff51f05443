#include "reader.h"

#include "events.h"
#include "signature.h"

#include <poll.h>

/* An archive can be made to unpack to itself. */
enum { MAX_DECOMPRESSORS = 4 };

/* Puts an intake on top, to see what the stack yields so far. */
static void look_into(struct reader *reader)
{
    reader->unread = intake_new(reader->top);
    reader->top = &reader->unread->source;
}

static void unstack(struct reader *reader)
{
    while (reader->top && reader->top->below) {
        struct source *below = reader->top->below;
        reader->top->free(reader->top);
        reader->top = below;
    }
    reader->top = NULL;
    reader->unread = NULL;
}

static void start(struct reader *reader, const struct input_settings *settings)
{
    reader->encoding = settings->encoding;
    reader->top = &reader->file.source;
    if (!settings->no_decode)
        look_into(reader);
}

int reader_open(struct reader *reader, const char *name, const struct input_settings *settings)
{
    *reader = (struct reader){0};
    int error = descriptor_open(&reader->file, name, &reader->fault);
    if (error == 0)
        start(reader, settings);
    return error;
}

void reader_borrow(struct reader *reader, int fd, uint64_t position,
                   const struct input_settings *settings)
{
    *reader = (struct reader){0};
    descriptor_borrow(&reader->file, fd, position, &reader->fault);
    start(reader, settings);
}

void reader_close(struct reader *reader)
{
    unstack(reader);
    descriptor_close(&reader->file);
}

void reader_seek(struct reader *reader, uint64_t position)
{
    unstack(reader);
    reader->top = &reader->file.source;
    descriptor_seek(&reader->file, position);
}

static bool stack(struct reader *reader, struct source *decoder)
{
    if (decoder) {
        reader->top = decoder;
        reader->decoders++;
    }
    return decoder != NULL;
}

static bool stack_decompressor(struct reader *reader, struct intake *intake, enum content content)
{
    if (reader->decoders == MAX_DECOMPRESSORS) {
        fault_set(&reader->fault, STATUS_BAD_DATA, "compressed more than %d times over",
                  MAX_DECOMPRESSORS);
        return false;
    }
    stack(reader, content == CONTENT_GZIP ? gzip_source_new(intake) : zstd_source_new(intake));
    look_into(reader);
    return true;
}

/* Acts on the first bytes. What the input says of itself wins over --encoding. */
static bool decide(struct reader *reader)
{
    struct intake *intake = reader->unread;
    struct signature found = signature_of(intake->bytes, intake->end);
    reader->unread = NULL;
    reader->patience_end = 0;
    switch (found.content) {
    case CONTENT_GZIP:
    case CONTENT_ZSTD: return stack_decompressor(reader, intake, found.content);
    case CONTENT_OTHER_ARCHIVE:
        fault_set(&reader->fault, STATUS_BAD_DATA,
                  "compressed with %s, and only gzip and zstd can be read: unpack it into a pipe",
                  found.name);
        return false;
    case CONTENT_MARKED_UTF8:
        intake->start = found.size;
        reader->has_mark = true;
        return !reader->encoding || !encoding_is_utf8(reader->encoding) ||
               stack(reader, iconv_source_new(intake, reader->encoding, found.size));
    case CONTENT_MARKED_WIDE:
        intake->start = found.size;
        return stack(reader, iconv_source_new(intake, found.name, found.size));
    case CONTENT_UNMARKED_WIDE:
        if (reader->encoding)
            break;
        fault_set(&reader->fault, STATUS_BAD_DATA,
                  "this looks like UTF-16 without a byte-order mark: give --encoding %s, "
                  "or --no-decode to scan the bytes as they are",
                  found.name);
        return false;
    case CONTENT_PLAIN: break;
    }
    return !reader->encoding || stack(reader, iconv_source_new(intake, reader->encoding, 0));
}

/* Some magic numbers begin like text: zstd's with "(". A person or a program that has sent just
 * that may be waiting for its token, so the wait for the rest is short. */
static bool is_out_of_patience(struct reader *reader)
{
    const struct intake *intake = reader->unread;
    for (size_t i = 0; i < intake->end; i++)
        if (intake->bytes[i] >= 0x80 || (intake->bytes[i] < ' ' && intake->bytes[i] != '\n'))
            return false;
    if (intake->end > 0 && reader->patience_end == 0)
        reader->patience_end = clock_ms() + SNIFF_PATIENCE_MS;
    return intake->end > 0 && clock_ms() >= reader->patience_end;
}

/* Reads what has arrived, up to a full head. FLOW_DATA when that is enough to decide on. */
static enum flow read_head(struct reader *reader)
{
    struct intake *intake = reader->unread;
    enum flow flow = FLOW_DATA;
    while (flow == FLOW_DATA && intake->end < SIGNATURE_HEAD_BYTES)
        flow = intake_fill(intake);
    if (flow == FLOW_IDLE && signature_is_open(intake->bytes, intake->end))
        return is_out_of_patience(reader) ? FLOW_DATA : FLOW_IDLE;
    return FLOW_DATA;
}

bool reader_settle(struct reader *reader)
{
    while (reader->unread) {
        if (read_head(reader) == FLOW_IDLE)
            return false;
        if (!decide(reader))
            unstack(reader);
    }
    return true;
}

enum flow reader_read(struct reader *reader, struct room *room)
{
    if (!reader_settle(reader))
        return FLOW_IDLE;
    return reader->top ? reader->top->read(reader->top, room) : FLOW_END;
}

bool reader_is_plain_file(const struct reader *reader)
{
    if (!descriptor_is_regular(&reader->file) || !reader->top || reader->unread ||
        reader->decoders > 0)
        return false;
    return reader->top == &reader->file.source || intake_size((struct intake *)reader->top) == 0;
}

void reader_wait(const struct reader *reader, int bell)
{
    struct pollfd events[] = {{.fd = reader->file.fd, .events = POLLIN},
                              {.fd = stop_bell(), .events = POLLIN},
                              {.fd = bell, .events = POLLIN}};
    poll(events, sizeof events / sizeof *events, reader->patience_end ? SNIFF_PATIENCE_MS : -1);
}
