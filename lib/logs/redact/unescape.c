/* The escapes of URLs (%40), of JSON and C (\u0040, \x40, \100, \n), of rsyslog (#012) and of HTML
 * (&#64;), and the codes that colour a terminal. */
#include "logs/redact/unescape.h"

#include <stdlib.h>
#include <unistr.h>

#include "support/unicode.h"

enum {
    ESC = 0x1b,
    PERCENT_SIZE = 3,
    LONGEST_CHARACTER = 4,
    LONGEST_ENTITY_DIGITS = 7,
    NO_NUMBER = -1
};

/* What one escape stands for. Its size is 0 if there was none. */
typedef struct meaning {
    size_t size;
    long value;
    bool is_character; /* a code point, not a byte */
} meaning;

typedef enum edit_type { ONE_ESCAPE, PERCENT_RUN, LEFT_OUT } edit_type;

/* Offsets of escapes or of what is left out, in the source, and of what it gave, in the text. */
typedef struct edit {
    size_t start[2], end[2];
    edit_type type;
} edit;

enum { IN_SOURCE, IN_TEXT };

#define HEX_LETTERS(a) [(a)] = 11, 12, 13, 14, 15, 16

/* NO_NUMBER for what is no hex digit. */
static inline int digit_value(char byte)
{
    static const signed char successors[256] = {
        ['0'] = 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, HEX_LETTERS('A'), HEX_LETTERS('a')};
    return successors[(unsigned char)byte] - 1;
}

