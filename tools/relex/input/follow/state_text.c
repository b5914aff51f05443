#include "input/follow/state_text.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define OPENING "relex-state "
#define DIGEST "%016" PRIx64

enum { VERSION = 1, DIGEST_DIGITS = 16 };

static const char *const role_names[] = {
    [ROLE_NAMED] = "named", [ROLE_ROTATED] = "rotated", [ROLE_LINGERING] = "lingering"};

void saved_state_free(struct saved_state *state)
{
    while (state->logs) {
        struct log *log = state->logs;
        state->logs = log->next;
        log_free(log);
    }
    for (size_t i = 0; i < state->glob_count; i++)
        free((char *)state->globs[i].text);
    free(state->globs);
    free(state->decoding);
}

char *decoding_of(const struct input_settings *settings)
{
    if (!settings->encoding)
        return allocated(strdup(settings->no_decode ? "none" : "default"));
    char *name = allocated(strdup(settings->encoding));
    for (char *at = name; *at; at++)
        *at = (char)toupper((unsigned char)*at);
    return name;
}

/* ---- Writing ------------------------------------------------------------------------------- */

static void add_name(buffer *text, const char *name)
{
    for (const unsigned char *at = (const unsigned char *)name; *at; at++) {
        if (*at <= ' ' || *at > '~' || *at == '%')
            buffer_printf(text, "%%%02X", *at);
        else
            buffer_add(text, at, 1);
    }
    buffer_add_string(text, "\n");
}

static void add_content(buffer *text, const char *keyword, uint64_t inode,
                        const struct fingerprint *print, uint64_t offset)
{
    buffer_printf(
        text, "%s %" PRIu64 " %" PRIu64 " %" PRIu64 " " DIGEST " " DIGEST " " DIGEST " %" PRIu64,
        keyword, inode, print->start, print->end, print->first_line, print->head, print->tail,
        offset);
}

/* Stored bytes beyond the bookmark. Text that has been read is counted as it is decoded, so this is
 * exact only for a plain file; but it is 0 only if nothing is left. */
static uint64_t bytes_left(const struct log_file *file)
{
    const struct tail *tail = &file->tail;
    uint64_t read = tail->feeder.offset + tail->feeder.held.size;
    uint64_t left =
        log_file_unread(file) + (read > tail->bookmark.offset ? read - tail->bookmark.offset : 0);
    if (left == 0 && tail->may_yield)
        left = 1;
    return left < file->seen.end ? left : file->seen.end;
}

static void add_log(buffer *text, const struct log *log)
{
    buffer_printf(text, "log %" PRIu64 " ", log->since);
    add_name(text, log->name);
    if (log->memo) {
        buffer_add_string(text, "memo ");
        add_name(text, log->memo);
    }
    for (size_t i = 0; i < log->past_count; i++) {
        add_content(text, "past", log->past[i].inode, &log->past[i].print, log->past[i].offset);
        buffer_add_string(text, "\n");
    }
    for (const struct log_file *file = log->files; file; file = file->next) {
        const struct bookmark *bookmark = &file->tail.bookmark;
        uint64_t left = bytes_left(file);
        bool is_lost = file->fd < 0 && !file->is_astray;
        if ((file->seen.end == 0 && file->role != ROLE_NAMED) ||
            (is_lost && (file->role == ROLE_LINGERING || left == 0)))
            continue;
        add_content(text, "file", file->status.st_ino, &file->seen, bookmark->offset);
        buffer_printf(text, " %" PRIu64 " %s%s%s\n", left, role_names[file->role],
                      bookmark->conditions ? " " : "",
                      bookmark->conditions ? bookmark->conditions : "");
    }
}

static void add_globs(buffer *text, const struct glob_argument *globs, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        buffer_printf(text, "glob %" PRIu64 " ", globs[i].since);
        add_name(text, globs[i].text);
    }
}

