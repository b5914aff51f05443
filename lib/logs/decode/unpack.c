#include "logs/decode/unpack.h"

#include "logs/decode/zip_directory.h"

#include <errno.h>

typedef struct unpacker {
    rx_layer layer;
    const rx_libarchive *api;
    const rx_origin *origin;
    struct archive *archive;
    rx_packing packing;
    const char *member;
    int64_t member_time;
    rx_zip_directory *directory; /* or NULL */
    struct block {
        const void *bytes;
        size_t size;
        la_int64_t offset; /* in the member; a sparse one leaves out its holes */
    } block;
    uint64_t lent, used;    /* of the input; the layer below holds the bytes between the two */
    relex_status input_end; /* how the input ended, once libarchive has asked for more */
    bool is_spent;          /* libarchive must not be called again */
} unpacker;

/* Where libarchive was built without a compressor's library, it would run the compressor's program
 * instead. It says so by a warning, and such a reader is never opened. */
static bool support(const rx_libarchive *api, struct archive *archive, rx_packing packing)
{
    if (packing.kind == RX_COMPRESSED) {
        api->read_support_format_raw(archive);
        api->read_support_format_empty(archive);
        return api->read_support_filter_by_code(archive, packing.filter) == ARCHIVE_OK;
    }
    api->read_support_format_tar(archive);
    api->read_support_format_zip_streamable(archive);
    return api->read_set_options(archive, "tar:read_concatenated_archives") == ARCHIVE_OK;
}

/* ---- Telling the format -------------------------------------------------------------------- */

static bool is_compressed_by(const rx_libarchive *api, const char *head, rx_packing packing)
{
    /* Opening fails only if the filter has claimed the head, and then found it too short. */
    struct archive *trial = api->read_new();
    bool is_claimed = trial && support(api, trial, packing) &&
                      (api->read_open_memory(trial, head, RX_HEAD_BYTES) != ARCHIVE_OK ||
                       api->filter_count(trial) > 1);
    api->read_free(trial);
    return is_claimed;
}

static rx_packing find_archive(const rx_libarchive *api, const char *head)
{
    struct archive *trial = api->read_new();
    struct archive_entry *entry;
    int format = ARCHIVE_FORMAT_RAW;
    if (trial && support(api, trial, (rx_packing){.kind = RX_ARCHIVE})) {
        api->read_support_format_7zip(trial);
        api->read_support_format_rar(trial);
        api->read_support_format_rar5(trial);
        api->read_support_format_raw(trial);
        api->read_open_memory(trial, head, RX_HEAD_BYTES);
        api->read_next_header(trial, &entry);
        format = api->format(trial) & ARCHIVE_FORMAT_BASE_MASK;
    }
    api->read_free(trial);
    switch (format) {
    case ARCHIVE_FORMAT_RAW: return (rx_packing){0};
    case ARCHIVE_FORMAT_7ZIP: return (rx_packing){"7z", .kind = RX_UNREADABLE};
    case ARCHIVE_FORMAT_RAR:
    case ARCHIVE_FORMAT_RAR_V5: return (rx_packing){"rar", .kind = RX_UNREADABLE};
    case ARCHIVE_FORMAT_ZIP: return (rx_packing){"zip", .kind = RX_ARCHIVE};
    default: return (rx_packing){"tar", .kind = RX_ARCHIVE};
    }
}

rx_packing rx_find_packing(const rx_libarchive *api, const rx_layer *layer)
{
    static const rx_packing compressions[] = {{"xz", RX_COMPRESSED, ARCHIVE_FILTER_XZ},
                                              {"bzip2", RX_COMPRESSED, ARCHIVE_FILTER_BZIP2},
                                              {"lz4", RX_COMPRESSED, ARCHIVE_FILTER_LZ4},
                                              {"lzip", RX_COMPRESSED, ARCHIVE_FILTER_LZIP},
                                              {"compress", RX_COMPRESSED, ARCHIVE_FILTER_COMPRESS},
                                              {"lzma", RX_COMPRESSED, ARCHIVE_FILTER_LZMA}};
    /* The zeros after a short head let libarchive recognize a file that is cut off early. */
    char head[RX_HEAD_BYTES] = {0};
    memcpy(head, rx_layer_bytes(layer), RX_MIN(rx_layer_size(layer), sizeof head));
    /* libarchive does not know snappy, and would run a program for lzop. */
    if (memcmp(head, "\x89LZO", 5) == 0 || memcmp(head, "\xff\x06\0\0sNaPpY", 10) == 0)
        return (rx_packing){head[1] == 'L' ? "lzop" : "snappy", .kind = RX_UNREADABLE};
    /* A log that was truncated under its writer begins with NULs, which libarchive takes for a tar.
     */
    if (head[0] == '\0')
        return (rx_packing){0};
    for (size_t i = 0; i < RX_COUNT_OF(compressions); i++)
        if (is_compressed_by(api, head, compressions[i]))
            return compressions[i];
    return find_archive(api, head);
}

