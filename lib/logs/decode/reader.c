/* For each file the reader looks at the first bytes that the top layer yields, and stacks another
 * layer on it, until what comes out is neither packed nor in another encoding. */
#include "logs/decode/reader.h"

#include "support/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <limits.h>
#include <stdlib.h>
#include <unistr.h>

enum { MOST_LAYERS = 8 /* since an archive can be made to unpack to itself */ };

/* ---- Making and setting -------------------------------------------------------------------- */

static relex_status make(int fd, relex_source_fn *source, void *context, relex_reader **reader)
{
    relex_reader *self = calloc(1, sizeof *self);
    rx_origin *origin = self ? rx_origin_new(fd, source, context, &self->fault) : NULL;
    *reader = origin ? self : NULL;
    if (!origin) {
        relex_status status = errno == ENOMEM ? RELEX_ERROR_MEMORY : RELEX_ERROR_IO;
        free(self);
        return status;
    }
    self->unpacks = self->converts = true;
    self->step_bytes = 64 << 20;
    self->origin = origin;
    self->top = &origin->layer;
    self->first = origin->position;
    self->last = origin->size;
    return RELEX_OK;
}

relex_status relex_reader_new(int fd, relex_reader **reader)
{
    return make(fd, NULL, NULL, reader);
}

relex_status relex_reader_new_on_source(relex_source_fn *read, void *context, relex_reader **reader)
{
    *reader = NULL;
    return read ? make(-1, read, context, reader) : RELEX_ERROR_USAGE;
}

void relex_reader_free(relex_reader *reader)
{
    if (!reader)
        return;
    rx_readahead_stop(reader->scan.ahead, true);
    while (reader->top)
        reader->top = rx_layer_free(reader->top);
    rx_libarchive_unload(&reader->libarchive);
    rx_range_free(reader->range);
    rx_text_free(&reader->member);
    free(reader->encoding);
    free(reader);
}

relex_status relex_reader_set(relex_reader *reader, relex_reader_setting setting, int64_t value)
{
    if (setting == RELEX_READER_UNPACK && (value == 0 || value == 1))
        reader->unpacks = value;
    else if (setting == RELEX_READER_CONVERT && (value == 0 || value == 1))
        reader->converts = value;
    else if (setting == RELEX_READER_STOP_FD && value >= -1 && value <= INT_MAX &&
             !reader->scan.ahead)
        reader->origin->stop_fd = (int)value;
    else if (setting == RELEX_READER_STEP_BYTES && value > 0)
        reader->step_bytes = (uint64_t)value;
    else
        return RELEX_ERROR_USAGE;
    return RELEX_OK;
}

relex_status relex_reader_set_encoding(relex_reader *reader, const char *name)
{
    if (!name || name[0] == '\0' || reader->place != RX_BEFORE_FILE)
        return RELEX_ERROR_USAGE;
    iconv_t converter = iconv_open("UTF-8", name);
    if ((intptr_t)converter == -1)
        return RELEX_ERROR_USAGE;
    iconv_close(converter);
    free(reader->encoding);
    reader->encoding = strdup(name);
    return reader->encoding ? RELEX_OK : RELEX_ERROR_MEMORY;
}

relex_status relex_reader_set_range(relex_reader *reader, uint64_t start, uint64_t end,
                                    uint64_t first_line, const relex_scanner *record_start)
{
    if (start > end || reader->range || reader->place != RX_BEFORE_FILE)
        return RELEX_ERROR_USAGE;
    reader->range = rx_range_new(reader->origin, start, end, first_line, record_start);
    return reader->range ? RELEX_OK : RELEX_ERROR_MEMORY;
}

/* ---- Looking at the head of a file --------------------------------------------------------- */

/* Every packed format has a control character or invalid UTF-8 in its head. So text stays text even
 * if it begins with the letters of a magic number, such as "BZh" or "PK00". */
