#include "logs/redact/key_tails.h"

enum { LONGEST_KEY = 32 << 10 /* with a log's header on each line */ };

static bool is_base64(int byte)
{
    return rx_is_alphanumeric(byte) || byte == '+' || byte == '/' || byte == '=';
}

static bool is_not_capital(int byte)
{
    return byte < 'G' || byte > 'Z'; /* the others may be digits of a checksum */
}

/* PEM and PGP fill lines of 64 characters, OpenSSH of 70, and MIME's encoders of 76. A diff puts a
 * plus sign before them. */
static bool has_full_row(span line)
{
    enum { SHORTEST_ROW = 64, LONGEST_ROW = 77 };
    for (const char *at = line.start; line.end - at >= SHORTEST_ROW;) {
        const char *probe = at + SHORTEST_ROW - 1;
        span run = {skip_back(line, probe, is_base64), skip(line, probe, is_base64)};
        at = run.end + (run.end < line.end);
        size_t size = span_size(run);
        if (size >= SHORTEST_ROW && size <= LONGEST_ROW &&
            skip(run, run.start, is_not_capital) < run.end)
            return true;
    }
    return false;
}

static bool is_only_base64(span line)
{
    const char *start = skip(line, line.start, rx_is_blank);
    const char *end = skip(line, start, is_base64);
    return end > start && skip(line, end, rx_is_space) == line.end;
}

/* Goes back from the end of the text over full rows. Up to two other lines may come after each: a
 * short last row and PGP's checksum, or other messages. Returns the end if there is no row. */
static const char *first_row(span text)
{
    const char *first = text.end;
    int others = 0;
    for (const char *at = text.end; at > text.start && others <= 2;) {
        span line = line_at(text, at - 1);
        if (text.end - line.start > LONGEST_KEY || memmem(line.start, span_size(line), "----", 4))
            break;
        others = has_full_row(line) ? 0 : others + 1;
        at = line.start;
        first = others == 0 ? at : first;
    }
    return first;
}

/* A key that was cut may begin with a part of a row, or have no more than its last. */
static const char *with_short_row(span text, const char *first)
{
    span line = first > text.start ? line_at(text, first - 1) : (span){0};
    return line.start && is_only_base64(line) ? line.start : first;
}

const char *rx_possible_key_tail(span text)
{
    enum { LONGEST_WORD = 16 }; /* an ordinary word alone in its line must not have to wait */
    const char *first = first_row(text);
    span tail = {with_short_row(text, first), text.end};
    bool is_word =
        span_size(tail) <= LONGEST_WORD || skip(tail, tail.start, is_not_capital) == tail.end;
    return first == text.end && is_word ? text.end : tail.start;
}

/* The next line that ends a private key and does not also begin it, or an empty span. */
static span next_key_end(span text)
{
    static const char label[] = "PRIVATE KEY";
    for (const char *at; (at = memmem(text.start, span_size(text), label, strlen(label)));) {
        span line = line_at(text, at);
        if (memmem(line.start, (size_t)(at - line.start), "END ", strlen("END ")) &&
            !memmem(line.start, (size_t)(at - line.start), "BEGIN ", strlen("BEGIN ")))
            return line;
        text.start = line.end;
    }
    return (span){0};
}

bool rx_has_key_end(span text)
{
    return next_key_end(text).start != NULL;
}

void rx_find_key_tails(secret_finder *finder, span text, findings *found)
{
    for (span last; (last = next_key_end(text)).start; text.start = last.end) {
        const char *first = with_short_row(text, first_row((span){text.start, last.start}));
        rx_find_rest_of_key(finder, (span){first, last.end}, found);
    }
}
