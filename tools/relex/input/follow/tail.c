/* No byte is believed unless the file's fingerprint still holds after it was read: a truncation at
 * any moment then cannot splice two contents together.
 *
 * Positions are offsets in the decoded text. A plain file is entered at one by a seek. Any other is
 * decoded from its start, and so is one whose lines must be counted or shown to the sink. */
#include "input/follow/tail.h"

#include "input/follow/look.h"

#include <stdlib.h>
#include <unistd.h>

enum { MARK_BYTES = 3, LEAST_ROOM_BYTES = 4 * KIB };

bool tail_is_skipping(const struct log_file *file)
{
    return file->tail.start_size > 0 || file->tail.feeder.offset < file->tail.start_offset;
}

bool tail_has_more(const struct log_file *file)
{
    const struct tail *tail = &file->tail;
    return !tail->is_over && !tail->feeder.has_failed &&
           (file->is_stream || tail->may_yield || (file->fd >= 0 && log_file_unread(file) > 0));
}

void tail_close(struct log_file *file)
{
    struct reader *reader = file->tail.reader;
    if (!reader)
        return;
    reader_close(reader);
    if (reader->fault.status != STATUS_OK)
        log_note(file->log, reader->fault.status, "%s", reader->fault.text);
    free(reader);
    file->tail.reader = NULL;
}

/* ---- Entering ------------------------------------------------------------------------------ */

/* Where the line begins that has not ended by `position`. */
static uint64_t start_of_line(int fd, uint64_t first, uint64_t position)
{
    char block[LEAST_ROOM_BYTES];
    while (position > first) {
        size_t size = position - first < sizeof block ? (size_t)(position - first) : sizeof block;
        position -= size;
        const char *newline = pread(fd, block, size, (off_t)position) == (ssize_t)size
                                  ? memrchr(block, '\n', size)
                                  : NULL;
        if (newline)
            return position + (uint64_t)(newline + 1 - block);
    }
    return first;
}

static void enter_plain_file(const struct run *run, struct log_file *file)
{
    struct tail *tail = &file->tail;
    struct feeder *feeder = &tail->feeder;
    uint64_t first = file->origin + (tail->reader->has_mark ? MARK_BYTES : 0);
    uint64_t hole = file->seen.start > first ? file->seen.start - first : 0;
    if (feeder->offset == 0 && feeder->held.size == 0 &&
        (hole >= HOLE_BYTES || !run->settings->no_decode))
        feeder->offset = hole;
    if (tail->start_size > 0)
        tail->start_offset =
            start_of_line(file->fd, first + feeder->offset, tail->start_size) - first;
    tail->start_size = 0;
    if (tail_is_skipping(file) && !run->settings->positions && !run->sink->recall) {
        feeder_skip(feeder, feeder->held.size, false);
        feeder->offset = tail->start_offset;
    }
    reader_seek(tail->reader, first + feeder->offset + feeder->held.size);
    tail->surplus = 0;
}

static bool open_reader(struct log_file *file)
{
    const struct input_settings *settings = file->log->set->run->settings;
    struct tail *tail = &file->tail;
    struct reader *reader = tail->reader = allocated(malloc(sizeof *reader));
    int error = 0;
    if (file->is_stream)
        error = reader_open(reader, file->log->name, settings);
    else
        reader_borrow(reader, file->fd, file->origin, settings);
    reader->file.growing = descriptor_is_regular(&reader->file);
    tail->surplus = tail->feeder.offset + tail->feeder.held.size;
    tail->is_entered = file->is_switched = false;
    tail->is_over = error != 0;
    if (log_file_unread(file) >= LONG_INPUT_BYTES && !tail_is_skipping(file))
        relex_scanner_expect(file->log->set->run->scanner, log_file_unread(file));
    return error == 0;
}

static bool enter(const struct run *run, struct log_file *file)
{
    struct tail *tail = &file->tail;
    struct reader *reader = tail->reader;
    if (!reader_settle(reader))
        return false;
    tail->is_entered = true;
    tail->feeder.has_mark = reader->has_mark && tail->surplus == 0 && !tail_is_skipping(file);
    if (!file->is_stream && reader->fault.status == STATUS_OK && reader->decoders == 0)
        enter_plain_file(run, file);
    return true;
}

/* ---- Reading ------------------------------------------------------------------------------- */