uint64_t state_format(buffer *text, const struct log_set *set, const struct saved_state *others)
{
    char *decoding = decoding_of(set->run->settings);
    text->size = 0;
    buffer_printf(text, OPENING "%d\ndecoding ", VERSION);
    add_name(text, decoding);
    free(decoding);
    for (const struct log *log = set->first; log; log = log->next)
        add_log(text, log);
    for (const struct log *log = others->logs; log; log = log->next)
        add_log(text, log);
    uint64_t digest = digest_of(text->bytes, text->size); /* the times of globs always change */
    add_globs(text, set->globs, set->glob_count);
    add_globs(text, others->globs, others->glob_count);
    buffer_printf(text, "end " DIGEST "\n", digest_of(text->bytes, text->size));
    return digest;
}

/* ---- Reading ------------------------------------------------------------------------------- */

struct parser {
    struct saved_state *state;
    struct log *log, **logs_end;
    char *rest; /* of the line */
    bool is_sound;
};

static char *read_word(struct parser *self)
{
    static char nothing[] = "";
    char *word = strsep(&self->rest, " ");
    self->is_sound &= word && *word;
    return word ? word : nothing;
}

static uint64_t read_number(struct parser *self, int base)
{
    const char *word = read_word(self);
    size_t digits = strspn(word, base == 16 ? "0123456789abcdef" : "0123456789");
    errno = 0;
    uint64_t number = strtoull(word, NULL, base);
    self->is_sound &= errno == 0 && word[digits] == '\0' && (base == 10 || digits == DIGEST_DIGITS);
    return number;
}

static uint64_t read_size(struct parser *self)
{
    uint64_t size = read_number(self, 10);
    self->is_sound &= size <= INT64_MAX / 2;
    return size;
}

/* Decodes in place. */
static const char *read_name(struct parser *self)
{
    char *name = read_word(self);
    char *out = name;
    for (const char *at = name; *at && self->is_sound; at++) {
        char byte = *at;
        if (byte == '%') {
            self->is_sound = isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2]);
            byte = (char)(self->is_sound ? strtol((char[]){at[1], at[2], '\0'}, NULL, 16) : 0);
            self->is_sound &= byte != '\0';
            at += self->is_sound ? 2 : 0;
        }
        *out++ = byte;
    }
    *out = '\0';
    return name;
}

static struct past_file read_content(struct parser *self)
{
    struct past_file file;
    file.inode = read_number(self, 10);
    file.print.start = read_size(self);
    file.print.end = read_size(self);
    file.print.first_line = read_number(self, 16);
    file.print.head = read_number(self, 16);
    file.print.tail = read_number(self, 16);
    file.offset = read_size(self);
    self->is_sound &= file.print.start < file.print.end ||
                      fingerprints_agree(&file.print, &(struct fingerprint){0});
    return file;
}

static void read_file(struct parser *self)
{
    struct past_file content = read_content(self);
    uint64_t left = read_size(self);
    const char *role_name = read_word(self);
    size_t role = 0;
    while (role < COUNT_OF(role_names) && strcmp(role_name, role_names[role]) != 0)
        role++;
    self->is_sound &=
        role < COUNT_OF(role_names) && left <= content.print.end && !log_named_file(self->log);
    if (!self->is_sound)
        return;

    struct log_file *file = log_file_new(-1, (enum role)role);
    file->status.st_ino = content.inode;
    file->seen = content.print;
    file->taken = content.print.end - left;
    file->is_astray = file->is_resumed = true;
    file->tail.start_offset = file->tail.bookmark.offset = content.offset;
    if (self->rest) {
        file->tail.bookmark.conditions = allocated(strdup(self->rest));
        file->tail.feeder.conditions = allocated(strdup(self->rest));
        self->rest = NULL;
    }
    log_append(self->log, file);
}

