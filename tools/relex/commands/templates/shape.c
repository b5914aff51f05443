#include "commands/templates/shape.h"

#include "commands/templates/marks.h"
#include "escape.h"

static uint32_t lesser(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static uint32_t end_before_cr(const log_line *line)
{
    return line->end - (line->end > line->start && line->text[line->end - 1] == '\r');
}

static void cut_if_long(buffer *out, size_t start)
{
    if (out->size - start > LONGEST_LINE) {
        out->size = start + whole_characters(out->bytes + start, LONGEST_LINE);
        buffer_add_string(out, "...");
    }
}

const char *example_of(const log_line *line, buffer *scratch, uint32_t *size)
{
    *size = end_before_cr(line) - line->start;
    if (*size <= LONGEST_LINE)
        return line->text + line->start;
    scratch->size = 0;
    buffer_add(scratch, line->text + line->start, LONGEST_LINE + 1);
    cut_if_long(scratch, 0);
    *size = (uint32_t)scratch->size;
    return scratch->bytes;
}

/* ---- Plain shapes ---- */

static void add_plain_shape(const log_line *line, buffer *out)
{
    const uint32_t enough = LONGEST_LINE + 1;
    size_t start = out->size;
    uint32_t done = line->start;
    for (const variable_token *token = line->variables;
         token != line->variables_end && out->size - start < enough; token++) {
        uint32_t size = lesser(token->start - done, enough);
        char *at = buffer_reserve(out, size + token->kind->plain.size);
        buffer_end_at(out, put_buffer(put_bytes(at, line->text + done, size), &token->kind->plain));
        done = token->end;
    }
    uint32_t end = end_before_cr(line);
    buffer_add(out, line->text + done, done < end ? lesser(end - done, enough) : 0);

    size_t blanks = start;
    cut_if_long(out, start);
    while (blanks < out->size && is_blank(out->bytes[blanks]))
        blanks++;
    if (blanks == out->size)
        out->size = start;
}

/* ---- Searching, a block at a time ---- */

typedef unsigned char block __attribute__((vector_size(16)));

/* Bytes past the readable text come as MARK. */
static inline block load_block(const log_line *line, uint32_t at)
{
    block bytes = {0};
    size_t readable = (size_t)(line->readable_end - (line->text + at));
    if (__builtin_expect(readable >= sizeof bytes, true))
        memcpy(&bytes, line->text + at, sizeof bytes);
    else
        memcpy(&bytes, line->text + at, readable);
    return bytes;
}

/* The index of the first byte for which a comparison held, or the size of a block. */
static inline uint32_t first_true(block outcome)
{
#ifdef __SSE2__
    return (uint32_t)__builtin_ctz((unsigned)_mm_movemask_epi8((__m128i)outcome) | 1U << 16);
#else
    uint64_t halves[2];
    memcpy(halves, &outcome, sizeof halves);
    if (halves[0] != 0)
        return (uint32_t)__builtin_ctzll(le64toh(halves[0])) / 8;
    return halves[1] != 0 ? 8 + (uint32_t)__builtin_ctzll(le64toh(halves[1])) / 8 : 16;
#endif
}

/* Copies the text from `at` up to `limit`, or up to the first MARK or digit, and returns where it
 * stopped. With `digit_count` 0 in place of 10, digits are copied too. */
static inline uint32_t copy_wording(const log_line *line, uint32_t at, uint32_t limit,
                                    unsigned char digit_count, char *out)
{
    for (;; at += sizeof(block), out += sizeof(block)) {
        block bytes = load_block(line, at);
        memcpy(out, &bytes, sizeof bytes);
        uint32_t run =
            first_true((block)((block)(bytes - '0') < digit_count) | (block)(bytes == MARK));
        if (run < sizeof(block) || at + run >= limit)
            return lesser(at + run, limit);
    }
}

static inline uint32_t skip_name_bytes(const log_line *line, uint32_t at, uint32_t limit)
{
    for (;; at += sizeof(block)) {
        block bytes = load_block(line, at);
        uint32_t run =
            first_true((block)((block)(bytes - '0') >= 10) &
                       (block)((block)((bytes | 0x20) - 'a') >= 26) & (block)(bytes != '_'));
        if (run < sizeof(block) || at + run >= limit)
            return lesser(at + run, limit);
    }
}

/* ---- Marked shapes ---- */

/* A part of a line, on its way into a shape. */
typedef struct cursor {
    const log_line *line;
    uint32_t done, end;
    const variable_token *token; /* the next */
} cursor;

static inline uint32_t next_token_start(const cursor *self)
{
    return self->token != self->line->variables_end ? lesser(self->token->start, self->end)
                                                    : self->end;
}

/* The token at `seed`, or else the MARK there. */
static inline variable_token take_token(cursor *self, uint32_t seed, const token_kind *no_kind)
{
    if (seed < next_token_start(self))
        return (variable_token){seed, seed + 1, no_kind};
    const variable_token *token = self->token++;
    return (variable_token){seed, lesser(token->end, self->end), token->kind};
}

/* Words are made of ASCII here, since many scripts put no blank between a word and a number. */
static inline uint32_t word_start(const cursor *self, uint32_t at)
{
    const char *text = self->line->text;
    while (at > self->done) {
        if (is_name_byte(text[at - 1]))
            at--;
        else if (is_joiner(text[at - 1]) && at - 1 > self->done && is_name_byte(text[at - 2]))
            at -= 2;
        else
            break;
    }
    return at;
}

/* The word takes in each token that begins within it. */
static inline uint32_t word_end(cursor *self, uint32_t at)
{
    const char *text = self->line->text;
    while (at < self->end) {
        if (is_name_byte(text[at]))
            at = skip_name_bytes(self->line, at, self->end);
        else if (!is_joiner(text[at]))
            break;
        else if (next_token_start(self) == at || (at + 1 < self->end && is_name_byte(text[at + 1])))
            at++;
        else
            break;
        while (next_token_start(self) < at) {
            uint32_t end = lesser(self->token++->end, self->end);
            at = end > at ? end : at;
        }
    }
    return at;
}

/* Whether a quoted token is the name of a member, as in JSON. */
static bool is_member_name(const cursor *self, variable_token string)
{
    const char *text = self->line->text;
    uint32_t before = string.start;
    while (before > self->line->start && is_blank(text[before - 1]))
        before--;
    return string.end < self->end && text[string.end] == ':' && before > self->line->start &&
           (text[before - 1] == '{' || text[before - 1] == ',');
}

/* A quoted token is a value, but for a member's name and for the verb of a request such as
 * "GET /index.html". Returns the part that is, which may be empty. */
static variable_token value_in_quotes(const cursor *self, variable_token string,
                                      const token_kind *no_kind)
{
    enum { SHORTEST_VERB = 3 };
    const char *text = self->line->text;
    if (is_member_name(self, string))
        return (variable_token){string.start + 1, string.start + 1, NULL};
    uint32_t after = string.start + 1;
    while (after < string.end && is_capital(text[after]))
        after++;
    bool has_verb = after - string.start > SHORTEST_VERB && after + 2 < string.end &&
                    text[after] == ' ' && text[string.end - 1] == '"';
    return has_verb ? (variable_token){after + 1, string.end - 1, no_kind} : string;
}

/* The word around the token, digit or MARK at `seed`. It has a kind if it is one token, perhaps
 * with a sign before it or a unit after it. The kind is NULL for text that is wording after all. */
static inline variable_token take_word(cursor *self, uint32_t seed, const token_kind *no_kind)
{
    const char *text = self->line->text;
    variable_token core = take_token(self, seed, no_kind);
    if (core.kind->is_kept)
        return (variable_token){seed, core.end,
                                memchr(text + seed, MARK, core.end - seed) ? no_kind : NULL};
    if (text[seed] == '"')
        return value_in_quotes(self, core, no_kind);

    const variable_token *after_core = self->token;
    variable_token word = {word_start(self, seed), word_end(self, core.end), no_kind};
    if (word.start < seed)
        return word;
    if (word.end == core.end || (self->token == after_core && core.kind != no_kind &&
                                 is_unit(text + core.end, word.end - core.end)))
        word = core;
    word.start -= seed > self->done && text[seed - 1] == '-' && is_digit(text[seed]) &&
                  (seed - 1 == self->line->start || strchr(" \t=:,;([{", text[seed - 2]));
    return word;
}

static void add_value(buffer *values, uint32_t start, uint32_t end)
{
    buffer_add(values, &(value_bounds){start, end}, sizeof(value_bounds));
}

static void add_marks(const shaper *self, cursor at, buffer *out, buffer *values)
{
    const log_line *line = at.line;
    const bool masks = self->style == SHAPE_MASKED;
    char *put = buffer_reserve(out, at.end - at.done);
    while (at.done < at.end) {
        uint32_t seed = copy_wording(line, at.done, next_token_start(&at), masks ? 10 : 0, put);
        if (seed == at.end) {
            put += seed - at.done;
            break;
        }
        variable_token found =
            masks ? take_word(&at, seed, self->no_kind) : take_token(&at, seed, self->no_kind);
        uint32_t wording_end = found.kind ? found.start : found.end;
        if (wording_end > seed)
            memcpy(put + (seed - at.done), line->text + seed, wording_end - seed);
        put += wording_end - at.done;
        at.done = found.end;
        if (!found.kind)
            continue;

        buffer_end_at(out, put);
        char *mark = buffer_reserve(out, found.kind->marked.size + (at.end - at.done));
        put = put_buffer(mark, &found.kind->marked);
        if (self->tells_forms)
            mark[1] = (char)form_of(line->text + found.start, found.end - found.start);
        if (values)
            add_value(values, found.start, found.end);
    }
    buffer_end_at(out, put);
}

/* All that lies past LONGEST_LINE is one variable. */
static void add_marked_shape(const shaper *self, const log_line *line, buffer *out, buffer *values)
{
    const char *text = line->text;
    uint32_t start = line->start;
    uint32_t end = end_before_cr(line);
    bool is_long = end - start > LONGEST_LINE;
    cursor at = {line, start, end, line->variables};
    if (is_long)
        at.end = start + (uint32_t)whole_characters(text + start, LONGEST_LINE);

    uint32_t first_token = next_token_start(&at);
    while (start < first_token && is_blank(text[start]))
        start++;
    if (start == end)
        return;
    if (self->style == SHAPE_MASKED) {
        at.done = start;
        while (!is_long && is_blank(text[at.end - 1]))
            at.end--;
    }
    add_marks(self, at, out, values);
    if (is_long) {
        buffer_printf(out, "%c%c%s%c", MARK, FORM_STRETCH, NO_KIND, MARK);
        if (values)
            add_value(values, at.end, end);
    }
}

void add_shape(const shaper *self, const log_line *line, buffer *out, buffer *values)
{
    if (self->style == SHAPE_PLAIN)
        add_plain_shape(line, out);
    else
        add_marked_shape(self, line, out, values);
}
