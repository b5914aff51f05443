/* A fast scan of every reading picks the few lines that have a clue. Each reading of those is then
 * scanned by the full rules. All that any reading shows is replaced, since neither can be trusted
 * to see the whole value: a%26b is one password, though unescaped it ends at the &. */
#include "logs/redact/secrets.h"

#include <stdlib.h>

#include "logs/redact/cards.h"

relex_status rx_secret_rules_compile(secret_rules *rules, relex_diagnostics *diagnostics)
{
    relex_status status = rx_tiered_spec_new("secret-lines", RELEX_KERNEL_LINES, 128 << 10,
                                             &rules->lines, diagnostics);
    if (status == RELEX_OK)
        status = rx_tiered_spec_new("secrets", RELEX_KERNEL_DIRECT, 1 << 20, &rules->secrets,
                                    diagnostics);
    if (status != RELEX_OK)
        return status;
    const relex_scanner *scanner = rx_tiered_scanner(rules->secrets, 0);
    rules->kinds.secret = relex_scanner_find_kind(scanner, "SECRET");
    rules->kinds.card = relex_scanner_find_kind(scanner, "CARD");
    rules->kinds.string = relex_scanner_find_kind(scanner, "STRING");
    rules->kinds.member = relex_scanner_find_kind(scanner, "MEMBER");
    rules->kinds.bracket = relex_scanner_find_kind(scanner, "BRACKET");
    rules->conditions.cards = relex_scanner_find_condition(scanner, "CARDS");
    rules->conditions.blocks = relex_scanner_find_condition(scanner, "BLOCKS");
    rules->conditions.key = relex_scanner_find_condition(scanner, "KEY");
    rules->conditions.below = relex_scanner_find_condition(scanner, "BELOW");
    rules->conditions.text = relex_scanner_find_condition(scanner, "TEXT");
    rules->conditions.next_line = relex_scanner_find_condition(scanner, "NEXT_LINE");
    rules->conditions.after_name = relex_scanner_find_condition(scanner, "AFTER_NAME");
    return RELEX_OK;
}

void rx_secret_rules_free(secret_rules *rules)
{
    rx_tiered_spec_free(rules->lines);
    rx_tiered_spec_free(rules->secrets);
}

/* ---- From tokens to findings --------------------------------------------------------------- */

static bool is_backslash(int byte)
{
    return byte == '\\';
}

static bool is_in_json_number(int byte)
{
    return rx_is_digit(byte) || byte == '-' || byte == '.';
}

/* If a value follows a key of JSON, returns the size of that key's quote with its backslashes. */
static uint8_t quotes_of_key(span line, const char *value)
{
    const char *colon = skip_back(line, value, rx_is_space);
    if (byte_before(line, colon) != ':')
        return 0;
    const char *key_end = skip_back(line, colon - 1, rx_is_blank);
    if (byte_before(line, key_end) != '"')
        return 0;
    const char *quote = skip_back(line, key_end - 1, is_backslash);
    bool opens_string = strchr(" :,[{", byte_before(line, quote)) != NULL;
    return opens_string ? 0 : (uint8_t)RX_MIN(key_end - quote, UINT8_MAX);
}

/* Whether the piece is a whole number of JSON, which must become a string. */
static bool is_json_number(span line, span piece)
{
    return skip(piece, piece.start, is_in_json_number) == piece.end &&
           strchr(",]}\r\n", byte_at(line, skip(line, piece.end, rx_is_blank)));
}

/* Unescaped, the end of a string of JSON looks like any other quote. A value that was found there
 * must not run past it. */
static span within_string(span piece)
{
    for (const char *at = piece.start; at < piece.end; at++) {
        if (*at == '"' && at > piece.start)
            return (span){piece.start, at};
        at += *at == '\\';
    }
    return piece;
}

static span input_line(const secret_finder *self)
{
    return self->line.items[self->line.count - 1].text;
}

