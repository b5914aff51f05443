/* The finders of IPv4 and MAC addresses and of UUIDs. */
#include "commands/redact/addresses.h"

#include "commands/redact/sieve.h"

/* ---- IPv4 ---------------------------------------------------------------------------------- */

enum { OCTETS = 4, MOST_VERSION_DIGITS = 4, LONGEST_BUILD_NUMBER = 5 };

static bool is_octet(span number)
{
    size_t size = span_size(number);
    const char *at = number.start;
    return size < 3 || (size == 3 && (at[0] - '0') * 100 + (at[1] - '0') * 10 + at[2] - '0' <= 255);
}

/* Takes in the number at `at`, forgetting the oldest, and returns its end. */
static const char *slide(span numbers[OCTETS], span run, const char *at)
{
    memmove(numbers, numbers + 1, (OCTETS - 1) * sizeof *numbers);
    numbers[OCTETS - 1] = (span){at, skip(run, at, is_digit)};
    return numbers[OCTETS - 1].end;
}

/* Whether a number that is no octet is rather one with other digits joined to it than part of a
 * version, such as 2019.1.2.3 or 4.0.0.30319. */
static bool has_joined_digits(span number, span quad)
{
    size_t other_digits = span_size(quad) - span_size(number) - (OCTETS - 1);
    return span_size(number) > LONGEST_BUILD_NUMBER ||
           (span_size(number) > 3 && other_digits > MOST_VERSION_DIGITS);
}

/* Such as 2024.03.05.12, or the 09.12.44.120000 of DB2. */
static bool is_date_or_time(const span numbers[OCTETS])
{
    bool is_time = span_size(numbers[OCTETS - 1]) == strlen("120000");
    for (size_t i = 0; i < OCTETS - 1; i++) {
        if (i > 0 && *numbers[i].start == '0' && span_size(numbers[i]) > 1)
            return true;
        is_time &= span_size(numbers[i]) == 2 && *numbers[i].start < (i == 0 ? '3' : '6');
    }
    return is_time;
}

/* Cuts off digits that have run into the address. */
static void trim_joined_digits(span numbers[OCTETS], bool after_letter)
{
    span *first = &numbers[0];
    span *last = &numbers[OCTETS - 1];
    span quad = {first->start, last->end};
    if (is_date_or_time(numbers))
        return;
    if (after_letter || has_joined_digits(*first, quad))
        while (!is_octet(*first))
            first->start++;
    if (has_joined_digits(*last, quad))
        while (!is_octet(*last))
            last->end--;
}

/* Adds every four neighbours that make an address, and returns whether any did. */
static bool add_quads(span text, span run, bool trims, buffer *found)
{
    span window[OCTETS] = {0};
    bool any = false;
    for (const char *at = run.start; at < run.end; at += at < run.end) {
        at = slide(window, run, at);
        if (!window[0].start)
            continue;
        span quad[OCTETS];
        memcpy(quad, window, sizeof quad);
        if (trims)
            trim_joined_digits(quad, is_letter(byte_before(text, quad[0].start)));
        if (is_octet(quad[0]) && is_octet(quad[1]) && is_octet(quad[2]) && is_octet(quad[3])) {
            add_span(found, (span){quad[0].start, quad[3].end});
            any = true;
        }
    }
    return any;
}

ALWAYS_INLINE uint64_t three_dots(const char *window)
{
    uint64_t dots = places_of(window, '.');
    uint64_t two = dots & (dots >> 2 | dots >> 3 | dots >> 4);
    return dots & (two >> 2 | two >> 3 | two >> 4);
}

void find_ipv4(span text, buffer *found)
{
    for (const char *at = text.start; (at = sieve(at, text.end, three_dots)) < text.end;) {
        if (!is_digit(at[1])) {
            at++;
            continue;
        }
        const char *start = skip_back(text, at, is_digit);
        span run = {start < at ? start : at + 1, NULL};
        const char *last_dot = at;
        size_t numbers = start < at;
        for (; byte_at(text, at) == '.' && is_digit(byte_at(text, at + 1)); numbers++) {
            last_dot = at;
            at = skip(text, at + 1, is_digit);
        }
        run.end = at;
        /* tcpdump and netstat write a port as a fifth number. */
        bool may_have_port = numbers == OCTETS + 1 && !is_letter(byte_before(text, run.start));
        if (numbers < OCTETS ||
            (may_have_port && add_quads(text, (span){run.start, last_dot}, false, found)))
            continue;
        if (!add_quads(text, run, false, found))
            add_quads(text, run, true, found);
    }
}

