#include "logs/detect/evidence.h"

#include "logs/records/reader.h"
#include "support/ascii.h"

#include <string.h>

size_t rx_count_lines(const char *text, size_t size)
{
    size_t count = 0;
    for (size_t at = 0; at < size; at++) {
        if (rx_is_space(text[at]))
            continue;
        count++;
        const char *newline = memchr(text + at, '\n', size - at);
        at = newline ? (size_t)(newline - text) : size;
    }
    return count;
}

typedef struct record {
    relex_token token;
    size_t lines;
    const relex_field *fields;
    size_t count;
} record;

/* Each counts lines, but for `captures`. */
typedef struct tally {
    size_t read, unmatched;
    size_t skipped; /* among those read: headings and directives, which make no record */
    size_t telling; /* among those read: the evidence */
    size_t captures;
    relex_symbols *hosts; /* of syslog, so far */
} tally;

static const relex_field *find(const record *r, const char *name)
{
    return rx_find_field(r->fields, r->count, name);
}

/* At least half of the words are pairs. */
static bool tells_of_logfmt(const record *r)
{
    size_t pairs = 0;
    for (size_t i = 0; i < r->count; i++) {
        const char *after_key = r->fields[i].name + r->fields[i].name_size;
        pairs += after_key < r->token.text + r->token.size && *after_key == '=';
    }
    return 2 * pairs >= r->count;
}

/* Docker and kubectl put such a time before each line. Syslog has microseconds at most. */
static bool has_nanoseconds(const relex_field *time)
{
    return time->size > strlen("2024-03-05T09:12:44.120000Z") && time->text[time->size - 1] == 'Z';
}

static bool is_seen_again(relex_symbols *hosts, const relex_field *host)
{
    uint32_t known = relex_symbols_count(hosts);
    uint32_t index = known;
    relex_symbols_intern(hosts, host->text, host->size, &index);
    return index < known;
}

static bool is_plain_word(const relex_field *field)
{
    for (size_t i = 0; i < field->size; i++)
        if (!rx_is_letter(field->text[i]))
            return false;
    return true;
}

/* Prose can look like a host and a program too, as in "connection refused: retrying", and all sorts
 * of programs write an ISO time before it. */
static bool tells_of_syslog(const record *r, relex_symbols *hosts)
{
    const relex_field *time = find(r, "timestamp");
    const relex_field *host = find(r, "host");
    const relex_field *program = find(r, "program");
    bool has_known_host = host && is_seen_again(hosts, host);
    if (find(r, "priority") || find(r, "pid") || find(r, "severity") ||
        (program && *program->text == '%'))
        return true;
    if (!time || !host)
        return false;
    if (rx_is_digit(*time->text))
        return program && has_known_host && !has_nanoseconds(time);
    return program || (has_known_host && !is_plain_word(host));
}

/* A time at the top does not make a text a log. So besides the lines that are indented, or numbered
 * as the frames of a stack, only a few count; but more do, once there are several records. */
static size_t lines_that_belong(const record *r, bool is_first)
{
    size_t most_others = is_first ? 4 : 16;
    size_t indented = 0;
    for (size_t i = 1; i < r->token.size; i++)
        indented += r->token.text[i - 1] == '\n' &&
                    (rx_is_blank(r->token.text[i]) || r->token.text[i] == '#');
    return RX_MIN(r->lines, 1 + indented + most_others);
}

static size_t telling_lines(const char *spec, const record *r, tally *t)
{
    if (strcmp(spec, "logfmt") == 0)
        return tells_of_logfmt(r) ? r->lines : 0;
    if (strcmp(spec, "syslog") == 0)
        return tells_of_syslog(r, t->hosts) ? r->lines : 0;
    return strcmp(spec, RX_LAST_RESORT) == 0 ? lines_that_belong(r, t->telling == 0) : r->lines;
}

static void count_record(const char *spec, const record *r, bool is_skipped, tally *t)
{
    t->read += r->lines;
    if (is_skipped) {
        t->skipped += r->lines;
        return;
    }
    t->telling += telling_lines(spec, r, t);
    for (size_t i = 0; i < r->count; i++)
        t->captures += r->fields[i].capture != RELEX_NOT_FOUND;
}

/* Stops early once the spec can no longer read most of the lines. */
static relex_status read_sample(const char *spec, relex_stream *stream, rx_reader *reader,
                                rx_sample sample, tally *t)
{
    const relex_scanner *scanner = relex_stream_scanner(stream);
    relex_status status = relex_stream_feed(stream, sample.text, sample.size);
    relex_stream_finish(stream);
    rx_w3c_header header = {0};
    record r;
    while (status == RELEX_OK && 2 * t->unmatched < sample.lines &&
           (status = relex_stream_next(stream, &r.token)) == RELEX_OK) {
        const relex_rule *rule = relex_scanner_rule(scanner, r.token.rule);
        r.lines = rx_count_lines(r.token.text, r.token.size);
        status = r.token.kind == 0
                     ? RELEX_ERROR_UNMATCHED
                     : relex_fields_extract(reader->fields, scanner, r.token.rule, r.token.text,
                                            r.token.size, &r.fields, &r.count);
        if (status == RELEX_OK)
            status = rx_reader_settle(reader, &header, scanner, r.token.rule, &r.fields, &r.count);
        if (status == RELEX_OK)
            count_record(spec, &r, rule->skipped, t);
        if (status == RELEX_ERROR_UNMATCHED) {
            t->unmatched += r.lines;
            status = RELEX_OK;
        }
    }
    rx_w3c_header_free(&header);
    return status == RELEX_ERROR_MEMORY ? status : RELEX_OK;
}

static relex_status compile(const relex_bundled *spec, relex_scanner **scanner)
{
    relex_options *options = relex_options_new();
    if (!options)
        return RELEX_ERROR_MEMORY;
    relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_LAZY); /* the soonest ready */
    relex_options_set(options, RELEX_OPTION_KEEP_SKIPPED, 1);
    relex_status status = relex_compile(spec->text, spec->size, spec->name, options, scanner, NULL);
    relex_options_free(options);
    return status;
}

relex_status rx_gather_evidence(const relex_bundled *spec, rx_sample sample, rx_evidence *evidence)
{
    relex_scanner *scanner = NULL;
    relex_stream *stream = NULL;
    rx_reader reader;
    tally t = {.hosts = relex_symbols_new(NULL, 0)};
    relex_status status =
        rx_reader_init(&reader) && t.hosts ? compile(spec, &scanner) : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK)
        status = relex_stream_new(scanner, &stream);
    if (status == RELEX_OK)
        status = read_sample(spec->name, stream, &reader, sample, &t);
    relex_stream_free(stream);
    relex_scanner_release(scanner);
    relex_symbols_free(t.hosts);
    rx_reader_free(&reader);

    /* A file that has only its headings so far fits too. */
    bool fits = t.skipped == sample.lines || t.skipped + 2 * t.telling > sample.lines;
    *evidence = (rx_evidence){fits, t.read, t.captures};
    return status;
}