/* `quotes` are those of the key of the object or list that the value is in, if any. */
static void add_value(secret_finder *self, const reading *from, uint32_t reason, span value,
                      uint8_t quotes, findings *found)
{
    span piece = rx_readings_place(&self->line, from, value);
    if (from->depth > 0)
        piece = within_string(piece);
    finding *added = rx_findings_add(found, reason, piece, value);
    if (is_json_number(input_line(self), piece))
        added->quotes = quotes ? quotes : quotes_of_key(input_line(self), piece.start);
    added->precedes_host = reason == self->secret_reason && byte_at(from->text, value.end) == '@';
}

/* A scan of a part of a reading. */
typedef struct scan {
    uint32_t condition; /* in which it begins, and then that in which it ended */
    uint8_t quotes;     /* of the key of the latest object or list */
    bool has_secret;    /* there was a token other than a card */
} scan;

static scan scan_part(secret_finder *self, const reading *from, span part, scan run,
                      findings *found)
{
    const secret_rules *rules = self->rules;
    bool is_next_line = run.condition == rules->conditions.next_line;
    const relex_scanner *scanner = rx_tiered_scanner(rules->secrets, span_size(part));
    run.condition = rx_run_rules(&self->secrets, scanner, run.condition, part, true, found);
    const found_token *tokens = self->secrets.tokens.items;
    size_t count = self->secrets.tokens.count;
    for (size_t i = 0; i < count; i++) {
        uint32_t kind = tokens[i].kind;
        span value = tokens[i].text;
        bool has_earlier_key = is_next_line && value.start == skip(part, part.start, rx_is_blank);
        run.has_secret |= kind != rules->kinds.card;
        if (kind == rules->kinds.secret) {
            while (i + 1 < count && tokens[i + 1].kind == kind &&
                   tokens[i + 1].text.start == value.end)
                value.end = tokens[++i].text.end;
            add_value(self, from, self->secret_reason, value, has_earlier_key ? run.quotes : 0,
                      found);
        } else if (kind == rules->kinds.string && !self->skips_members) {
            add_value(self, from, self->secret_reason, (span){value.start + 1, value.end - 1}, 0,
                      found);
        } else if (kind == rules->kinds.member && !self->skips_members) {
            add_value(self, from, self->secret_reason, value, run.quotes, found);
        } else if (kind == rules->kinds.bracket) {
            if (!has_earlier_key)
                run.quotes = quotes_of_key(input_line(self),
                                           rx_readings_place(&self->line, from, value).start);
        } else if (kind == rules->kinds.card && self->card_reason) {
            value = rx_card_in(from->text, value);
            if (value.start)
                add_value(self, from, self->card_reason, value, 0, found);
        }
    }
    return run;
}

/* ---- Values of several lines --------------------------------------------------------------- */

static bool is_in_indent(int byte)
{
    return rx_is_blank(byte) || byte == '-';
}

static bool follows_sign(int byte)
{
    return rx_is_space(byte) || (byte && strchr("{[(|>-+", byte));
}

static bool is_in_key(int byte)
{
    return !rx_is_blank(byte);
}

/* Notes where the key stands whose value goes on after this line. */
static void open_value(block_state *state, span line, scan run)
{
    const char *text = skip(line, line.start, is_in_indent);
    const char *sign = skip_back(line, line.end, follows_sign);
    const char *key = byte_before(line, sign) == ':' ? skip_back(line, sign, is_in_key) : text;
    state->value = run.condition;
    state->indent = (uint32_t)(text - line.start);
    state->column = key > text ? (uint32_t)(key - line.start) : 0;
    state->quotes = run.quotes;
}

/* Such as a number, a literal or a bracket, with its comma. */
static bool is_one_short_word(span text)
{
    return span_size(text) <= 24 && !memchr(text.start, ' ', span_size(text)) &&
           !memchr(text.start, '"', span_size(text));
}

/* The part of a line that belongs to the open value; NULL if the value has ended. What is indented
 * further than the key belongs to it. So does an item of YAML or a member of JSON that is not. */
