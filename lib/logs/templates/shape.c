/* From a line to its shape. This runs for every line; all later steps run once for each shape. */
#include "logs/templates/lines.h"
#include "support/simd/masks.h"
#include "support/unicode.h"

static uint32_t end_before_cr(const rx_log_line *line)
{
    return line->end - (line->end > line->start && line->text[line->end - 1] == '\r');
}

static void cut_if_long(rx_text *out, size_t start)
{
    if (out->size - start > RX_LONGEST_LINE) {
        rx_text_truncate(out, start + rx_whole_characters(out->data + start, RX_LONGEST_LINE));
        rx_text_append_string(out, "...");
    }
}

const char *rx_line_example(const rx_log_line *line, rx_text *scratch, size_t *size)
{
    *size = end_before_cr(line) - line->start;
    if (*size <= RX_LONGEST_LINE)
        return line->text + line->start;
    scratch->size = 0;
    rx_text_append(scratch, line->text + line->start, RX_LONGEST_LINE + 1);
    cut_if_long(scratch, 0);
    *size = scratch->size;
    return rx_text_string(scratch);
}

/* ---- Plain shapes ---- */

static void add_plain_shape(const rx_log_line *line, rx_text *out)
{
    const uint32_t enough = RX_LONGEST_LINE + 1;
    size_t start = out->size;
    uint32_t done = line->start;
    for (const rx_variable *token = line->variables;
         token != line->variables_end && out->size - start < enough; token++) {
        uint32_t size = RX_MIN(token->start - done, enough);
        char *at = rx_text_reserve(out, size + token->kind->plain.size);
        if (!at)
            return;
        rx_text_commit(out,
                       rx_put_text(rx_put_bytes(at, line->text + done, size), &token->kind->plain));
        done = token->end;
    }
    uint32_t end = end_before_cr(line);
    rx_text_append(out, line->text + done, done < end ? RX_MIN(end - done, enough) : 0);

    size_t blanks = start;
    cut_if_long(out, start);
    while (blanks < out->size && rx_has_role(out->data[blanks], RX_SPACING))
        blanks++;
    if (blanks == out->size)
        rx_text_truncate(out, start);
}

/* ---- Marked shapes ---- */

/* The bytes that are tested at once. A window may be loaded at a line's end. */
enum { WINDOW = RX_LINE_SLACK };

RX_SIMD_INLINE rx_vector is_mark(rx_vector bytes)
{
    return rx_vector_equal(bytes, RX_MARK);
}

RX_SIMD_INLINE rx_vector is_mark_or_digit(rx_vector bytes)
{
    return is_mark(bytes) | rx_vector_in_range(bytes, '0', '9');
}

/* A part of a line, on its way into a shape. It copies what it needs of the line, so that all of it
 * can stay in registers while bytes are stored. */
typedef struct cursor {
    const char *text; /* readable for a window past `end` */
    uint32_t start, done, end;
    uint32_t token_start;                  /* of the next token, or else `end` */
    const rx_variable *token, *last_token; /* the next, and the one after the last */
} cursor;

static inline void reach_token(cursor *self, const rx_variable *token)
{
    self->token = token;
    self->token_start = token != self->last_token ? RX_MIN(token->start, self->end) : self->end;
}

/* Copies the text up to the next token, RX_MARK or, if it `masks`, digit, and returns that place.
 */
static inline uint32_t copy_constant_text(const cursor *self, bool masks, char *out)
{
    for (uint32_t at = self->done;; at += WINDOW, out += WINDOW) {
        const char *text = self->text + at;
        uint64_t stops = masks ? rx_bytes_passing(text, WINDOW, is_mark_or_digit)
                               : rx_bytes_passing(text, WINDOW, is_mark);
        uint32_t run = (uint32_t)rx_mask_first(stops, WINDOW);
        memcpy(out, text, WINDOW);
        if (at + run >= self->token_start)
            return self->token_start;
        if (run < WINDOW)
            return at + run;
    }
}

static inline uint32_t skip_word_bytes(const cursor *self, uint32_t at)
{
    for (;; at += WINDOW) {
        uint64_t in_word = rx_bytes_passing(self->text + at, WINDOW, rx_vector_is_word);
        uint32_t run = (uint32_t)rx_mask_first(~in_word, WINDOW);
        if (run < WINDOW || at + run >= self->end)
            return RX_MIN(at + run, self->end);
    }
}