static long read_number(span text, const char *at, size_t digits, int base)
{
    long value = 0;
    for (; digits > 0; digits--, at++) {
        int digit = digit_value(byte_at(text, at));
        if (digit == NO_NUMBER || digit >= base)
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

static meaning utf16_escape(span text)
{
    uint32_t code = 0;
    size_t size = rx_read_utf16_escape(text.start, text.end, &code);
    return (meaning){size, code, true};
}

static meaning backslash_escape(span text, bool letters)
{
    char second = byte_at(text, text.start + 1);
    if (second == 'u')
        return utf16_escape(text);
    if (second == 'x')
        return numbered_byte(text, 2, 2, 16);
    if (rx_is_digit(second))
        return numbered_byte(text, 1, 3, 8);
    if (starts_with(text, "\\e["))
        return (meaning){.size = 2, .value = ESC};
    if (rx_is_letter(second)) /* Only that it parts two words matters. */
        return (meaning){.size = letters && strchr("bfnrt", second) ? 2 : 0,
                         .value = second == 'n' ? '\n' : '\t'};
    return (meaning){.size = second > ' ' && second <= '~' ? 2 : 0, .value = second};
}

static meaning entity(span text)
{
    static const struct {
        char spelling[9], value;
    } named[] = {{"&commat;", '@'}, {"&quot;", '"'}, {"&apos;", '\''},
                 {"&amp;", '&'},    {"&lt;", '<'},   {"&gt;", '>'}};
    for (size_t i = 0; i < RX_COUNT_OF(named); i++)
        if (byte_at(text, text.start + 1) == named[i].spelling[1] &&
            starts_with(text, named[i].spelling))
            return (meaning){.size = strlen(named[i].spelling), .value = named[i].value};
    if (!starts_with(text, "&#"))
        return (meaning){0};
    bool in_hex = (byte_at(text, text.start + 2) | 0x20) == 'x';
    const char *digits = text.start + 2 + in_hex;
    size_t count = (size_t)(skip(text, digits, in_hex ? rx_is_hex_digit : rx_is_digit) - digits);
    if (count == 0 || count > LONGEST_ENTITY_DIGITS || byte_at(text, digits + count) != ';')
        return (meaning){0};
    return (meaning){(size_t)(digits + count + 1 - text.start),
                     read_number(text, digits, count, in_hex ? 16 : 10), true};
}

static bool is_colour_parameter(int byte)
{
    return rx_is_digit(byte) || byte == ';' || byte == ':' || byte == '?';
}

/* ESC [ parameters letter, or the ESC ( B with which tput ends a colour. */
static meaning colour_code(span text)
{
    char second = byte_at(text, text.start + 1);
    if (second != '[' && second != '(')
        return (meaning){0};
    const char *last = skip(text, text.start + 2, is_colour_parameter);
    return (meaning){.size =
                         rx_is_letter(byte_at(text, last)) ? (size_t)(last + 1 - text.start) : 0,
                     .value = ' '};
}

static meaning read_escape(span text, bool letters)
{
    switch (*text.start) {
    case '\\': return backslash_escape(text, letters);
    case '#': return numbered_byte(text, 1, 3, 8);
    case '&': return entity(text);
    case '^': return (meaning){.size = starts_with(text, "^[[") ? 2 : 0, .value = ESC};
    default: return colour_code(text);
    }
}

static inline char *put_meaning(char *out, meaning found, unescape_scope scope)
{
    if (!found.is_character || found.value == '\n') {
        *out = (char)(found.value == '\n' && scope != INNER_LINES ? '\t' : found.value);
        return out + 1;
    }
    int size = u8_uctomb((uint8_t *)out, (ucs4_t)found.value, LONGEST_CHARACTER);
    return size > 0 ? out + size : RX_PUT_LITERAL(out, " ");
}

/* One pass over a source. */
typedef struct pass {
    unescaped *result;
    unescaping how;
    const char *copied; /* the source is done up to here */
    char *out;
    const char *quote;  /* in the text: the first that was escaped in the present line, or NULL */
    size_t next_quoted; /* of the outer layer's spans, the first that does not lie behind */
} pass;

/* Replaces the source up to `end` by the text up to `out_end`. */
static inline void note_edit(pass *self, edit_type type, const char *end, char *out_end)
{
    unescaped *result = self->result;
    const char *source = result->source.start;
    edit made = {{(size_t)(self->copied - source), (size_t)(self->out - result->text.start)},
                 {(size_t)(end - source), (size_t)(out_end - result->text.start)},
                 type};
    result->bytes.failed |= !RX_PUSH(&result->edits, made);
    self->copied = end;
    self->out = out_end;
}

static inline void copy_up_to(pass *self, const char *end)
{
    if (end > self->copied)
        self->out = rx_put_bytes(self->out, self->copied, (size_t)(end - self->copied));
    self->copied = end;
}

static void end_line(pass *self)
{
    if (self->quote)
        add_span(&self->result->quoted, (span){self->quote, self->out});
    self->quote = NULL;
}

static bool is_in_word(int byte)
{
    return byte != ' ' && byte != ',' && byte != '\n';
}

static bool is_in_line(int byte)
{
    return byte != '\n';
}

/* Finishes the word of the last escape, and copies the start of the one that goes on at `at`. */
static void move_to(pass *self, const char *at)
{
    span between = {self->copied, at};
    bool whole_lines = self->how.scope != ESCAPED_WORDS;
    const char *start =
        whole_lines ? skip_back(between, at, is_in_line) : skip_back(between, at, is_in_word);
    if (start > between.start) {
        if (self->result->edits.count > 0)
            copy_up_to(self, whole_lines ? skip(between, between.start, is_in_line)
                                         : skip(between, between.start, is_in_word));
        bool ends_line = memrchr(self->copied, '\n', (size_t)(start - self->copied)) != NULL;
        if (ends_line)
            end_line(self);
        *self->out = ends_line ? '\n' : ' ';
        note_edit(self, LEFT_OUT, start, self->out + 1);
    }
    copy_up_to(self, at);
}

static bool takes_letters(pass *self, const char *at)
{
    if (!self->how.outer)
        return true;
    const span_list *quoted = &self->how.outer->quoted;
    while (self->next_quoted < quoted->count && quoted->items[self->next_quoted].end <= at)
        self->next_quoted++;
    return self->next_quoted < quoted->count && quoted->items[self->next_quoted].start < at;
}

/* Returns the end of the escape, or the next place if there is none. */
static const char *take_escape(pass *self, const char *at)
{
    meaning found = read_escape((span){at, self->result->source.end}, takes_letters(self, at));
    if (found.size == 0)
        return at + 1;
    move_to(self, at);
    if (found.value == '"' && !self->quote)
        self->quote = self->out;
    self->result->had_colour |= *at == ESC;
    self->result->had_backslash |= *at == '\\';
    bool vanishes = *at == ESC && self->how.joins_colours;
    note_edit(self, ONE_ESCAPE, at + found.size,
              vanishes ? self->out : put_meaning(self->out, found, self->how.scope));
    return at + found.size;
}

/* In 100%192.0.2.7 there is no escape: no URL holds such a control character. */
static inline int percent_value(const char *at, const char *end)
{
    if (end - at < PERCENT_SIZE || *at != '%')
        return NO_NUMBER;
    int value = digit_value(at[1]) * 16 | digit_value(at[2]);
    return value < 0 || (value >= 0x10 && value < ESC) ? NO_NUMBER : value;
}

/* URLs in other scripts have long runs of these, so a run is one edit. Returns its end. */
static const char *take_percent_run(pass *self, const char *at)
{
    const char *end = self->result->source.end;
    int value = percent_value(at, end);
    if (value == NO_NUMBER)
        return at + 1;
    move_to(self, at);
    char *out = self->out;
    for (; value != NO_NUMBER; value = percent_value(at, end)) {
        if (value == '"' && !self->quote)
            self->quote = out;
        out = put_meaning(out, (meaning){.value = value}, self->how.scope);
        at += PERCENT_SIZE;
    }
    note_edit(self, PERCENT_RUN, at, out);
    return at;
}

bool rx_unescape_layer(unescaped *self, span source, unescaping how)
{
    self->edits.count = self->quoted.count = self->edits_passed = 0;
    self->had_colour = self->had_backslash = false;
    char *text = rx_text_reserve(&self->bytes, span_size(source)); /* nothing grows */
    if (!text)
        return false;
    self->source = source;
    self->text.start = text;
    pass state = {self, how, source.start, .out = text};
    for (const char *at = source.start;
         (at = how.sieves->escape_opening(at, source.end)) < source.end;)
        at = *at == '%' ? take_percent_run(&state, at) : take_escape(&state, at);
    if (self->edits.count == 0)
        return false;
    copy_up_to(&state,
               skip(source, state.copied, how.scope == ESCAPED_WORDS ? is_in_word : is_in_line));
    end_line(&state);
    self->text.end = state.out;
    self->bytes.failed |= self->quoted.failed;
    return !self->bytes.failed;
}

/* The last edit that starts at or before an offset on one side, or one that changes nothing.
 * Callers go through the text in order, so it is near the one before. */
static inline edit edit_at(unescaped *self, int side, size_t offset)
{
    const edit *edits = self->edits.items;
    size_t count = self->edits.count;
    size_t passed = self->edits_passed;
    while (passed > 0 && edits[passed - 1].start[side] > offset)
        passed--;
    while (passed < count && edits[passed].start[side] <= offset)
        passed++;
    self->edits_passed = passed;
    return passed > 0 ? edits[passed - 1] : (edit){0};
}

static span origin_of_byte(unescaped *self, const char *byte)
{
    size_t offset = (size_t)(byte - self->text.start);
    edit last = edit_at(self, IN_TEXT, offset);
    const char *source = self->source.start;
    if (offset < last.end[IN_TEXT] && last.type == PERCENT_RUN) {
        source += last.start[IN_SOURCE] + PERCENT_SIZE * (offset - last.start[IN_TEXT]);
        return (span){source, source + PERCENT_SIZE};
    }
    if (offset < last.end[IN_TEXT])
        return (span){source + last.start[IN_SOURCE], source + last.end[IN_SOURCE]};
    source += last.end[IN_SOURCE] + (offset - last.end[IN_TEXT]);
    return (span){source, source + 1};
}

span rx_unescaped_origin(unescaped *self, span piece)
{
    const char *start = origin_of_byte(self, piece.start).start;
    return (span){start, origin_of_byte(self, piece.end - 1).end};
}

static span escape_around_byte(unescaped *self, const char *byte)
{
    const char *source = self->source.start;
    edit last = edit_at(self, IN_SOURCE, (size_t)(byte - source));
    span escape = {source + last.start[IN_SOURCE], source + last.end[IN_SOURCE]};
    return byte < escape.end && *escape.start == '\\' && last.type == ONE_ESCAPE
               ? escape
               : (span){byte, byte + 1};
}

span rx_unescaped_widen(unescaped *self, span piece)
{
    return (span){escape_around_byte(self, piece.start).start,
                  escape_around_byte(self, piece.end - 1).end};
}

void rx_unescaped_free(unescaped *self)
{
    rx_text_free(&self->bytes);
    free(self->edits.items);
    free(self->quoted.items);
}