/* ---- Reading ------------------------------------------------------------------------------- */

static relex_status fill_patiently(const unpacker *self)
{
    relex_status status;
    while ((status = rx_layer_fill(self->layer.below, RX_FILL_BYTES)) == RELEX_NEED_INPUT)
        if (!rx_origin_wait(self->origin))
            return RELEX_END;
    return status;
}

static void drop_used_input(unpacker *self)
{
    uint64_t used = (uint64_t)self->api->filter_bytes(self->archive, -1);
    self->layer.below->taken += used - self->used;
    self->used = used;
}

static la_ssize_t lend_input(struct archive *archive, void *context, const void **bytes)
{
    (void)archive;
    unpacker *self = context;
    rx_layer *in = self->layer.below;
    drop_used_input(self);
    size_t known = self->lent - self->used;
    if (rx_layer_size(in) == known && !self->input_end)
        self->input_end = fill_patiently(self);
    *bytes = rx_layer_bytes(in) + known;
    self->lent = self->used + rx_layer_size(in);
    return (la_ssize_t)(rx_layer_size(in) - known);
}

/* After ARCHIVE_FAILED or ARCHIVE_WARN only the current member is lost. */
static relex_status fail(unpacker *self, int result)
{
    const char *cause = self->api->error_string(self->archive);
    self->is_spent = result != ARCHIVE_FAILED && result != ARCHIVE_WARN;
    if (self->input_end == RELEX_STOPPED)
        return RELEX_STOPPED;
    if (self->input_end && self->is_spent)
        return rx_layer_truncated(&self->layer, self->packing.name);
    return rx_layer_corrupt(&self->layer, self->packing.name, cause ? cause : "no cause is given");
}

/* libarchive reads no further into a zip than its members. This skips the directory after them, up
 * to the end of its last record. False if that is missing. */
static bool skip_zip_directory(const unpacker *self)
{
    enum { RECORD_BYTES = 22, COMMENT_SIZE_AT = 20 };
    rx_layer *in = self->layer.below;
    do {
        size_t size = rx_layer_size(in);
        const uint8_t *record = memmem(rx_layer_bytes(in), size, "PK\5\6", 4);
        in->taken +=
            record ? (size_t)((const char *)record - rx_layer_bytes(in)) : size - RX_MIN(size, 3);
        if (!record || rx_layer_size(in) < RECORD_BYTES)
            continue;
        size = RECORD_BYTES + record[COMMENT_SIZE_AT] + 256U * record[COMMENT_SIZE_AT + 1];
        if (rx_layer_size(in) >= size) {
            in->taken += size;
            return true;
        }
    } while (fill_patiently(self) == RELEX_OK);
    return false;
}

/* libarchive ends some formats without a word at the first byte that it does not know. Reading on
 * also makes the layer below check its checksum. */
static relex_status check_the_rest(unpacker *self)
{
    rx_layer *in = self->layer.below;
    enum { MAGIC_BYTES = 4 };
    bool has_read_on =
        (uint64_t)self->api->filter_bytes(self->archive, -1) >= self->used + MAGIC_BYTES;
    drop_used_input(self);
    /* After lz4 it also uses up the bytes that are no magic number, unless it has stopped at the
     * checksum of an empty frame. */
    if (self->packing.filter == ARCHIVE_FILTER_LZ4 && !self->input_end && has_read_on &&
        memcmp(rx_layer_bytes(in) - MAGIC_BYTES, "\x05\x5d\xcc\x02", MAGIC_BYTES) != 0)
        in->taken -= MAGIC_BYTES;
    if (self->api->format(self->archive) == ARCHIVE_FORMAT_ZIP && !skip_zip_directory(self))
        return rx_layer_truncated(&self->layer, "zip");
    relex_status status = RELEX_NEED_INPUT;
    while (status == RELEX_NEED_INPUT) {
        status = rx_layer_skip_padding(in);
        if (status == RELEX_NEED_INPUT && !rx_origin_wait(self->origin))
            status = RELEX_END;
    }
    if (status == RELEX_OK && !self->layer.fault->is_stopping)
        return rx_layer_corrupt(&self->layer, self->packing.name, "trailing garbage follows it");
    return status == RELEX_STOPPED ? status : RELEX_END;
}

/* archive_read_data would do this too, but drops the good blocks before a bad one. */
static relex_status read_member(rx_layer *layer, char *bytes, size_t *size)
{
    unpacker *self = (unpacker *)layer;
    struct block *block = &self->block;
    while (layer->yielded >= (uint64_t)block->offset + block->size) {
        int result =
            self->api->read_data_block(self->archive, &block->bytes, &block->size, &block->offset);
        if (result != ARCHIVE_OK)
            return result == ARCHIVE_EOF ? RELEX_END : fail(self, result);
    }
    if (layer->yielded < (uint64_t)block->offset) {
        *size = RX_MIN(*size, (uint64_t)block->offset - layer->yielded);
        memset(bytes, 0, *size);
    } else {
        size_t done = layer->yielded - (uint64_t)block->offset;
        *size = RX_MIN(*size, block->size - done);
        memcpy(bytes, (const char *)block->bytes + done, *size);
    }
    return RELEX_OK;
}