static const char *rest_of_value(const secret_rules *rules, block_state state, span line)
{
    const char *text = skip(line, line.start, rx_is_blank);
    size_t indent = (size_t)(text - line.start);
    if (state.column > indent && state.column < span_size(line) &&
        rx_is_blank(line.start[state.column - 1]) && rx_is_blank(line.start[state.column]))
        return line.start + state.column;
    bool belongs = indent > state.indent || state.value == rules->conditions.next_line ||
                   state.value == rules->conditions.after_name;
    if (state.value == rules->conditions.below)
        belongs |= indent == state.indent && starts_with((span){text, line.end}, "- ");
    else if (state.value != rules->conditions.text)
        belongs |= strchr("\"]}", *text) || is_one_short_word((span){text, line.end});
    return belongs ? line.start : NULL;
}

/* Searches one line of a reading for all but private keys. Returns whether it has a secret. */
static bool search_values(secret_finder *self, const reading *from, span line, block_state *state,
                          findings *found)
{
    const secret_rules *rules = self->rules;
    if (skip(line, line.start, rx_is_space) == line.end)
        return false;
    scan own = {.condition = self->secret_reason ? 0 : rules->conditions.cards};
    own = scan_part(self, from, line, own, found);
    if (!self->secret_reason)
        return false;
    const char *rest =
        state->value && !self->skips_members ? rest_of_value(rules, *state, line) : NULL;
    if (rest) {
        scan run = {state->value, .quotes = state->quotes};
        run = scan_part(self, from, (span){rest, line.end}, run, found);
        if (state->value != rules->conditions.below && state->value != rules->conditions.text)
            state->value = run.condition;
    }
    own.quotes |= own.condition == rules->conditions.next_line;
    if (!rest || !state->value)
        open_value(state, line, own);
    return own.has_secret;
}

static bool search_lines(secret_finder *self, const reading *from, span lines, block_state *state,
                         findings *found)
{
    bool has_secret = false;
    while (lines.start < lines.end) {
        span line = line_at(lines, lines.start);
        has_secret |= search_values(self, from, line, state, found);
        lines.start = line.end;
    }
    return has_secret;
}

/* Unescaped, a quote within a string looks like its end, so no value can be followed far. Objects
 * and values of several lines are therefore sought in each string of the outer layers apart. */
static void search_strings(secret_finder *self, const reading *from, findings *found)
{
    reading exact = *from;
    exact.next_layer = NULL;
    for (span rest = from->text; rest.start < rest.end;) {
        const char *end = rest.start;
        for (; (end = memchr(end, '"', (size_t)(rest.end - end))); end++)
            if (span_size(rx_readings_place(&self->line, &exact, (span){end, end + 1})) <
                (size_t)1 << from->depth)
                break;
        end = end ? end : rest.end;
        search_lines(self, from, (span){rest.start, end}, &(block_state){0}, found);
        rest.start = end + (end < rest.end);
    }
}

static bool has_json_escape(span line)
{
    return memmem(line.start, span_size(line), "\\\"", 2) ||
           memmem(line.start, span_size(line), "\\n", 2);
}

/* Only the input's own reading goes on from line to line. Another may have lines of its own. */
static block_state search_line(secret_finder *self, span line, block_state state, findings *found)
{
    const uint32_t blocks = self->rules->conditions.blocks;
    rx_readings_list(&self->line, line, INNER_LINES, found);
    for (const reading *from = self->line.items; from < self->line.items + self->line.count;
         from++) {
        block_state inner = {0};
        block_state *own = from->text.start == line.start ? &state : &inner;
        self->skips_members = from->depth > 0 && has_json_escape(line);
        bool has_secret = search_lines(self, from, from->text, own, found);
        if (self->skips_members) {
            self->skips_members = false;
            search_strings(self, from, found);
        }
        if (has_secret || own->key) {
            scan run = {.condition = own->key ? own->key : blocks};
            run = scan_part(self, from, from->text, run, found);
            own->key = run.condition != blocks ? run.condition : 0;
        }
    }
    return state;
}