static bool is_text(const rx_layer *layer)
{
    const uint8_t *head = (const uint8_t *)rx_layer_bytes(layer);
    size_t size = RX_MIN(rx_layer_size(layer), RX_HEAD_BYTES);
    for (size_t i = 0; i < size; i++)
        if (head[i] < ' ' && (head[i] < '\a' || head[i] > '\r') && head[i] != '\x1b')
            return false;
    const uint8_t *invalid = size > 0 ? u8_check(head, size) : NULL;
    return !invalid || invalid > head + RX_HEAD_BYTES - 4; /* the head may end in a character */
}

static bool is_gzip(const rx_layer *layer)
{
    return rx_layer_size(layer) >= 2 && memcmp(rx_layer_bytes(layer), "\x1f\x8b", 2) == 0;
}

/* It may begin with a frame that is to be skipped, as pzstd writes one. */
static bool is_zstd(const rx_layer *layer)
{
    const char *head = rx_layer_bytes(layer);
    return rx_layer_size(layer) >= 4 &&
           (memcmp(head, "\x28\xb5\x2f\xfd", 4) == 0 ||
            ((head[0] & 0xf0) == 0x50 && memcmp(head + 1, "\x2a\x4d\x18", 3) == 0));
}

/* An empty tar is two blocks of zeros, or padded to twenty. Other zeros are a hole in a log. */
static bool is_empty_tar(rx_layer *layer)
{
    enum { SHORT = 2 * RX_HEAD_BYTES, PADDED = 20 * RX_HEAD_BYTES };
    for (size_t zeros = 0;; zeros++) {
        if (zeros == rx_layer_size(layer) && rx_layer_fill(layer, RX_FILL_BYTES) != RELEX_OK)
            return layer->ended == RELEX_END && (zeros == SHORT || zeros == PADDED);
        if (zeros == PADDED || rx_layer_bytes(layer)[zeros] != '\0')
            return false;
    }
}

static bool has_mark(const rx_layer *layer)
{
    return rx_find_mark(rx_layer_bytes(layer), rx_layer_size(layer)).encoding != NULL;
}

/* How the bytes that the top layer holds are packed. */
static rx_packing find_packing(relex_reader *self)
{
    if (!self->unpacks || is_text(self->top) || has_mark(self->top))
        return (rx_packing){0};
    if (is_gzip(self->top) || is_zstd(self->top))
        return (rx_packing){is_gzip(self->top) ? "gzip" : "zstd", .kind = RX_COMPRESSED};
    if (!rx_libarchive_load(&self->libarchive, &self->fault))
        return (rx_packing){0};
    return is_empty_tar(self->top) ? (rx_packing){"tar", .kind = RX_ARCHIVE}
                                   : rx_find_packing(&self->libarchive, self->top);
}

/* When a pipe pauses, its writer may be waiting for tokens. So less than a full head will do, if it
 * cannot be the mere beginning of a magic number or a mark. */
static bool is_telling(relex_reader *self)
{
    const rx_layer *top = self->top;
    size_t size = rx_layer_size(top);
    return size > 0 &&
           (is_text(top) || memchr(rx_layer_bytes(top), '\n', size) ||
            (size >= RX_LONGEST_MARK_BYTES && has_mark(top)) || find_packing(self).name);
}

/* False if the input has paused too early. */
static bool read_head(relex_reader *self)
{
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && rx_layer_size(self->top) < RX_HEAD_BYTES)
        status = rx_layer_fill(self->top, RX_FILL_BYTES);
    return status != RELEX_NEED_INPUT || is_telling(self);
}

static unsigned depth_of(const rx_layer *layer)
{
    return layer->below ? 1 + depth_of(layer->below) : 0;
}

