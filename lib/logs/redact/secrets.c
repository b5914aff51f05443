/* A fast scan of every reading picks the few lines that have a clue. Each reading of those is then
 * scanned by the full rules. All that any reading shows is replaced, since neither can be trusted
 * to see the whole value: a%26b is one password, though unescaped it ends at the &. */
#include "logs/redact/secrets.h"

#include <stdlib.h>
#include <strings.h>

static relex_status compile_bundled(const char *name, relex_kernel kernel, relex_scanner **scanner,
                                    relex_diagnostics *diagnostics)
{
    /* Lines are read as fast by tables as by native code, so no compile server is started. */
    relex_options *options = relex_options_new();
    if (!options)
        return RELEX_ERROR_MEMORY;
    relex_options_set(options, RELEX_OPTION_BACKEND, RELEX_BACKEND_TABLE);
    relex_options_set(options, RELEX_OPTION_KERNEL, kernel);
    const relex_bundled *spec = relex_bundled_find(name);
    relex_status status =
        relex_compile(spec->text, spec->size, name, options, scanner, diagnostics);
    relex_options_free(options);
    return status;
}

relex_status rx_secret_rules_compile(secret_rules *rules, relex_diagnostics *diagnostics)
{
    relex_status status =
        compile_bundled("secret-lines", RELEX_KERNEL_LINES, &rules->lines, diagnostics);
    if (status == RELEX_OK)
        status = compile_bundled("secrets", RELEX_KERNEL_DIRECT, &rules->secrets, diagnostics);
    if (status != RELEX_OK)
        return status;
    rules->secret_kind = relex_scanner_find_kind(rules->secrets, "SECRET");
    rules->card_kind = relex_scanner_find_kind(rules->secrets, "CARD");
    rules->cards_condition = relex_scanner_find_condition(rules->secrets, "CARDS");
    rules->blocks_condition = relex_scanner_find_condition(rules->secrets, "BLOCKS");
    return RELEX_OK;
}

void rx_secret_rules_free(secret_rules *rules)
{
    relex_scanner_release(rules->lines);
    relex_scanner_release(rules->secrets);
}

/* ---- Cards --------------------------------------------------------------------------------- */

enum { USUAL_CARD_DIGITS = 16 };

/* Returns the number of digits if they pass Luhn's check, and else 0. */
static size_t luhn_digits(span number)
{
    size_t count = 0;
    unsigned sum = 0;
    for (const char *at = number.end; at-- > number.start;) {
        if (!rx_is_digit(*at))
            continue;
        unsigned digit = rx_digit_value(*at) << count++ % 2;
        sum += digit / 10 + digit % 10;
    }
    return sum % 10 == 0 ? count : 0;
}

/* One number in ten passes the check by chance. So a card is no part of a longer number, nor the
 * number of a thing, as in blk_-4980916519894289629. One of a rare length touches no word at all.
 */
static bool is_card(span text, span number)
{
    size_t digits = luhn_digits(number);
    char before = byte_before(text, number.start);
    char second = (char)(before ? byte_before(text, number.start - 1) : '\0');
    char after = byte_at(text, number.end);
    bool is_unbroken = digits == span_size(number);
    bool is_in_number =
        rx_is_digit(after) || (is_unbroken && before == '.' && rx_is_digit(second)) ||
        (rx_is_hex_digit(before) && rx_is_hex_digit(after)) || (before == 'x' && second == '0');
    bool is_numbered = before == '_' || (before == '-' && second == '_');
    bool is_in_name = rx_is_word(before) || rx_is_word(after) || before == '-';
    bool follows_card =
        number.start - text.start >= 5 && strncasecmp(number.start - 5, "card_", 5) == 0;
    bool is_usual = !is_unbroken || digits == USUAL_CARD_DIGITS || digits == USUAL_CARD_DIGITS - 1;
    return digits > 0 && !is_in_number && (!is_numbered || follows_card) &&
           (is_usual || !is_in_name);
}