/* The token at `seed`, or else the one byte there. */
static inline rx_variable take_token(cursor *self, uint32_t seed, const rx_variable_kind *no_kind)
{
    if (seed < self->token_start)
        return (rx_variable){seed, seed + 1, no_kind};
    const rx_variable *token = self->token;
    reach_token(self, token + 1);
    return (rx_variable){seed, RX_MIN(token->end, self->end), token->kind};
}

/* Words are made of ASCII here, since many scripts put no blank between a word and a number. */
static inline uint32_t word_start(const cursor *self, uint32_t at)
{
    const char *text = self->text;
    while (at > self->done) {
        if (rx_has_role(text[at - 1], RX_WORD_BYTE))
            at--;
        else if (rx_has_role(text[at - 1], RX_JOINER) && at - 1 > self->done &&
                 rx_has_role(text[at - 2], RX_WORD_BYTE))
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
        if (rx_has_role(text[at], RX_WORD_BYTE))
            at = skip_word_bytes(self, at);
        else if (rx_has_role(text[at], RX_JOINER) &&
                 (self->token_start == at ||
                  (at + 1 < self->end && rx_has_role(text[at + 1], RX_WORD_BYTE))))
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
static inline bool is_member_name(const cursor *self, rx_variable string)
{
    const char *text = self->text;
    uint32_t before = string.start;
    while (before > self->start && rx_has_role(text[before - 1], RX_SPACING))
        before--;
    return string.end < self->end && text[string.end] == ':' && before > self->start &&
           (text[before - 1] == '{' || text[before - 1] == ',');
}

/* If a quoted token is a request, such as "GET /a" or "CONNECT host:443 HTTP/1.1", returns where
 * the text after its method begins; else 0. The method says what happened, so it is no value. */
static uint32_t after_method(const char *text, rx_variable string)
{
    enum { SHORTEST_METHOD = 3 };
    uint32_t first = string.start + 1;
    uint32_t end = string.end - 1;
    uint32_t at = first;
    while (at < end && (rx_is_upper(text[at]) || text[at] == '-' || text[at] == '_'))
        at++;
    if (at - first < SHORTEST_METHOD || at + 1 >= end || text[at] != ' ' || text[end] != '"')
        return 0;
    while (rx_is_digit(text[end - 1]) || text[end - 1] == '.')
        end--;
    bool has_version = end + 1 < string.end && text[end - 1] == '/' && rx_is_upper(text[end - 2]);
    return has_version || text[at + 1] == '/' || memmem(text + at, end - at, "://", 3) ? at + 1 : 0;
}

/* The word around the token, digit or RX_MARK at `seed`. It has a kind if it is one token, perhaps
 * with a sign before it or a unit after it. The kind is NULL for text that is constant after all,
 * such as a colour code. */
static inline __attribute__((always_inline)) rx_variable take_word(cursor *self, uint32_t seed,
                                                                   rx_shaper shaper)
{
    const rx_variable_kind *no_kind = shaper.no_kind;
    const char *text = self->text;
    if (seed >= self->start + 2 && __builtin_expect(text[seed - 2] == '\033', false)) {
        uint32_t end =
            seed - 2 + (uint32_t)rx_leading_color_size(text + seed - 2, self->end - seed + 2);
        while (self->token_start < end)
            reach_token(self, self->token + 1);
        if (end > seed)
            return (rx_variable){seed, end, NULL};
    }
    rx_variable core = take_token(self, seed, no_kind);
    if (core.kind->is_kept)
        return (rx_variable){seed, core.end,
                             memchr(text + seed, RX_MARK, core.end - seed) ? no_kind : NULL};
    if (text[seed] == '"') {
        if (is_member_name(&(cursor){text, .start = self->start, .end = self->end}, core))
            return (rx_variable){seed + 1, seed + 1, NULL};
        uint32_t target =
            shaper.splits_requests && rx_is_upper(text[seed + 1]) ? after_method(text, core) : 0;
        return target ? (rx_variable){target, core.end - 1, no_kind} : core;
    }

    if (seed > self->start && core.end < self->end &&
        !rx_has_role(text[seed - 1], RX_WORD_BYTE | RX_JOINER) &&
        !rx_has_role(text[core.end], RX_WORD_BYTE | RX_JOINER))
        return core;

    const rx_variable *after_core = self->token;
    rx_variable word = {word_start(self, seed), word_end(self, core.end), no_kind};
    if (word.start < seed)
        return word;
    if (word.end == core.end || (self->token == after_core && core.kind != no_kind &&
                                 rx_is_listed(text + core.end, word.end - core.end, RX_UNITS)))
        word = core;
    word.start -= seed > self->done && text[seed - 1] == '-' && rx_is_digit(text[seed]) &&
                  (seed - 1 == self->start || strchr(" \t=:,;([{", text[seed - 2]));
    return word;
}

/* Enough for the rest of a line, unless it has a kind with a long name. */
static char *reserve_for_rest(rx_text *out, const cursor *at, size_t more)
{
    return rx_text_reserve(out, more + RX_SHORT_TEXT * (size_t)(at->end - at->done));
}

static inline __attribute__((always_inline)) void add_marks(const rx_shaper settings, cursor at,
                                                            rx_text *out, rx_text *values)
{
    const bool masks = settings.style == RX_SHAPE_MASKED;
    char *put = reserve_for_rest(out, &at, 0);
    if (!put)
        return;
    for (;;) {
        uint32_t seed = copy_constant_text(&at, masks, put);
        if (seed == at.end)
            break;
        rx_variable found =
            masks ? take_word(&at, seed, settings) : take_token(&at, seed, settings.no_kind);
        if (__builtin_expect(!found.kind || found.start > seed, false)) {
            uint32_t text_end = found.kind ? found.start : found.end;
            put = rx_put_bytes(put, at.text + at.done, text_end - at.done);
            at.done = text_end;
            if (!found.kind)
                continue;
        }
        char *mark = put + (found.start - at.done);
        at.done = found.end;
        if (found.kind->marked.size > RX_SHORT_TEXT) {
            rx_text_commit(out, mark);
            mark = reserve_for_rest(out, &at, found.kind->marked.size);
            if (!mark)
                return;
        }
        put = rx_put_text(mark, &found.kind->marked);
        if (settings.with_forms)
            mark[1] = (char)rx_value_form_of(at.text + found.start, found.end - found.start);
        if (values)
            rx_text_append(values, &found, sizeof found);
    }
    rx_text_commit(out, put + (at.end - at.done));
}

/* In a marked shape, all that lies past RX_LONGEST_LINE is one variable. */
void rx_append_shape(const rx_shaper *self, const rx_log_line *line, rx_text *out, rx_text *values)
{
    if (self->style == RX_SHAPE_PLAIN) {
        add_plain_shape(line, out);
        return;
    }
    const char *text = line->text;
    uint32_t start = line->start;
    uint32_t end = end_before_cr(line);
    bool is_long = end - start > RX_LONGEST_LINE;
    cursor at = {text, start, start, end, .last_token = line->variables_end};
    if (is_long)
        at.end = start + (uint32_t)rx_whole_characters(text + start, RX_LONGEST_LINE);

    reach_token(&at, line->variables);
    while (start < at.token_start && rx_has_role(text[start], RX_SPACING))
        start++;
    if (start == end)
        return;
    if (self->style == RX_SHAPE_MASKED) {
        at.start = at.done = start;
        while (!is_long && rx_has_role(text[at.end - 1], RX_SPACING))
            at.end--;
        reach_token(&at, line->variables);
    }
    /* The usual case gets a copy of its own, without the tests. */
    if (self->style == RX_SHAPE_MASKED && !self->with_forms && !values)
        add_marks((rx_shaper){RX_SHAPE_MASKED, false, self->splits_requests, self->no_kind}, at,
                  out, NULL);
    else
        add_marks(*self, at, out, values);
    if (is_long) {
        rx_text_printf(out, "%c%c%s%c", RX_MARK, RX_VALUE_WILDCARD, RX_NO_KIND, RX_MARK);
        if (values)
            rx_text_append(values, &(rx_variable){at.end, end, NULL}, sizeof(rx_variable));
    }
}
