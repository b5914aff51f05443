/* A list of files and buffers, read one step at a time. Each can be opened again, so a look at its
 * start takes nothing from the pass. */
#include "logs/records/reader.h"
#include "relex/logs.h"
#include "support/diagnostics.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    SAMPLE_BYTES = 64 << 10,
    LARGEST_SAMPLE = 16 << 20, /* to which it grows while it holds no whole line */
    STEP_BYTES_PER_THREAD = 2 << 20,
    LARGEST_STEP = 32 << 20
};

/* An input while it is open. It must not move. */
typedef struct open_input {
    const relex_input *input;
    int fd;
    size_t taken; /* of its bytes */
    relex_reader *reader;
    const relex_file *file;
} open_input;

struct relex_inputs {
    relex_input *list;
    size_t count;
    const char *encoding;
    rx_arena arena;
    rx_text sample;
    bool has_sample;

    /* The pass */
    size_t next; /* the first input that is left */
    bool has_range;
    uint64_t start, end;
    relex_scanner *record_start;
    open_input current;
    bool is_in_file;
    rx_text file_name;
};

static relex_status fail_on(const char *name, relex_status status, const char *cause,
                            relex_diagnostics *diagnostics)
{
    return rx_fail(diagnostics, status, rx_whole_file(&(rx_source){.name = name}), "%s", cause);
}

/* ---- Opening ---- */

static relex_status give_bytes(void *context, void *buffer, size_t *size)
{
    open_input *self = context;
    *size = RX_MIN(*size, self->input->size - self->taken);
    if (*size == 0)
        return RELEX_END;
    memcpy(buffer, (const char *)self->input->bytes + self->taken, *size);
    self->taken += *size;
    return RELEX_OK;
}

static void close_input(open_input *self)
{
    relex_reader_free(self->reader);
    if (self->input && self->fd >= 0)
        close(self->fd);
    *self = (open_input){0};
}

