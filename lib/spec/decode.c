#include "spec/decode.h"

#include "support/encoding.h"

#include <iconv.h>
#include <string.h>

/* Works in place, and returns the new size. A lone CR ends a line only in a file with no LF. */
static size_t normalize(char *text, size_t size)
{
    bool has_line_feed = memchr(text, '\n', size) != NULL;
    size_t kept = 0;
    for (size_t at = 0; at < size; at++) {
        while (text[at] == '\n' && kept > 0 && text[kept - 1] == '\r')
            kept--;
        text[kept] = text[at];
        if (text[kept] == '\r' && !has_line_feed)
            text[kept] = '\n';
        kept++;
    }
    return kept;
}

static bool looks_binary(const rx_source *source)
{
    enum { SAMPLE = 512, STRAY_CONTROLS = 2 };
    unsigned controls = 0;
    for (uint32_t at = 0; at < source->size && at < SAMPLE; at++) {
        uint8_t byte = (uint8_t)source->text[at];
        controls += byte < ' ' && (byte < '\t' || byte > '\r');
    }
    return controls > STRAY_CONTROLS;
}

static bool check_no_nul(rx_report *report, const rx_source *source)
{
    uint32_t at = (uint32_t)strlen(source->text);
    if (at == source->size)
        return true;
    if (rx_suspected_utf16(source->text, source->size))
        return rx_report_fatal(
            report, rx_whole_file(source),
            "this looks like UTF-16 without a byte-order mark; save it as UTF-8");
    if (looks_binary(source))
        return rx_report_fatal(report, rx_whole_file(source), "this is a binary file, not a spec");
    return rx_report_fatal(report, (rx_span){source, at, at + 1},
                           "a spec cannot hold a NUL byte; write \\0 to match one");
}

static bool check_size(rx_report *report, const rx_source *unread, size_t size)
{
    return rx_report_within(report, RELEX_OPTION_MAX_SPEC_BYTES, size, rx_whole_file(unread),
                            "the spec is too large");
}

static const rx_source *new_source(rx_report *report, const char *name, const char *text,
                                   size_t size)
{
    const rx_source *source = rx_source_new(report->arena, name, text, (uint32_t)size);
    rx_report_allocated(report, source != NULL);
    return source;
}

/* False if the bytes are not whole characters of the encoding. */
static bool append_converted(rx_text *text, const char *encoding, const char *bytes, size_t size)
{
    size_t room = 2 * size; /* UTF-8 takes at most three bytes for two */
    char *in = (char *)bytes;
    char *out = rx_text_reserve(text, room);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    bool is_whole = !out || iconv(converter, &in, &size, &out, &room) != (size_t)-1;
    iconv_close(converter);
    if (out)
        rx_text_commit(text, out);
    return is_whole;
}

static bool transcode(rx_report *report, const rx_source *unread, rx_text *text, const char *bytes,
                      size_t size)
{
    rx_mark mark = rx_find_mark(bytes, size);
    if (!mark.encoding)
        rx_text_append(text, bytes, size);
    else if (rx_names_utf8(mark.encoding))
        rx_text_append(text, bytes + mark.size, size - mark.size);
    else if (!append_converted(text, mark.encoding, bytes + mark.size, size - mark.size))
        return rx_report_fatal(
            report, rx_whole_file(unread),
            "the spec starts as UTF-16 or UTF-32, but is cut short or is not text");
    return rx_report_allocated(report, !text->failed);
}

const rx_source *rx_decode_source(rx_report *report, const char *name, const char *bytes,
                                  size_t size)
{
    const rx_source unread = {.name = name};
    const rx_source *source = NULL;
    rx_text text = {0};
    if (check_size(report, &unread, size) && transcode(report, &unread, &text, bytes, size)) {
        size = text.size > 0 ? normalize(text.data, text.size) : 0;
        source = new_source(report, name, rx_text_string(&text), size);
    }
    rx_text_free(&text);
    return source && check_no_nul(report, source) ? source : NULL;
}

const rx_source *rx_verbatim_source(rx_report *report, const char *name, const char *bytes,
                                    size_t size)
{
    const rx_source unread = {.name = name};
    return check_size(report, &unread, size) ? new_source(report, name, bytes, size) : NULL;
}