/* The layer that unpacks what the top one holds. NULL if none is needed, or with the fault set. */
static rx_layer *new_unpacker(relex_reader *self)
{
    rx_packing packing = find_packing(self);
    if (!packing.name)
        return NULL;
    if (self->range)
        rx_fault_set(&self->fault, RELEX_ERROR_USAGE, "cannot be split: it is packed with %s",
                     packing.name);
    else if (packing.kind == RX_UNREADABLE)
        rx_fault_set(&self->fault, RELEX_ERROR_DATA, "%s data cannot be read; unpack it first",
                     packing.name);
    else if (depth_of(self->top) == MOST_LAYERS)
        rx_fault_set(&self->fault, RELEX_ERROR_DATA, "packed more than %d times over", MOST_LAYERS);
    else if (is_gzip(self->top))
        return rx_gzip_new(self->top);
    else if (is_zstd(self->top))
        return rx_zstd_new(self->top);
    else
        return rx_unpacker_new(&self->libarchive, packing, self->top, self->origin);
    return NULL;
}

/* A byte-order mark wins over the encoding that the host has named. */
static void choose_encoding(relex_reader *self)
{
    rx_layer *top = self->top;
    rx_mark mark = rx_find_mark(rx_layer_bytes(top), rx_layer_size(top));
    const char *encoding = self->encoding;
    self->file.has_mark = mark.size == RX_UTF8_MARK_BYTES;
    if (mark.encoding && !(self->file.has_mark && encoding && rx_names_utf8(encoding)))
        encoding = self->file.has_mark ? NULL : mark.encoding;
    const char *suspected = rx_suspected_utf16(rx_layer_bytes(top), rx_layer_size(top));
    top->taken += mark.size;

    if (self->range && (encoding ? !rx_names_utf8(encoding) : suspected != NULL))
        rx_fault_set(&self->fault, RELEX_ERROR_USAGE, "cannot be split: it is encoded in %s",
                     encoding ? encoding : suspected);
    else if (!encoding && !mark.encoding && (self->file.suspected_encoding = suspected))
        rx_fault_set(&self->fault, RELEX_ERROR_DATA,
                     "this looks like UTF-16 without a byte-order mark");
    else if (encoding && !self->range && (top = rx_transcoder_new(top, encoding))) {
        self->top = top;
        self->file.is_converted = true;
    }
}

/* ---- Going from file to file --------------------------------------------------------------- */

static void add_paths(rx_text *text, const rx_layer *layer)
{
    if (layer->below)
        add_paths(text, layer->below);
    if (rx_archive_member(layer))
        rx_text_printf(text, "%s%s", text->size > 0 ? ":" : "", rx_archive_member(layer));
}

static void describe_file(relex_reader *self)
{
    rx_text_truncate(&self->member, 0);
    add_paths(&self->member, self->top);
    self->file.member = self->member.size > 0 ? self->member.data : NULL;
    for (const rx_layer *layer = self->top; layer->below; layer = layer->below)
        self->file.is_compressed |= !rx_is_archive(layer);
    self->file.modified = self->origin->modified;
    for (const rx_layer *layer = self->top; layer && self->file.member; layer = layer->below) {
        if (rx_is_archive(layer)) {
            self->file.modified = rx_archive_member_time(layer);
            break;
        }
    }
    if (self->member.failed)
        rx_fault_set_errno(&self->fault, ENOMEM);
}

static bool is_in_archive(const rx_layer *layer)
{
    return layer && (rx_is_archive(layer) || is_in_archive(layer->below));
}

/* Goes to the next member of the innermost archive that has one. False at the end or a fault. */
static bool enter_next_member(relex_reader *self)
{
    while (is_in_archive(self->top) && self->fault.status == RELEX_OK) {
        if (rx_is_archive(self->top) && rx_archive_next(self->top))
            return true;
        self->top = rx_layer_free(self->top);
    }
    return false;
}

/* Stacks the layers of a file. A fault of a lower layer is kept for the end of its text. */
static relex_status enter_file(relex_reader *self)
{
    for (;;) {
        if ((self->unpacks || self->converts) && !read_head(self))
            return RELEX_NEED_INPUT;
        rx_fault earlier = self->fault;
        self->fault.status = RELEX_OK;
        rx_layer *unpacker = new_unpacker(self);
        if (!unpacker) {
            describe_file(self);
            if (self->converts && self->fault.status == RELEX_OK)
                choose_encoding(self);
        }
        bool is_refused = !unpacker && self->fault.status != RELEX_OK;
        if (earlier.status != RELEX_OK)
            self->fault = earlier;
        if (!unpacker)
            return is_refused ? RELEX_END : RELEX_OK;
        self->top = unpacker;
        if (rx_is_archive(unpacker) && !enter_next_member(self))
            return RELEX_END;
    }
}