/* It must be closed even after a failure. */
static relex_status open_at(const relex_inputs *inputs, size_t index, open_input *self,
                            relex_diagnostics *diagnostics)
{
    const relex_input *input = &inputs->list[index];
    *self = (open_input){input, .fd = -1};
    if (input->path) {
        struct stat facts;
        /* Without O_NONBLOCK, opening a named pipe would wait for its writer. */
        self->fd = open(input->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
        if (self->fd < 0 || fstat(self->fd, &facts) != 0)
            return fail_on(input->name, RELEX_ERROR_IO, strerror(errno), diagnostics);
        if (!S_ISREG(facts.st_mode))
            return fail_on(input->name, RELEX_ERROR_IO, "not a regular file", diagnostics);
    }
    relex_status status = input->path ? relex_reader_new(self->fd, &self->reader)
                                      : relex_reader_new_on_source(give_bytes, self, &self->reader);
    if (status == RELEX_OK && inputs->encoding)
        status = relex_reader_set_encoding(self->reader, inputs->encoding);
    if (status == RELEX_ERROR_USAGE)
        rx_fail(diagnostics, status, rx_whole_file(&(rx_source){.name = input->name}),
                "unknown encoding '%s'; 'iconv -l' lists them", inputs->encoding);
    return status;
}

static const char *copy_text(rx_arena *arena, const char *text, bool *fits)
{
    const char *copy = text ? rx_arena_copy(arena, text, strlen(text)) : NULL;
    *fits &= copy || !text;
    return copy;
}

relex_status relex_inputs_new(const relex_input *list, size_t count, const char *encoding,
                              relex_inputs **inputs, relex_diagnostics *diagnostics)
{
    relex_inputs *self = calloc(1, sizeof *self);
    bool fits = self && (self->list = RX_NEW(&self->arena, relex_input, count + 1));
    if (fits) {
        self->count = count;
        self->encoding = copy_text(&self->arena, encoding, &fits);
    }
    for (size_t i = 0; fits && i < count; i++)
        self->list[i] = (relex_input){copy_text(&self->arena, list[i].name, &fits),
                                      copy_text(&self->arena, list[i].path, &fits), list[i].bytes,
                                      list[i].size};
    relex_status status = fits ? RELEX_OK : RELEX_ERROR_MEMORY;
    for (size_t i = 0; status == RELEX_OK && i < count; i++) {
        open_input trial = {0};
        status = list[i].name ? open_at(self, i, &trial, diagnostics) : RELEX_ERROR_USAGE;
        close_input(&trial);
    }
    if (status != RELEX_OK)
        relex_inputs_free(self);
    *inputs = status == RELEX_OK ? self : NULL;
    return status;
}

void relex_inputs_free(relex_inputs *inputs)
{
    if (!inputs)
        return;
    close_input(&inputs->current);
    relex_scanner_release(inputs->record_start);
    rx_text_free(&inputs->sample);
    rx_text_free(&inputs->file_name);
    rx_arena_free(&inputs->arena);
    free(inputs);
}

/* ---- Looks at the start ---- */

static bool is_blank(const rx_text *text)
{
    return strspn(rx_text_string(text), " \t\r\n") == text->size;
}

/* An error that comes after some text is left for the pass to report. */
static relex_status sample_file(relex_reader *reader, rx_text *sample)
{
    relex_status status = RELEX_OK;
    for (size_t wanted = SAMPLE_BYTES; status == RELEX_OK && is_blank(sample); wanted *= 16) {
        const char *bytes = "";
        size_t size = 0;
        status = relex_reader_peek(reader, wanted, &bytes, &size);
        size = RX_MIN(size, wanted);
        if (status == RELEX_OK && wanted >= LARGEST_SAMPLE)
            status = RELEX_END;
        while (status == RELEX_OK && size > 0 && bytes[size - 1] != '\n')
            size--;
        rx_text_truncate(sample, 0);
        rx_text_append(sample, bytes, size);
    }
    return status < 0 && is_blank(sample) ? status : RELEX_OK;
}

static relex_status sample_input(relex_inputs *self, size_t index, relex_diagnostics *diagnostics)
{
    open_input look;
    relex_status status = open_at(self, index, &look, diagnostics);
    while (status == RELEX_OK && is_blank(&self->sample)) {
        status = relex_reader_next(look.reader, &look.file);
        if (status == RELEX_OK)
            status = sample_file(look.reader, &self->sample);
        if (status < 0)
            fail_on(look.input->name, status, relex_reader_error(look.reader), diagnostics);
    }
    close_input(&look);
    return self->sample.failed ? RELEX_ERROR_MEMORY : status < 0 ? status : RELEX_OK;
}

relex_status relex_inputs_sample(relex_inputs *inputs, const char **text, size_t *size,
                                 relex_diagnostics *diagnostics)
{
    relex_status status = RELEX_OK;
    for (size_t i = 0; !inputs->has_sample && status == RELEX_OK && i < inputs->count; i++) {
        status = sample_input(inputs, i, diagnostics);
        inputs->has_sample = status == RELEX_OK && !is_blank(&inputs->sample);
    }
    *text = rx_text_string(&inputs->sample);
    *size = inputs->has_sample ? inputs->sample.size : 0;
    return status;
}

relex_status relex_inputs_set_sample(relex_inputs *inputs, const char *text, size_t size)
{
    rx_text_truncate(&inputs->sample, 0);
    rx_text_append(&inputs->sample, size > 0 ? text : "", size);
    inputs->has_sample = true;
    return inputs->sample.failed ? RELEX_ERROR_MEMORY : RELEX_OK;
}

relex_status relex_inputs_pick_spec(relex_inputs *inputs, const relex_bundled **spec,
                                    relex_diagnostics *diagnostics)
{
    static const rx_source option = {.name = "auto"};
    const char *text = NULL;
    size_t size = 0;
    relex_detection fit = {0};
    relex_status status = relex_inputs_sample(inputs, &text, &size, diagnostics);
    if (status == RELEX_OK)
        status = relex_detect_spec(text, size, &fit);
    /* For an empty input any spec would do, and this one accepts every field's name. */
    *spec = status == RELEX_OK && fit.lines == 0 ? relex_bundled_find("logfmt") : fit.spec;
    if (status == RELEX_OK && !*spec)
        return rx_fail(diagnostics, RELEX_ERROR_USAGE, rx_whole_file(&option),
                       "no bundled spec fits the first lines; name one, or give a pattern");
    if (fit.spec)
        rx_note(diagnostics, rx_whole_file(&option),
                "%s the spec %s, which reads %zu of the first %zu line%s",
                fit.is_last_resort ? "falling back to" : "using", fit.spec->name, fit.read_lines,
                fit.lines, fit.lines == 1 ? "" : "s");
    return status;
}

/* Tells of the first file of the first input. An error is left for the pass to report. */
static void look_at_first(const relex_inputs *self, bool *is_archive, bool *is_plain)
{
    open_input look = {0};
    bool is_read = self->count > 0 && open_at(self, 0, &look, NULL) == RELEX_OK &&
                   relex_reader_next(look.reader, &look.file) == RELEX_OK;
    *is_archive = is_read && look.file->member;
    *is_plain = is_read && !*is_archive && !look.file->is_compressed && !look.file->is_converted;
    close_input(&look);
}

bool relex_inputs_are_several(relex_inputs *inputs)
{
    bool is_archive, is_plain;
    look_at_first(inputs, &is_archive, &is_plain);
    return inputs->count > 1 || is_archive;
}

bool relex_inputs_can_split(relex_inputs *inputs, const relex_scanner *scanner)
{
    bool is_archive, is_plain;
    look_at_first(inputs, &is_archive, &is_plain);
    return inputs->count == 1 && inputs->list->path && !inputs->encoding && is_plain && scanner &&
           !rx_survey_captures(scanner).has_w3c;
}

/* ---- The pass ---- */

relex_status relex_inputs_set_range(relex_inputs *inputs, uint64_t start, uint64_t end,
                                    const relex_scanner *record_start)
{
    if (inputs->count != 1 || start > end || inputs->next > 0)
        return RELEX_ERROR_USAGE;
    inputs->has_range = true;
    inputs->start = start;
    inputs->end = end;
    relex_scanner_release(inputs->record_start);
    inputs->record_start = record_start ? relex_scanner_retain(record_start) : NULL;
    return RELEX_OK;
}

static relex_status open_next(relex_inputs *self, unsigned threads, relex_diagnostics *diagnostics)
{
    open_input *current = &self->current;
    relex_status status = open_at(self, self->next++, current, diagnostics);
    if (status == RELEX_OK)
        status = relex_reader_set(current->reader, RELEX_READER_STEP_BYTES,
                                  RX_MIN((int64_t)threads * STEP_BYTES_PER_THREAD, LARGEST_STEP));
    if (status == RELEX_OK && self->has_range)
        status =
            relex_reader_set_range(current->reader, self->start, self->end, 1, self->record_start);
    return status;
}

static void check_line_ends(relex_inputs *self, relex_diagnostics *diagnostics)
{
    const char *bytes = "";
    size_t size = 0;
    relex_reader_peek(self->current.reader, 1, &bytes, &size);
    if (size > 1 && !memchr(bytes, '\n', size) && memchr(bytes, '\r', size - 1))
        rx_warn(diagnostics, rx_whole_file(&(rx_source){.name = self->file_name.data}),
                "its lines seem to end in CR alone, which ends no line");
}

static relex_status begin_file(relex_inputs *self, relex_stream *stream, const relex_sink *sink,
                               relex_diagnostics *diagnostics)
{
    open_input *current = &self->current;
    relex_status status = relex_reader_next(current->reader, &current->file);
    if (status == RELEX_END) {
        close_input(current);
        return RELEX_OK;
    }
    const char *member = current->file->member;
    rx_text_truncate(&self->file_name, 0);
    rx_text_printf(&self->file_name, "%s%s%s", current->input->name, member ? ":" : "",
                   member ? member : "");
    if (self->file_name.failed)
        return RELEX_ERROR_MEMORY;
    const char *name = rx_text_string(&self->file_name);
    if (status != RELEX_OK)
        return fail_on(name, status, relex_reader_error(current->reader), diagnostics);
    check_line_ends(self, diagnostics);
    relex_stream_reset(stream);
    relex_scanner_expect(relex_stream_scanner(stream), member ? 0 : current->input->size);
    self->is_in_file = true;
    return sink->begin(sink->context, name);
}

static relex_status scan_file(relex_inputs *self, relex_stream *stream, unsigned threads,
                              const relex_sink *sink, relex_diagnostics *diagnostics)
{
    relex_reader *reader = self->current.reader;
    relex_status status =
        relex_reader_scan(reader, stream, threads, sink->work, sink->commit, sink->context);
    if (status == RELEX_OK || status == RELEX_NEED_INPUT)
        return RELEX_OK;
    self->is_in_file = false;
    relex_status ending = sink->end(sink->context);
    if (status < 0)
        return fail_on(rx_text_string(&self->file_name), status, relex_reader_error(reader),
                       diagnostics);
    return status == RELEX_STOPPED && ending == RELEX_OK ? status : ending;
}

relex_status relex_inputs_scan(relex_inputs *inputs, relex_stream *stream, unsigned threads,
                               const relex_sink *sink, relex_diagnostics *diagnostics)
{
    relex_status status = RELEX_END;
    if (inputs->is_in_file)
        status = scan_file(inputs, stream, threads, sink, diagnostics);
    else if (inputs->current.input)
        status = begin_file(inputs, stream, sink, diagnostics);
    else if (inputs->next < inputs->count)
        status = open_next(inputs, threads, diagnostics);
    if (status != RELEX_OK) {
        close_input(&inputs->current);
        inputs->is_in_file = false;
        inputs->next = inputs->count;
    }
    return status;
}
