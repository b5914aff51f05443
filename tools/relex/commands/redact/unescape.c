/* The escapes of URLs (%40), of JSON and C (\u0040, \x40, \100, \n), of rsyslog (#012) and of HTML
 * (&#64;), and the codes that colour a terminal. */
#include "commands/redact/unescape.h"

#include <unistr.h>

#include "commands/redact/sieve.h"

enum { ESC = 0x1b, LONGEST_CHARACTER = 4, LONGEST_ENTITY_DIGITS = 7, NO_NUMBER = -1 };

/* What one escape stands for. Its size is 0 if there was none. */
typedef struct meaning {
    size_t size;
    long value;
    bool is_character; /* a code point, not a byte */
} meaning;

/* Offsets of an escape in the source, and of its meaning in the text. */
typedef struct edit {
    size_t start[2], end[2];
} edit;

enum { IN_SOURCE, IN_TEXT };

static long read_number(span text, const char *at, size_t digits, int base)
{
    long value = 0;
    for (; digits > 0; digits--, at++) {
        char byte = byte_at(text, at);
        int digit = is_digit(byte) ? byte - '0' : is_hex(byte) ? (byte | 0x20) - 'a' + 10 : base;
        if (digit >= base)
            return NO_NUMBER;
        value = value * base + digit;
    }
    return value;
}

static meaning numbered_byte(span text, size_t opening, size_t digits, int base)
{
    long value = read_number(text, text.start + opening, digits, base);
    bool fits = value != NO_NUMBER && value <= UINT8_MAX;
    return (meaning){.size = fits ? opening + digits : 0, .value = value};
}

static bool starts_with(span text, const char *opening)
{
    return span_size(text) >= strlen(opening) && memcmp(text.start, opening, strlen(opening)) == 0;
}

static meaning utf16_unit(span text)
{
    long value = starts_with(text, "\\u") ? read_number(text, text.start + 2, 4, 16) : NO_NUMBER;
    return (meaning){value == NO_NUMBER ? 0 : strlen("\\u0000"), value, true};
}

static meaning utf16_escape(span text)
{
    meaning high = utf16_unit(text);
    meaning low = utf16_unit((span){text.start + high.size, text.end});
    if ((high.value & ~0x3FFL) != 0xD800 || (low.value & ~0x3FFL) != 0xDC00)
        return high;
    return (meaning){high.size + low.size,
                     0x10000 + ((high.value & 0x3FF) << 10) + (low.value & 0x3FF), true};
}

static meaning backslash_escape(span text, bool letters)
{
    char second = byte_at(text, text.start + 1);
    if (second == 'u')
        return utf16_escape(text);
    if (second == 'x')
        return numbered_byte(text, 2, 2, 16);
    if (is_digit(second))
        return numbered_byte(text, 1, 3, 8);
    if (starts_with(text, "\\e["))
        return (meaning){.size = 2, .value = ESC};
    if (is_letter(second)) /* Only that it parts two words matters. */
        return (meaning){.size = letters && strchr("bfnrt", second) ? 2 : 0, .value = '\t'};
    return (meaning){.size = second > ' ' && second <= '~' ? 2 : 0, .value = second};
}

/* In 100%192.0.2.7 there is no escape: no URL holds such a control character. */
static meaning percent_escape(span text)
{
    meaning byte = numbered_byte(text, 1, 2, 16);
    return byte.value >= 0x10 && byte.value < ESC ? (meaning){0} : byte;
}

static meaning entity(span text)
{
    if (starts_with(text, "&commat;"))
        return (meaning){.size = strlen("&commat;"), .value = '@'};
    if (!starts_with(text, "&#"))
        return (meaning){0};
    bool in_hex = (byte_at(text, text.start + 2) | 0x20) == 'x';
    const char *digits = text.start + 2 + in_hex;
    size_t count = (size_t)(skip(text, digits, in_hex ? is_hex : is_digit) - digits);
    if (count == 0 || count > LONGEST_ENTITY_DIGITS || byte_at(text, digits + count) != ';')
        return (meaning){0};
    return (meaning){(size_t)(digits + count + 1 - text.start),
                     read_number(text, digits, count, in_hex ? 16 : 10), true};
}

static bool is_colour_parameter(char byte)
{
    return is_digit(byte) || byte == ';' || byte == ':' || byte == '?';
}

