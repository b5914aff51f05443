/* A look at the start of the first input, before the run, which then reads it like any other. */
#include "reader.h"

#include "../base.h"
#include "events.h"
#include "input/follow/globs.h"

#include <errno.h>
#include <poll.h>

enum { PATIENCE_MS = 250 /* for more lines from a pipe */ };

static bool has_line(const char *text, size_t size)
{
    return size > 0 && memchr(text, '\n', size);
}

/* Waits for more, unless there is a whole line and `patience_end` has come. */
static bool wait_for_more(const struct reader *reader, bool has_line, uint64_t *patience_end)
{
    uint64_t now = clock_ms();
    if (has_line && *patience_end == 0)
        *patience_end = now + PATIENCE_MS;
    struct pollfd input = {.fd = reader->file.fd, .events = POLLIN};
    return (!has_line || now < *patience_end) &&
           poll(&input, 1, has_line ? (int)(*patience_end - now) : -1) > 0;
}

/* Copies the start of the first file that is not empty. */
static void read_start(struct reader *reader, size_t wanted, rx_text *text)
{
    const char *bytes = "";
    size_t size = 0;
    uint64_t patience_end = 0;
    relex_status status = reader->current ? reader->status : reader_next(reader);
    while (status == RELEX_NEED_INPUT)
        status = reader_next(reader);
    while (reader->status == RELEX_OK) {
        status = relex_reader_peek(reader->library, wanted, &bytes, &size);
        if (status == RELEX_END && size == 0 && reader->current->member)
            status = reader_next(reader);
        else if (status != RELEX_NEED_INPUT ||
                 !wait_for_more(reader, has_line(bytes, size), &patience_end))
            break;
    }
    reader_note(reader, status);
    rx_text_append(text, bytes, size);
}

/* Returns whether the input may have a line later: it is missing, or a regular file with none. */
static bool look_at_start(struct reader *reader, const struct input_settings *settings,
                          const char *name, size_t wanted, rx_text *text)
{
    text->size = 0;
    int error = reader_open(reader, name, settings);
    if (error != 0)
        return error == ENOENT || error == EACCES;
    read_start(reader, wanted, text);
    reader_put_back(reader, name);
    return descriptor_is_regular(&reader->file) && reader->fault.status == STATUS_OK &&
           text->size < wanted && !has_line(text->data, text->size);
}

static bool look_at_matches(struct reader *reader, const struct input_settings *settings,
                            const char *name, size_t wanted, rx_text *text)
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
                           const char *name, size_t wanted, rx_text *text)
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
    static rx_text text;
    const char *name = settings->file_count > 0 ? settings->files[0] : "-";
    struct reader reader = {0};
    text.size = 0;
    if (settings->follow)
        wait_for_start(&reader, settings, name, wanted, &text);
    else
        look_at_start(&reader, settings, name, wanted, &text);
    *bytes = checked_text(&text);
    *size = text.size < wanted ? text.size : wanted;
    if (text.size > 0 || reader.fault.status == STATUS_OK)
        return true;
    say("%s: %s", names_standard_input(name) ? "standard input" : name, reader.fault.text);
    return false;
}

/* Only a regular file is looked into, since a pipe could keep the run from starting. */
static bool is_archive(const char *name, const struct input_settings *settings)
{
    struct stat facts;
    struct reader reader;
    if (names_standard_input(name) || stat(name, &facts) != 0 || !S_ISREG(facts.st_mode) ||
        settings->range.given || reader_open(&reader, name, settings) != 0)
        return false;
    if (!reader.current)
        reader_next(&reader);
    bool has_members = reader.current->member != NULL;
    reader_put_back(&reader, name);
    return has_members;
}

bool input_has_several_files(const struct input_settings *settings)
{
    static bool has_looked, has_members;
    if (settings->file_count != 1)
        return settings->file_count > 1;
    if (settings->follow)
        return is_glob(settings->files[0]);
    if (!has_looked)
        has_members = is_archive(settings->files[0], settings);
    has_looked = true;
    return has_members;
}
