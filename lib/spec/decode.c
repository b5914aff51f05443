#include "spec/decode.h"

#include <stdlib.h>
#include <string.h>
#include <unistr.h>

typedef enum encoding { PLAIN, UTF16_LITTLE, UTF16_BIG, UTF32 } encoding;

static bool opens_with(const char *bytes, size_t size, const char *mark, size_t mark_size)
{
    return size >= mark_size && memcmp(bytes, mark, mark_size) == 0;
}

/* A spec opens with ASCII, so a zero in every other byte gives away UTF-16 that has no mark. */
static encoding detect(const char *bytes, size_t size)
{
    if (opens_with(bytes, size, "\xFF\xFE\0\0", 4) || opens_with(bytes, size, "\0\0\xFE\xFF", 4))
        return UTF32;
    if (opens_with(bytes, size, "\xFF\xFE", 2))
        return UTF16_LITTLE;
    if (opens_with(bytes, size, "\xFE\xFF", 2))
        return UTF16_BIG;
    if (size >= 4 && bytes[0] && !bytes[1] && bytes[2] && !bytes[3])
        return UTF16_LITTLE;
    if (size >= 4 && !bytes[0] && bytes[1] && !bytes[2] && bytes[3])
        return UTF16_BIG;
    return PLAIN;
}

static uint16_t unit_at(const char *bytes, encoding order)
{
    unsigned first = (uint8_t)bytes[0];
    unsigned second = (uint8_t)bytes[1];
    return (uint16_t)(order == UTF16_BIG ? first << 8 | second : second << 8 | first);
}

/* Converts UTF-16 to UTF-8. Returns false if the bytes are not whole characters. */
static bool append_utf16(rx_text *text, const char *bytes, size_t size, encoding order)
{
    if (size % 2 != 0)
        return false;
    for (size_t at = 0; at < size;) {
        size_t count = RX_MIN((size - at) / 2, 2);
        uint16_t units[2] = {unit_at(bytes + at, order),
                             count > 1 ? unit_at(bytes + at + 2, order) : 0};
        ucs4_t character = 0;
        int used = u16_mbtoucr(&character, units, count);
        if (used < 0)
            return false;
        uint8_t encoded[4];
        int encoded_size = u8_uctomb(encoded, character, sizeof encoded);
        rx_text_append(text, (const char *)encoded, (size_t)encoded_size);
        at += 2 * (size_t)used;
    }
    return true;
}

/* Works in place, and returns the new size. A lone CR ends a line only in a file with no LF. */
static size_t normalize(char *text, size_t size)
{
    bool has_line_feed = memchr(text, '\n', size) != NULL;
    size_t kept = 0;
    for (size_t at = opens_with(text, size, "\xEF\xBB\xBF", 3) ? 3 : 0; at < size; at++) {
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

static bool transcode(rx_report *report, const rx_source *unread, rx_text *text, const char *bytes,
                      size_t size)
{
    encoding found = detect(bytes, size);
    if (found == UTF32)
        return rx_report_fatal(report, rx_whole_file(unread),
                               "the spec is saved as UTF-32; save it as UTF-8");
    if (found == PLAIN)
        rx_text_append(text, bytes, size);
    else if (!append_utf16(text, bytes, size, found))
        return rx_report_fatal(report, rx_whole_file(unread),
                               "the spec starts as UTF-16, but is cut short or is not text");
    return rx_report_allocated(report, !text->failed);
}

const rx_source *rx_decode_source(rx_report *report, const char *name, const char *bytes,
                                  size_t size)
{
    const rx_source unread = {.name = name};
    const rx_source *source = NULL;
    rx_text text = {0};
    if (check_size(report, &unread, size) && transcode(report, &unread, &text, bytes, size)) {
        size = text.bytes.count > 0 ? normalize(text.bytes.items, text.bytes.count) : 0;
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
