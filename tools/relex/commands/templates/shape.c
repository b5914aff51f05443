#include "commands/templates/shape.h"

#include "commands/templates/marks.h"
#include "commands/templates/window.h"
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

/* ---- Marked shapes ---- */

_Static_assert((int)WINDOW_BYTES <= LINE_SLACK, "a window may be loaded at a line's end");

/* A part of a line, on its way into a shape. It copies what it needs of the line, so that all of it
 * can stay in registers while bytes are stored. */
typedef struct cursor {
    const char *text; /* readable for a window past `end` */
    uint32_t start, done, end;
    uint32_t token_start;                     /* of the next token, or else `end` */
    const variable_token *token, *last_token; /* the next, and the one after the last */
} cursor;

static inline void reach_token(cursor *self, const variable_token *token)
{
    self->token = token;
    self->token_start = token != self->last_token ? lesser(token->start, self->end) : self->end;
}

/* Copies the text up to the next token, or up to the first MARK or digit, and returns where it
 * stopped. With `digit_count` 0 in place of 10, digits are copied too. */
static inline uint32_t copy_wording(const cursor *self, unsigned char digit_count, char *out)
{
    for (uint32_t at = self->done;; at += WINDOW_BYTES, out += WINDOW_BYTES) {
        window bytes = load_window(self->text + at);
        store_window(out, bytes);
        uint32_t run = first_in(nuls_and_digits_in(bytes, digit_count));
        if (at + run >= self->token_start)
            return self->token_start;
        if (run < WINDOW_BYTES)
            return at + run;
    }
}

static inline uint32_t skip_name_bytes(const cursor *self, uint32_t at)
{
    for (;; at += WINDOW_BYTES) {
        window bytes = load_window(self->text + at);
        uint32_t run = first_in(~name_bytes_in(bytes));
        if (run < WINDOW_BYTES || at + run >= self->end)
            return lesser(at + run, self->end);
    }
}

/* The token at `seed`, or else the one byte there. */
static inline variable_token take_token(cursor *self, uint32_t seed, const token_kind *no_kind)
{
    if (seed < self->token_start)
        return (variable_token){seed, seed + 1, no_kind};
    const variable_token *token = self->token;
    reach_token(self, token + 1);
    return (variable_token){seed, lesser(token->end, self->end), token->kind};
}