static size_t room_for(const struct log_file *file)
{
    const struct reader *reader = file->tail.reader;
    uint64_t position = reader->file.position;
    uint64_t left = file->seen.end > position ? file->seen.end - position : 0;
    if (reader->decoders > 0)
        left = 4 * left + (uint64_t)64 * KIB;
    return file->is_stream || left > TURN_BYTES ? TURN_BYTES : (size_t)left + LEAST_ROOM_BYTES;
}

/* Lines that the sink is shown are passed over whole. */
static void pass_over(struct log_file *file, enum flow flow)
{
    struct tail *tail = &file->tail;
    struct feeder *feeder = &tail->feeder;
    uint64_t left = tail->start_size > 0 ? UINT64_MAX : tail->start_offset - feeder->offset;
    size_t size =
        feeder->held.size - feeder->whole >= HELD_LINE_BYTES ? feeder->held.size : feeder->whole;
    feeder_skip(feeder, left <= feeder->held.size ? (size_t)left : size, true);
    if (tail->start_size > 0 && flow != FLOW_DATA) {
        tail->start_size = 0;
        tail->start_offset = feeder->offset;
    }
}

static void accept_text(struct tail *tail, const struct room *room)
{
    size_t known = tail->surplus < room->size ? (size_t)tail->surplus : room->size;
    tail->surplus -= known;
    if (known > 0)
        memmove(room->bytes, room->bytes + known, room->size - known);
    if (known < room->size) {
        feeder_take(&tail->feeder, room->size - known);
        tail->is_unfed = true;
    }
}

size_t tail_read(struct log_file *file)
{
    struct tail *tail = &file->tail;
    if (file->is_switched)
        tail_close(file);
    if (!tail->reader && file->fd < 0 && !file->is_stream) {
        tail->may_yield = false;
        return 0;
    }
    if (!tail->reader && !open_reader(file))
        return 0;

    /* Of a file that is lost, the decoders may still hold something. */
    struct descriptor *stored = &tail->reader->file;
    stored->bound = file->fd < 0 ? 0 : tail->start_size > 0 ? tail->start_size : file->seen.end;
    struct room room = {0};
    enum flow flow = FLOW_IDLE;
    if (tail->is_entered ||
        ((file->fd >= 0 || file->is_stream) && enter(file->log->set->run, file))) {
        room = feeder_room(&tail->feeder, room_for(file));
        flow = reader_read(tail->reader, &room);
    }
    if (file->fd >= 0 && !fingerprint_holds(&file->seen, file->fd)) {
        tail->reader->fault.status = STATUS_OK;
        tail_close(file);
        look_at(file->log);
        return 1;
    }
    file->taken = stored->position > file->taken ? stored->position : file->taken;
    tail->may_yield =
        tail->is_entered ? flow == FLOW_DATA && tail->reader->decoders > 0 : file->fd >= 0;
    tail->is_over = flow == FLOW_END || flow == FLOW_CUT;
    tail->is_cut = flow == FLOW_CUT;
    if (flow == FLOW_DATA)
        accept_text(tail, &room);
    if (tail_is_skipping(file) && tail->is_entered)
        pass_over(file, flow);
    tail->is_unfed &= !tail_is_skipping(file);
    return flow == FLOW_DATA ? room.size : 0;
}

/* ---- Leaving ------------------------------------------------------------------------------- */

bool tail_park(struct log_file *file)
{
    struct tail *tail = &file->tail;
    if (tail->borrows || tail->lent > 0 || tail->feeder.has_failed || !feeder_park(&tail->feeder))
        return false;
    const struct reader *reader = tail->reader;
    if (!reader || file->is_stream)
        return true;
    /* An archive seldom grows, and a short file is soon decoded again. */
    if (reader->decoders == 0 || file->fd < 0 || file->seen.end < LONG_INPUT_BYTES ||
        packing_of(file->fd) != PACKING_NONE) {
        if (reader->decoders > 0 && tail_has_more(file))
            return false;
        tail_close(file);
    }
    return true;
}

void tail_finish(struct log_file *file)
{
    struct tail *tail = &file->tail;
    if (tail->reader && !tail->is_over && !tail_is_skipping(file)) {
        tail->reader->file.ended = true;
        struct room room = feeder_room(&tail->feeder, LEAST_ROOM_BYTES);
        for (; reader_read(tail->reader, &room) == FLOW_DATA;
             room = feeder_room(&tail->feeder, LEAST_ROOM_BYTES))
            accept_text(tail, &room);
    }
    if (!tail_is_skipping(file))
        feeder_end(&tail->feeder);
    tail->is_unfed = false;
    tail_close(file);
}