/* ESC [ parameters letter, or the ESC ( B with which tput ends a colour. */
static meaning colour_code(span text)
{
    char second = byte_at(text, text.start + 1);
    if (second != '[' && second != '(')
        return (meaning){0};
    const char *last = skip(text, text.start + 2, is_colour_parameter);
    return (meaning){.size = is_letter(byte_at(text, last)) ? (size_t)(last + 1 - text.start) : 0,
                     .value = ' '};
}

static meaning read_escape(span text, bool letters)
{
    switch (*text.start) {
    case '\\': return backslash_escape(text, letters);
    case '%': return percent_escape(text);
    case '#': return numbered_byte(text, 1, 3, 8);
    case '&': return entity(text);
    case '^': return (meaning){.size = starts_with(text, "^[[") ? 2 : 0, .value = ESC};
    default: return colour_code(text);
    }
}

static sieve_bytes escape_openings(const char *at)
{
    return bytes_equal(at, '\\') | bytes_equal(at, '%') | bytes_equal(at, ESC) |
           bytes_equal(at, '^') | bytes_equal(at, '&') |
           (bytes_equal(at, '#') & bytes_equal(at + 1, '0'));
}

const char *next_escape(span text)
{
    return sieve(text.start, text.end, escape_openings);
}

static char *put_meaning(char *out, meaning found)
{
    if (!found.is_character) {
        *out = (char)found.value;
        return out + 1;
    }
    int size = u8_uctomb((uint8_t *)out, (ucs4_t)found.value, LONGEST_CHARACTER);
    return size > 0 ? out + size : PUT_LITERAL(out, " ");
}

bool unescape(unescaped *self, span line, unescaping how)
{
    self->bytes.size = self->edits.size = 0;
    self->had_quote = self->had_colour = false;
    char *text = buffer_reserve(&self->bytes, span_size(line)); /* no meaning is the longer */
    char *out = text;
    const char *copied = line.start;
    for (const char *at = copied; (at = next_escape((span){at, line.end})) < line.end;) {
        meaning found = read_escape((span){at, line.end}, how.letters);
        if (found.size == 0) {
            at++;
            continue;
        }
        self->had_quote |= found.value == '"';
        self->had_colour |= *at == ESC;
        out = put_bytes(out, copied, (size_t)(at - copied));
        edit made = {.start = {(size_t)(at - line.start), (size_t)(out - text)}};
        if (*at != ESC || !how.joins_colours)
            out = put_meaning(out, found);
        copied = at += found.size;
        made.end[IN_SOURCE] = (size_t)(at - line.start);
        made.end[IN_TEXT] = (size_t)(out - text);
        buffer_add(&self->edits, &made, sizeof made);
    }
    if (self->edits.size == 0)
        return false;
    self->source = line;
    self->text = (span){text, put_bytes(out, copied, (size_t)(line.end - copied))};
    return true;
}

/* The last edit that starts at or before an offset on one side, or one that changes nothing. */
static edit edit_at(const unescaped *self, int side, size_t offset)
{
    const edit *edits = (const edit *)(const void *)self->edits.bytes;
    size_t low = 0;
    for (size_t high = self->edits.size / sizeof *edits; low < high;) {
        size_t middle = (low + high) / 2;
        if (edits[middle].start[side] <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low > 0 ? edits[low - 1] : (edit){0};
}

static span origin_of_byte(const unescaped *self, const char *byte)
{
    size_t offset = (size_t)(byte - self->text.start);
    edit last = edit_at(self, IN_TEXT, offset);
    const char *source = self->source.start;
    if (offset < last.end[IN_TEXT])
        return (span){source + last.start[IN_SOURCE], source + last.end[IN_SOURCE]};
    source += last.end[IN_SOURCE] + (offset - last.end[IN_TEXT]);
    return (span){source, source + 1};
}

span unescaped_origin(const unescaped *self, span piece)
{
    return (span){origin_of_byte(self, piece.start).start, origin_of_byte(self, piece.end - 1).end};
}

static span escape_around_byte(const unescaped *self, const char *byte)
{
    const char *source = self->source.start;
    edit last = edit_at(self, IN_SOURCE, (size_t)(byte - source));
    span escape = {source + last.start[IN_SOURCE], source + last.end[IN_SOURCE]};
    return byte < escape.end && *escape.start == '\\' ? escape : (span){byte, byte + 1};
}

span unescaped_widen(const unescaped *self, span piece)
{
    return (span){escape_around_byte(self, piece.start).start,
                  escape_around_byte(self, piece.end - 1).end};
}

void unescaped_free(unescaped *self)
{
    buffer_free(&self->bytes);
    buffer_free(&self->edits);
}
