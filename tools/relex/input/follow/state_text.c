#include "input/follow/state_text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define MOST_BYTES (INT64_MAX / 2)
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
    return settings->encoding ? g_ascii_strup(settings->encoding, -1)
                              : g_strdup(settings->no_decode ? "none" : "default");
}

/* ---- Writing ------------------------------------------------------------------------------- */

static void add_name(GString *text, const char *name)
{
    g_string_append_uri_escaped(text, name, "!\"#$&'()*+,/:;<=>?@[\\]^`{|}", false);
    g_string_append(text, "\n");
}

static void add_content(GString *text, const char *keyword, const struct log_file *file)
{
    const struct fingerprint *print = &file->seen;
    g_string_append_printf(
        text, "%s %" PRIu64 " %" PRIu64 " %" PRIu64 " " DIGEST " " DIGEST " " DIGEST " %" PRIu64,
        keyword, (uint64_t)file->status.st_ino, print->start, print->end, print->first_line,
        print->head, print->tail, file->tail.bookmark.offset);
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

static void add_log(GString *text, const struct log *log)
{
    g_string_append_printf(text, "log %" PRIu64 " ", log->since);
    add_name(text, log->name);
    if (log->memo && *log->memo) {
        g_string_append(text, "memo ");
        add_name(text, log->memo);
    }
    for (const struct log_file *past = log->past; past; past = past->next) {
        add_content(text, "past", past);
        g_string_append(text, "\n");
    }
    for (const struct log_file *file = log->files; file; file = file->next) {
        const struct bookmark *bookmark = &file->tail.bookmark;
        uint64_t left = bytes_left(file);
        bool is_lost = file->fd < 0 && !file->is_astray;
        if ((file->seen.end == 0 && file->role != ROLE_NAMED) ||
            (is_lost && (file->role == ROLE_LINGERING || left == 0)))
            continue;
        add_content(text, "file", file);
        g_string_append_printf(text, " %" PRIu64 " %s%s%s\n", left, role_names[file->role],
                               bookmark->conditions ? " " : "",
                               bookmark->conditions ? bookmark->conditions : "");
    }
}

static void add_globs(GString *text, const struct glob_argument *globs, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        g_string_append_printf(text, "glob %" PRIu64 " ", globs[i].since);
        add_name(text, globs[i].text);
    }
}