static relex_status read_compressed(rx_layer *layer, char *bytes, size_t *size)
{
    unpacker *self = (unpacker *)layer;
    relex_status status = self->is_spent ? RELEX_END : read_member(layer, bytes, size);
    self->is_spent |= status != RELEX_OK;
    return status == RELEX_END && layer->fault->status == RELEX_OK ? check_the_rest(self) : status;
}

static void close_unpacker(rx_layer *layer)
{
    unpacker *self = (unpacker *)layer;
    self->api->read_free(self->archive);
    rx_zip_directory_free(self->directory);
}

static const rx_layer_kind of_compression = {read_compressed, close_unpacker};
static const rx_layer_kind of_archive = {read_member, close_unpacker};

rx_layer *rx_unpacker_new(const rx_libarchive *api, rx_packing packing, rx_layer *below,
                          const rx_origin *origin)
{
    bool is_archive = packing.kind == RX_ARCHIVE;
    unpacker *self = rx_layer_new(sizeof *self, is_archive ? &of_archive : &of_compression, below);
    if (!self)
        return NULL;
    self->api = api;
    self->origin = origin;
    self->packing = packing;
    if (!(self->archive = api->read_new())) {
        rx_fault_set_errno(below->fault, ENOMEM);
        rx_layer_free(&self->layer);
        return NULL;
    }
    if (strcmp(packing.name, "zip") == 0 && below == &origin->layer && origin->is_regular)
        self->directory = rx_zip_directory_open(api, origin);
    support(api, self->archive, packing);
    struct archive_entry *entry;
    int result = api->read_open(self->archive, self, NULL, lend_input, NULL);
    if (result == ARCHIVE_OK && !is_archive)
        result = api->read_next_header(self->archive, &entry);
    self->is_spent = result != ARCHIVE_OK;
    if (result < 0)
        self->layer.ended = fail(self, ARCHIVE_FATAL);
    return &self->layer;
}

/* ---- Members ------------------------------------------------------------------------------- */

bool rx_is_archive(const rx_layer *layer)
{
    return layer->kind == &of_archive;
}

const char *rx_archive_member(const rx_layer *layer)
{
    return rx_is_archive(layer) ? ((const unpacker *)layer)->member : NULL;
}

int64_t rx_archive_member_time(const rx_layer *layer)
{
    return ((const unpacker *)layer)->member_time;
}

/* A hard link repeats an earlier member. macOS stores the attributes of NAME in a member ._NAME. */
static bool holds_text(const rx_libarchive *api, struct archive_entry *entry, const char *path)
{
    const char *slash = strrchr(path, '/');
    return api->entry_filetype(entry) == AE_IFREG && !api->entry_hardlink(entry) &&
           strncmp(slash ? slash + 1 : path, "._", 2) != 0;
}

/* Returns the path of a member to read, or NULL. */
static const char *read_header(unpacker *self)
{
    const rx_libarchive *api = self->api;
    struct archive_entry *entry = NULL;
    la_int64_t before = api->filter_bytes(self->archive, -1);
    int result = api->read_next_header(self->archive, &entry);
    if (result == ARCHIVE_OK || result == ARCHIVE_WARN) {
        const char *path = api->entry_pathname(entry) ? api->entry_pathname(entry) : "?";
        bool is_link = self->directory && rx_zip_directory_next_is_link(self->directory, path);
        self->member_time = api->entry_mtime(entry);
        if (!is_link && holds_text(api, entry, path))
            return path;
        if ((result = api->read_data_skip(self->archive)) != ARCHIVE_FATAL)
            return NULL;
    }
    /* libarchive accepts a tar that is cut off between two members, without the final zeros. */
    bool is_cut = self->input_end && api->filter_bytes(self->archive, -1) == before &&
                  api->format(self->archive) != ARCHIVE_FORMAT_ZIP;
    if (result != ARCHIVE_EOF || is_cut)
        fail(self, ARCHIVE_FATAL);
    else
        check_the_rest(self);
    self->is_spent = true;
    return NULL;
}

const char *rx_archive_next(rx_layer *layer)
{
    unpacker *self = (unpacker *)layer;
    if (self->member && !self->is_spent &&
        self->api->read_data_skip(self->archive) == ARCHIVE_FATAL)
        fail(self, ARCHIVE_FATAL);
    locale_t locale = uselocale(self->api->utf8);
    for (self->member = NULL; !self->member && !self->is_spent;)
        self->member = read_header(self);
    uselocale(locale);

    layer->taken = layer->held.size;
    layer->yielded = 0;
    self->block = (struct block){0};
    layer->ended = self->member ? RELEX_OK : RELEX_END;
    return self->member;
}