/* A fifth group may be another number, such as the security code. Empty if there is no card. */
static span card_in(span text, span number)
{
    span four_groups = {number.start, number.start + strlen("4111 1111 1111 1111")};
    if (is_card(text, number))
        return number;
    return span_size(number) == strlen("4111 1111 1111 1111 123") && is_card(text, four_groups)
               ? four_groups
               : (span){0};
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

/* If the piece is a member's number, as in "pin":1234, returns the size of the key's quote. */
static uint8_t quotes_of_json_number(span line, span piece)
{
    const char *colon = skip_back(line, piece.start, rx_is_blank);
    char after = byte_at(line, skip(line, piece.end, rx_is_blank));
    if (byte_before(line, colon) != ':' || byte_before(line, colon - 1) != '"' ||
        skip(piece, piece.start, is_in_json_number) < piece.end || !strchr(",}\r\n", after))
        return 0;
    const char *quote = skip_back(line, colon - 2, is_backslash);
    bool opens_string = strchr(" :,[{", byte_before(line, quote)) != NULL;
    return opens_string ? 0 : (uint8_t)RX_MIN(colon - 1 - quote, UINT8_MAX);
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

static void add_value(secret_finder *self, const reading *from, uint32_t reason, span value,
                      findings *found)
{
    span piece = rx_readings_place(&self->line, from, value);
    if (from->depth > 0)
        piece = within_string(piece);
    finding *added = rx_findings_add(found, reason, piece, value);
    added->quotes = quotes_of_json_number(self->line.items[self->line.count - 1].text, piece);
    added->precedes_host = reason == self->secret_reason && byte_at(from->text, value.end) == '@';
}

/* Scans a reading of one line from `*condition`, and leaves there the one that it ends in. Returns
 * whether there was a token other than a card. */
static bool scan_reading(secret_finder *self, const reading *from, uint32_t *condition,
                         findings *found)
{
    const secret_rules *rules = self->rules;
    *condition = rx_run_rules(&self->secrets, rules->secrets, *condition, from->text, true, found);
    const found_token *tokens = self->secrets.tokens.items;
    size_t count = self->secrets.tokens.count;
    bool has_other = false;
    for (size_t i = 0; i < count; i++) {
        uint32_t kind = tokens[i].kind;
        span value = tokens[i].text;
        has_other |= kind != rules->card_kind;
        if (kind == rules->secret_kind) {
            while (i + 1 < count && tokens[i + 1].kind == kind &&
                   tokens[i + 1].text.start == value.end)
                value.end = tokens[++i].text.end;
            add_value(self, from, self->secret_reason, value, found);
        } else if (kind == rules->card_kind && self->card_reason) {
            value = card_in(from->text, value);
            if (value.start)
                add_value(self, from, self->card_reason, value, found);
        }
    }
    return has_other;
}

static block_state search_line(secret_finder *self, span line, block_state state, findings *found)
{
    const secret_rules *rules = self->rules;
    block_state next = OUTSIDE_BLOCKS;
    rx_readings_list(&self->line, line, true, found);
    for (const reading *from = self->line.items; from < self->line.items + self->line.count;
         from++) {
        uint32_t condition = self->secret_reason ? 0 : rules->cards_condition;
        bool has_token = scan_reading(self, from, &condition, found);
        bool is_input = from->text.start == line.start;
        bool goes_on = is_input && state != OUTSIDE_BLOCKS;
        if (!has_token && !goes_on)
            continue;
        condition = goes_on ? state : rules->blocks_condition;
        scan_reading(self, from, &condition, found);
        if (is_input && condition != rules->blocks_condition)
            next = condition;
    }
    return next;
}

/* ---- Picking the lines --------------------------------------------------------------------- */

static int compare_starts(const void *left, const void *right)
{
    const span *a = left;
    const span *b = right;
    return (a->start > b->start) - (a->start < b->start);
}

/* A line may be listed once for each reading. */
static void list_suspects(secret_finder *self, readings *lines, span text, findings *found)
{
    self->suspects.count = 0;
    for (const reading *from = lines->items; from < lines->items + lines->count; from++) {
        rx_run_rules(&self->clues, self->rules->lines, 0, from->text, false, found);
        for (size_t i = 0; i < self->clues.tokens.count; i++) {
            span clue = self->clues.tokens.items[i].text;
            clue.end -= clue.end[-1] == '\n'; /* which may stand for many lines without escapes */
            span line = from->text.start == text.start
                            ? self->clues.tokens.items[i].text
                            : line_at(text, rx_readings_place(lines, from, clue).end - 1);
            note_memory(found, !RX_PUSH(&self->suspects, line));
        }
    }
    if (lines->count > 1 && self->suspects.count > 1)
        qsort(self->suspects.items, self->suspects.count, sizeof(span), compare_starts);
}

block_state rx_find_secrets(secret_finder *self, readings *lines, block_state state,
                            findings *found)
{
    span text = lines->items[lines->count - 1].text;
    list_suspects(self, lines, text, found);
    const span *suspects = self->suspects.items;
    size_t next = 0;
    for (const char *at = text.start; at < text.end;) {
        while (next < self->suspects.count && suspects[next].start < at)
            next++;
        if (state == OUTSIDE_BLOCKS && next == self->suspects.count)
            break;
        span line = state == OUTSIDE_BLOCKS ? suspects[next] : line_at(text, at);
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