uint64_t state_format(GString *text, const struct log_set *set, const struct saved_state *others)
{
    g_autofree char *decoding = decoding_of(set->run->settings);
    g_string_append_printf(text, OPENING "%d\ndecoding ", VERSION);
    add_name(text, decoding);
    for (const struct log *log = set->first; log; log = log->next)
        add_log(text, log);
    for (const struct log *log = others->logs; log; log = log->next)
        add_log(text, log);
    uint64_t digest = digest_of(text->str, text->len); /* the times of globs always change */
    add_globs(text, set->globs, set->glob_count);
    add_globs(text, others->globs, others->glob_count);
    g_string_append_printf(text, "end " DIGEST "\n", digest_of(text->str, text->len));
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

static uint64_t read_number(struct parser *self, unsigned base, uint64_t most)
{
    guint64 number = 0;
    self->is_sound &= g_ascii_string_to_unsigned(read_word(self), base, 0, most, &number, NULL);
    return number;
}

/* Free the result. */
static char *read_name(struct parser *self)
{
    char *name = g_uri_unescape_string(read_word(self), NULL);
    self->is_sound &= name != NULL;
    return name ? name : g_strdup("");
}

static struct log_file *read_content(struct parser *self, struct log_file *file)
{
    file->status.st_ino = read_number(self, 10, UINT64_MAX);
    file->seen.start = read_number(self, 10, MOST_BYTES);
    file->seen.end = read_number(self, 10, MOST_BYTES);
    file->seen.first_line = read_number(self, 16, UINT64_MAX);
    file->seen.head = read_number(self, 16, UINT64_MAX);
    file->seen.tail = read_number(self, 16, UINT64_MAX);
    file->tail.start_offset = file->tail.bookmark.offset = read_number(self, 10, MOST_BYTES);
    self->is_sound &= file->seen.start < file->seen.end ||
                      fingerprints_agree(&file->seen, &(struct fingerprint){0});
    return file;
}

static void read_file(struct parser *self)
{
    struct log_file *file = read_content(self, log_file_new(-1, ROLE_NAMED));
    file->taken = file->seen.end - read_number(self, 10, file->seen.end);
    const char *role = read_word(self);
    while (file->role < ROLE_PAST && strcmp(role, role_names[file->role]) != 0)
        file->role++;
    self->is_sound &= file->role < ROLE_PAST;
    file->is_astray = file->is_resumed = true;
    file->tail.bookmark.conditions = g_strdup(self->rest);
    file->tail.feeder.conditions = g_strdup(self->rest);
    self->rest = NULL;
    log_insert(self->log, file, NULL);
}

static void read_log(struct parser *self)
{
    uint64_t since = read_number(self, 10, UINT64_MAX);
    g_autofree char *name = read_name(self);
    self->log = *self->logs_end = log_new(name);
    self->logs_end = &self->log->next;
    self->log->since = since;
    self->log->change.is_due = true;
}

static void read_glob(struct parser *self)
{
    struct saved_state *state = self->state;
    uint64_t since = read_number(self, 10, UINT64_MAX);
    state->globs =
        allocated(reallocarray(state->globs, state->glob_count + 1, sizeof *state->globs));
    state->globs[state->glob_count++] = (struct glob_argument){read_name(self), since};
}

static bool read_line(struct parser *self, char *line)
{
    self->rest = line;
    const char *keyword = read_word(self);
    if (!self->state->decoding && strcmp(keyword, "decoding") == 0)
        self->state->decoding = read_name(self);
    else if (strcmp(keyword, "glob") == 0)
        read_glob(self);
    else if (strcmp(keyword, "log") == 0)
        read_log(self);
    else if (self->log && !self->log->memo && strcmp(keyword, "memo") == 0)
        self->log->memo = read_name(self);
    else if (self->log && strcmp(keyword, "past") == 0)
        log_remember(self->log, read_content(self, &(struct log_file){0}));
    else if (self->log && !log_named_file(self->log) && strcmp(keyword, "file") == 0)
        read_file(self);
    else
        return false;
    return self->is_sound && !self->rest && self->state->decoding;
}

/* Checks the first line and the last, and returns those between; else NULL. */
static char *find_body(char *bytes, size_t length, struct fault *fault)
{
    const char *version =
        strncmp(bytes, OPENING, strlen(OPENING)) == 0 ? bytes + strlen(OPENING) : "";
    size_t digits = strspn(version, "0123456789");
    size_t last_size = strlen("end \n") + DIGEST_DIGITS;
    size_t size = length > last_size ? length - last_size : 0;
    char last[sizeof "end \n" + DIGEST_DIGITS];
    snprintf(last, sizeof last, "end " DIGEST "\n", digest_of(bytes, size));

    if (length == 0)
        fault_set(fault, STATUS_TROUBLE, "the state file is damaged: it is empty");
    else if (digits == 0 && strncmp(bytes, OPENING, length) != 0)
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
    else if (strcmp(bytes + size, last) != 0 || strlen(bytes) != length || version[digits] != '\n')
        fault_set(fault, STATUS_TROUBLE, "the state file is damaged: its checksum does not match");
    if (fault->status != STATUS_OK)
        return NULL;
    bytes[size] = '\0';
    return strchr(bytes, '\n') + 1;
}

bool state_parse(char *text, size_t size, struct saved_state *state, struct fault *fault)
{
    struct parser parser = {state, .logs_end = &state->logs, .is_sound = true};
    char *body = find_body(text, size, fault);
    for (size_t number = 2; body && (*body || !state->decoding); number++)
        if (!read_line(&parser, strsep(&body, "\n"))) {
            fault_set(fault, STATUS_TROUBLE, "the state file is damaged: line %zu is malformed",
                      number);
            return false;
        }
    return body != NULL;
}