/* Words are made of ASCII here, since many scripts put no blank between a word and a number. */
static inline uint32_t word_start(const cursor *self, uint32_t at)
{
    const char *text = self->text;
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
static inline __attribute__((always_inline)) uint32_t word_end(cursor *self, uint32_t at)
{
    const char *text = self->text;
    while (at < self->end) {
        if (is_name_byte(text[at]))
            at = skip_name_bytes(self, at);
        else if (is_joiner(text[at]) &&
                 (self->token_start == at || (at + 1 < self->end && is_name_byte(text[at + 1]))))
            at++;
        else
            break;
        while (self->token_start < at) {
            uint32_t end = take_token(self, self->token_start, NULL).end;
            at = end > at ? end : at;
        }
    }
    return at;
}

/* Whether a quoted token is the name of a member, as in JSON. */
static inline bool is_member_name(const cursor *self, variable_token string)
{
    const char *text = self->text;
    uint32_t before = string.start;
    while (before > self->start && is_blank(text[before - 1]))
        before--;
    return string.end < self->end && text[string.end] == ':' && before > self->start &&
           (text[before - 1] == '{' || text[before - 1] == ',');
}

/* The word around the token, digit or MARK at `seed`. It has a kind if it is one token, perhaps
 * with a sign before it or a unit after it. The kind is NULL for text that is wording after all,
 * such as a colour code. */
static inline __attribute__((always_inline)) variable_token take_word(cursor *self, uint32_t seed,
                                                                      const token_kind *no_kind)
{
    const char *text = self->text;
    if (seed >= self->start + 2 && __builtin_expect(text[seed - 2] == '\033', false)) {
        uint32_t end = seed - 2 + (uint32_t)colour_code_size(text + seed - 2, self->end - seed + 2);
        while (self->token_start < end)
            reach_token(self, self->token + 1);
        if (end > seed)
            return (variable_token){seed, end, NULL};
    }
    variable_token core = take_token(self, seed, no_kind);
    if (core.kind->is_kept)
        return (variable_token){seed, core.end,
                                memchr(text + seed, MARK, core.end - seed) ? no_kind : NULL};
    if (text[seed] == '"')
        return is_member_name(&(cursor){text, .start = self->start, .end = self->end}, core)
                   ? (variable_token){seed + 1, seed + 1, NULL}
                   : core;

    bool stands_alone = seed > self->start && core.end < self->end &&
                        (role_of(text[seed - 1]) | role_of(text[core.end])) == 0;
    if (stands_alone)
        return core;

    const variable_token *after_core = self->token;
    variable_token word = {word_start(self, seed), word_end(self, core.end), no_kind};
    if (word.start < seed)
        return word;
    if (word.end == core.end || (self->token == after_core && core.kind != no_kind &&
                                 is_unit(text + core.end, word.end - core.end)))
        word = core;
    word.start -= seed > self->done && text[seed - 1] == '-' && is_digit(text[seed]) &&
                  (seed - 1 == self->start || strchr(" \t=:,;([{", text[seed - 2]));
    return word;
}

static void add_value(buffer *values, uint32_t start, uint32_t end)
{
    buffer_add(values, &(value_bounds){start, end}, sizeof(value_bounds));
}

/* Enough for the rest of a line, unless it has a kind with a long name. */
static char *reserve_for_rest(buffer *out, const cursor *at, size_t more)
{
    return buffer_reserve(out, more + SHORT_PIECE * (size_t)(at->end - at->done));
}

static inline __attribute__((always_inline)) void add_marks(const shaper settings, cursor at,
                                                            buffer *out, buffer *values)
{
    const bool masks = settings.style == SHAPE_MASKED;
    char *put = reserve_for_rest(out, &at, 0);
    for (;;) {
        uint32_t seed = copy_wording(&at, masks ? 10 : 0, put);
        if (seed == at.end)
            break;
        variable_token found = masks ? take_word(&at, seed, settings.no_kind)
                                     : take_token(&at, seed, settings.no_kind);
        if (__builtin_expect(!found.kind || found.start > seed, false)) {
            uint32_t wording_end = found.kind ? found.start : found.end;
            put = put_bytes(put, at.text + at.done, wording_end - at.done);
            at.done = wording_end;
            if (!found.kind)
                continue;
        }
        char *mark = put + (found.start - at.done);
        at.done = found.end;
        if (found.kind->marked.size > SHORT_PIECE) {
            buffer_end_at(out, mark);
            mark = reserve_for_rest(out, &at, found.kind->marked.size);
        }
        put = put_buffer(mark, &found.kind->marked);
        if (settings.tells_forms)
            mark[1] = (char)form_of(at.text + found.start, found.end - found.start);
        if (values)
            add_value(values, found.start, found.end);
    }
    buffer_end_at(out, put + (at.end - at.done));
}

/* All that lies past LONGEST_LINE is one variable. */
static void add_marked_shape(const shaper *self, const log_line *line, buffer *out, buffer *values)
{
    const char *text = line->text;
    uint32_t start = line->start;
    uint32_t end = end_before_cr(line);
    bool is_long = end - start > LONGEST_LINE;
    cursor at = {text, start, start, end, .last_token = line->variables_end};
    if (is_long)
        at.end = start + (uint32_t)whole_characters(text + start, LONGEST_LINE);

    reach_token(&at, line->variables);
    while (start < at.token_start && is_blank(text[start]))
        start++;
    if (start == end)
        return;
    if (self->style == SHAPE_MASKED) {
        at.start = at.done = start;
        while (!is_long && is_blank(text[at.end - 1]))
            at.end--;
        reach_token(&at, line->variables);
    }
    if (self->style == SHAPE_MASKED && !self->tells_forms && !values) /* the usual, made apart */
        add_marks((shaper){SHAPE_MASKED, false, self->no_kind}, at, out, NULL);
    else
        add_marks(*self, at, out, values);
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