static void read_log(struct parser *self)
{
    uint64_t since = read_number(self, 10);
    self->log = *self->logs_end = log_new(read_name(self));
    self->logs_end = &self->log->next;
    self->log->since = since;
    self->log->may_have_missed = true;
}

static void read_glob(struct parser *self)
{
    struct saved_state *state = self->state;
    uint64_t since = read_number(self, 10);
    state->globs =
        allocated(reallocarray(state->globs, state->glob_count + 1, sizeof *state->globs));
    state->globs[state->glob_count++] =
        (struct glob_argument){allocated(strdup(read_name(self))), since};
}

static bool read_line(struct parser *self, char *line)
{
    self->rest = line;
    const char *keyword = read_word(self);
    if (!self->state->decoding && strcmp(keyword, "decoding") == 0)
        self->state->decoding = allocated(strdup(read_name(self)));
    else if (strcmp(keyword, "glob") == 0)
        read_glob(self);
    else if (strcmp(keyword, "log") == 0)
        read_log(self);
    else if (self->log && !self->log->memo && strcmp(keyword, "memo") == 0)
        self->log->memo = allocated(strdup(read_name(self)));
    else if (self->log && strcmp(keyword, "past") == 0)
        log_remember(self->log, read_content(self));
    else if (self->log && strcmp(keyword, "file") == 0)
        read_file(self);
    else
        return false;
    return self->is_sound && !self->rest && self->state->decoding;
}

/* Checks the first line and the last, and returns those between; else NULL. */
static char *find_body(buffer *text, struct fault *fault)
{
    const char *bytes = buffer_string(text);
    const char *version =
        strncmp(bytes, OPENING, strlen(OPENING)) == 0 ? bytes + strlen(OPENING) : "";
    size_t digits = strspn(version, "0123456789");
    size_t last_size = strlen("end \n") + DIGEST_DIGITS;
    size_t size = text->size > last_size ? text->size - last_size : 0;
    char last[sizeof "end \n" + DIGEST_DIGITS];
    snprintf(last, sizeof last, "end " DIGEST "\n", digest_of(bytes, size));

    if (text->size == 0)
        fault_set(fault, STATUS_TROUBLE, "the state file is damaged: it is empty");
    else if (digits == 0 && strncmp(bytes, OPENING, text->size) != 0)
        fault_set(fault, STATUS_TROUBLE,
                  "this is no state file of relex, or its first line is damaged");
    else if (digits > 0 && strtoull(version, NULL, 10) != VERSION)
        fault_set(fault, STATUS_TROUBLE,
                  "the state file is of version %.*s, and this release reads only version %d",
                  (int)(digits < 20 ? digits : 20), version, VERSION);
    else if (digits > 0 && version[digits] == '\r')
        fault_set(fault, STATUS_TROUBLE,
                  "the state file is damaged: its line ends have become CR LF or CR");
    else if (size == 0 || strncmp(bytes + size - 1, "\nend ", strlen("\nend ")) != 0)
        fault_set(fault, STATUS_TROUBLE,
                  "the state file is damaged: it is cut short, or has more after its end");
    else if (strcmp(bytes + size, last) != 0 || strlen(bytes) != text->size ||
             version[digits] != '\n')
        fault_set(fault, STATUS_TROUBLE, "the state file is damaged: its checksum does not match");
    if (fault->status != STATUS_OK)
        return NULL;
    text->bytes[size] = '\0';
    return strchr(text->bytes, '\n') + 1;
}

bool state_parse(buffer *text, struct saved_state *state, struct fault *fault)
{
    struct parser parser = {state, .logs_end = &state->logs, .is_sound = true};
    char *body = find_body(text, fault);
    for (size_t number = 2; body && (*body || !state->decoding); number++)
        if (!read_line(&parser, strsep(&body, "\n"))) {
            fault_set(fault, STATUS_TROUBLE, "the state file is damaged: line %zu is malformed",
                      number);
            return false;
        }
    return body != NULL;
}