relex_status rx_reader_conclude(relex_reader *reader, relex_status status)
{
    reader->is_paused = status == RELEX_NEED_INPUT;
    if ((status != RELEX_END && status != RELEX_STOPPED) || reader->fault.status == RELEX_OK)
        return status;
    reader->error = reader->fault;
    reader->has_told_of_fault = true;
    reader->file.is_truncated = reader->fault.is_truncation;
    return reader->fault.status;
}

relex_status relex_reader_next(relex_reader *reader, const relex_file **file)
{
    *file = &reader->file;
    if (reader->place == RX_IN_FILE || reader->place == RX_AFTER_FILE) {
        reader->place = RX_AFTER_FILE;
        if (!is_in_archive(reader->top))
            return RELEX_END;
        rx_readahead_stop(reader->scan.ahead, false);
        reader->scan = (rx_scan){0};
        reader->file = (relex_file){0};
        reader->offset = 0;
        if (reader->has_told_of_fault)
            reader->fault.status = RELEX_OK;
        reader->has_told_of_fault = false;
    } else if (reader->is_paused) {
        rx_origin_wait(reader->origin);
    } else if (reader->range) {
        rx_range_open(reader->range);
    }

    bool has_file = reader->place == RX_AFTER_FILE
                        ? enter_next_member(reader)
                        : reader->place == RX_AT_HEAD || reader->fault.status == RELEX_OK;
    relex_status status = has_file ? enter_file(reader) : RELEX_END;
    reader->place = status == RELEX_OK    ? RX_IN_FILE
                    : status == RELEX_END ? RX_AFTER_FILE
                                          : RX_AT_HEAD;
    if (status == RELEX_END)
        describe_file(reader);
    return rx_reader_conclude(reader, status);
}

/* ---- Reading ------------------------------------------------------------------------------- */

relex_status relex_reader_read(relex_reader *reader, void *buffer, size_t *size)
{
    size_t room = *size;
    *size = 0;
    if (reader->place != RX_IN_FILE || reader->scan.has_begun || room < RX_LEAST_ROOM)
        return RELEX_ERROR_USAGE;
    if (reader->is_paused)
        rx_origin_wait(reader->origin);
    *size = room;
    relex_status status = rx_layer_read(reader->top, buffer, size);
    reader->offset += *size;
    return rx_reader_conclude(reader, status);
}

relex_status relex_reader_peek(relex_reader *reader, size_t wanted, const char **bytes,
                               size_t *size)
{
    *bytes = "";
    *size = 0;
    if (reader->place != RX_IN_FILE || reader->scan.has_begun)
        return RELEX_ERROR_USAGE;
    relex_status status = RELEX_OK;
    while (status == RELEX_OK && rx_layer_size(reader->top) < wanted)
        status = rx_layer_fill(reader->top, RX_FILL_BYTES);
    if ((*size = rx_layer_size(reader->top)) > 0)
        *bytes = rx_layer_bytes(reader->top);
    status = rx_reader_conclude(reader, status);
    reader->is_paused = false; /* what was shown can be read without a wait */
    return status;
}

double relex_reader_progress(const relex_reader *reader)
{
    if (reader->last <= reader->first)
        return -1;
    uint64_t position = RX_MIN(RX_MAX(reader->origin->position, reader->first), reader->last);
    return (double)(position - reader->first) / (double)(reader->last - reader->first);
}

uint64_t relex_reader_offset(const relex_reader *reader)
{
    return reader->offset;
}

const char *relex_reader_error(const relex_reader *reader)
{
    return reader->error.text;
}