void rx_find_rest_of_key(secret_finder *self, span lines, findings *found)
{
    rx_readings_list(&self->line, lines, ESCAPED_LINES, found);
    for (size_t i = 0; i < self->line.count; i++) {
        const reading *from = &self->line.items[i];
        scan_part(self, from, from->text, (scan){.condition = self->rules->conditions.key}, found);
    }
}

/* ---- Picking the lines --------------------------------------------------------------------- */

static int compare_starts(const void *left, const void *right)
{
    const span *a = left;
    const span *b = right;
    return (a->start > b->start) - (a->start < b->start);
}

static bool may_be_in_url(int byte)
{
    return (uint8_t)byte > ' ' && byte != '"' && byte != '@';
}

/* Whether an @ may end the user and password of a URL, or of Oracle's or Go's name for a database.
 */
static bool may_follow_password(span text, const char *at)
{
    const char *start = skip_back(text, at, may_be_in_url);
    for (; (start = memchr(start, ':', (size_t)(at - start))); start++)
        if (starts_with((span){start, at}, "://") || starts_with((span){start, at}, ":thin:"))
            return true;
    return starts_with((span){at, text.end}, "@tcp(");
}

/* But for a newline, which in an unescaped reading may stand for many lines. */
static const char *last_byte(span line)
{
    return line.end - 1 - (line.end[-1] == '\n');
}

static void add_suspect(secret_finder *self, readings *lines, const reading *from, const char *at,
                        findings *found)
{
    span text = lines->items[lines->count - 1].text;
    if (from->text.start != text.start)
        at = rx_readings_place(lines, from, (span){at, at + 1}).start;
    note_memory(found, !RX_PUSH(&self->suspects, line_at(text, at)));
}

static void list_suspects(secret_finder *self, readings *lines, findings *found)
{
    self->suspects.count = 0;
    for (const reading *from = lines->items; from < lines->items + lines->count; from++) {
        span text = from->text;
        rule_runner *clues = &self->clues;
        rx_run_rules(clues, rx_tiered_scanner(self->rules->lines, span_size(text)), 0, text, false,
                     found);
        for (size_t i = 0; i < clues->tokens.count; i++)
            add_suspect(self, lines, from, last_byte(clues->tokens.items[i].text), found);
        for (const char *at = text.start; (at = memchr(at, '@', (size_t)(text.end - at)));) {
            bool is_clue = may_follow_password(text, at);
            if (is_clue)
                add_suspect(self, lines, from, at, found);
            at = is_clue ? line_at(text, at).end : at + 1;
        }
    }
    span *all = self->suspects.items;
    size_t count = 0;
    if (self->suspects.count > 1)
        qsort(all, self->suspects.count, sizeof *all, compare_starts);
    for (size_t i = 0; i < self->suspects.count; i++)
        if (count == 0 || all[i].start != all[count - 1].start)
            all[count++] = all[i];
    self->suspects.count = count;
}

block_state rx_find_secrets(secret_finder *self, readings *lines, block_state state,
                            findings *found)
{
    span text = lines->items[lines->count - 1].text;
    list_suspects(self, lines, found);
    const span *suspects = self->suspects.items;
    size_t next = 0;
    for (const char *at = text.start; at < text.end;) {
        while (next < self->suspects.count && suspects[next].start < at)
            next++;
        if (!is_within_block(state) && next == self->suspects.count)
            break;
        span line = is_within_block(state) ? line_at(text, at) : suspects[next];
        state = search_line(self, line, state, found);
        at = line.end;
    }
    return state;
}

void rx_secret_finder_free(secret_finder *self)
{
    rx_rule_runner_free(&self->clues);
    rx_rule_runner_free(&self->secrets);
    free(self->suspects.items);
    rx_readings_free(&self->line);
}