/* ---- MAC addresses and UUIDs --------------------------------------------------------------- */

/* Whether the text at `at` has a shape, in which x stands for a hex digit. */
static bool has_shape(span text, const char *at, const char *shape)
{
    for (; *shape; shape++, at++)
        if (at == text.end || (*shape == 'x' ? !is_hex(*at) : *at != *shape))
            return false;
    return true;
}

/* The same for a shape whose first separator is at `separator`. Returns its span, or an empty one.
 */
static span shape_around(span text, const char *separator, const char *shape)
{
    size_t before = strspn(shape, "x");
    if ((size_t)(separator - text.start) < before || !has_shape(text, separator - before, shape))
        return (span){0};
    return (span){separator - before, separator - before + strlen(shape)};
}

enum { PAIR = 3 /* with its separator */, MAC_BYTES = 6 * PAIR - 1 };

static bool is_digit_or_dash(char byte)
{
    return is_digit(byte) || byte == '-';
}

/* Such as 2024-03-05-09-12-44, of which `pairs` lacks the century. */
static bool is_date(span text, span pairs)
{
    return pairs.start - text.start >= 2 && memcmp(pairs.start - 2, "20", 2) == 0 &&
           skip(pairs, pairs.start, is_digit_or_dash) == pairs.end;
}

/* Takes six pairs or more. Of more, one that is part of a word is left, as in mac:00:... */
static const char *add_pairs(span text, const char *at, buffer *found)
{
    span pairs = shape_around(text, at, *at == ':' ? "xx:xx:xx:xx:xx:xx" : "xx-xx-xx-xx-xx-xx");
    if (!pairs.start)
        return at + 1;
    while (has_shape(text, pairs.end, *at == ':' ? ":xx" : "-xx"))
        pairs.end += PAIR;
    const char *end = pairs.end;
    if (span_size(pairs) > MAC_BYTES && is_word_byte(byte_before(text, pairs.start)))
        pairs.start += PAIR;
    if (span_size(pairs) > MAC_BYTES && is_word_byte(byte_at(text, pairs.end)))
        pairs.end -= PAIR;
    if (!is_date(text, pairs))
        add_span(found, pairs);
    return end;
}

/* Cisco's form. It must stand apart, since many a name and number has three such groups inside. */
static const char *add_dotted(span text, const char *at, buffer *found)
{
    span groups = shape_around(text, at, "xxxx.xxxx.xxxx");
    if (!groups.start || is_hex(byte_before(text, groups.start)) ||
        is_hex(byte_at(text, groups.end)))
        return at + 1;
    add_span(found, groups);
    return at + 1;
}

ALWAYS_INLINE uint64_t mac_separators(const char *window)
{
    uint64_t colons = places_of(window, ':');
    uint64_t dashes = places_of(window, '-');
    uint64_t dots = places_of(window, '.');
    return (colons & colons >> 3 & colons >> 12) | (dashes & dashes >> 3 & dashes >> 12) |
           (dots & dots >> 5 & ~(dots >> 2 | dots >> 3));
}

void find_mac(span text, buffer *found)
{
    for (const char *at = text.start; (at = sieve(at, text.end, mac_separators)) < text.end;)
        at = *at == '.' ? add_dotted(text, at, found) : add_pairs(text, at, found);
}

ALWAYS_INLINE uint64_t uuid_dashes(const char *window)
{
    uint64_t dashes = places_of(window, '-');
    return dashes & dashes >> 5 & dashes >> 15;
}

void find_uuid(span text, buffer *found)
{
    for (const char *at = text.start; (at = sieve(at, text.end, uuid_dashes)) < text.end; at++) {
        span uuid = shape_around(text, at, "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx");
        if (uuid.start)
            add_span(found, uuid);
    }
}

address_finder *finder_of_kind(const char *kind)
{
    static const struct {
        const char *kind;
        address_finder *find;
    } finders[] = {{"IPV4", find_ipv4},
                   {"IPV6", find_ipv6},
                   {"MAC", find_mac},
                   {"EMAIL", find_email},
                   {"UUID", find_uuid}};
    for (size_t i = 0; i < COUNT_OF(finders); i++)
        if (strcmp(finders[i].kind, kind) == 0)
            return finders[i].find;
    return NULL;
}
