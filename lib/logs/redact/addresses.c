/* The finders of IPv4 and MAC addresses and of UUIDs. */
#include "logs/redact/addresses.h"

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
    numbers[OCTETS - 1] = (span){at, skip(run, at, rx_is_digit)};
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
static bool add_quads(span text, span run, bool trims, span_list *found)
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
            trim_joined_digits(quad, rx_is_letter(byte_before(text, quad[0].start)));
        if (is_octet(quad[0]) && is_octet(quad[1]) && is_octet(quad[2]) && is_octet(quad[3])) {
            add_span(found, (span){quad[0].start, quad[3].end});
            any = true;
        }
    }
    return any;
}

/* The numbers that are joined by the separator at `at`, of which a digit follows. */
typedef struct number_run {
    span text;
    const char *last_separator;
    size_t count;
    bool are_octets;
} number_run;

static number_run numbers_around(span text, const char *at)
{
    const char separator = *at;
    const char *start = skip_back(text, at, rx_is_digit);
    number_run run = {
        {start < at ? start : at + 1, NULL}, at, start < at, is_octet((span){start, at})};
    for (; byte_at(text, at) == separator && rx_is_digit(byte_at(text, at + 1)); run.count++) {
        run.last_separator = at;
        at = skip(text, at + 1, rx_is_digit);
        run.are_octets &= is_octet((span){run.last_separator + 1, at});
    }
    run.text.end = at;
    return run;
}

static void add_dotted_quads(span text, number_run run, span_list *found)
{
    /* tcpdump and netstat write a port as a fifth number. */
    bool may_have_port =
        run.count == OCTETS + 1 && !rx_is_letter(byte_before(text, run.text.start));
    if (may_have_port && add_quads(text, (span){run.text.start, run.last_separator}, false, found))
        return;
    if (!add_quads(text, run.text, false, found))
        add_quads(text, run.text, true, found);
}

/* Dashes also join the parts of dates, versions and MAC addresses. So four such numbers count only
 * in a host's name, as in ip-10-0-2-7 or 192-0-2-7.example.net, or if one has three digits. */
static void add_dashed_quads(span text, number_run run, span_list *found)
{
    const char *start = run.text.start;
    if (run.count > OCTETS && rx_is_letter(byte_before(text, start))) { /* the 2 of ec2 */
        run.text.start = skip(text, start, rx_is_digit) + 1;
        run.count--;
    }
    bool has_hundreds = false;
    for (const char *at = run.text.start; at < run.text.end; at++) {
        const char *number = at;
        at = skip(text, at, rx_is_digit);
        bool is_year = at - number == 4 && number == run.text.start && at[-4] <= '2';
        if (is_year || (at - number == 2 && *number == '0'))
            return;
        has_hundreds |= at - number == 3;
    }
    const char *end = run.text.end;
    bool follows_name =
        rx_is_word(byte_before(text, start)) || (start > text.start && strchr("-.", start[-1]) &&
                                                 rx_is_letter(byte_before(text, start - 1)));
    bool leads_name =
        byte_at(text, end) && strchr("-.", *end) && rx_is_letter(byte_at(text, end + 1));
    if (has_hundreds || ((follows_name || leads_name) && run.count <= OCTETS + 1))
        add_quads(text, run.text, false, found);
}

void rx_find_ipv4(const sieves *next, span text, span_list *found)
{
    for (const char *at = text.start; (at = next->quad_separator(at, text.end)) < text.end;) {
        number_run run = numbers_around(text, at);
        if (run.count == OCTETS && run.are_octets && *at == '.') /* by far the most usual */
            add_span(found, run.text);
        else if (run.count >= OCTETS)
            (*at == '.' ? add_dotted_quads : add_dashed_quads)(text, run, found);
        at = run.text.end;
    }
}

/* ---- MAC addresses and UUIDs --------------------------------------------------------------- */

/* Whether the text at `at` has a shape, in which x stands for a hex digit. */
__attribute__((always_inline)) static inline bool has_shape(span text, const char *at,
                                                            const char *shape)
{
    size_t size = strlen(shape);
    if ((size_t)(text.end - at) < size)
        return false;
    /* With no branch for each byte, since hex digits and letters come in no order. */
    bool fits = true;
    for (size_t i = 0; i < size; i++) {
        bool is_hex = ((uint8_t)(at[i] - '0') < 10) | ((uint8_t)((at[i] | 0x20) - 'a') < 6);
        fits &= ((shape[i] == 'x') & is_hex) | ((shape[i] != 'x') & (at[i] == shape[i]));
    }
    return fits;
}

/* The same for a shape whose first separator is at `separator`. Returns its span, or an empty one.
 */
__attribute__((always_inline)) static inline span shape_around(span text, const char *separator,
                                                               const char *shape)
{
    size_t before = strspn(shape, "x");
    if ((size_t)(separator - text.start) < before || !has_shape(text, separator - before, shape))
        return (span){0};
    return (span){separator - before, separator - before + strlen(shape)};
}

enum { PAIR = 3 /* with its separator */, MAC_BYTES = 6 * PAIR - 1 };

static bool is_digit_or_dash(int byte)
{
    return rx_is_digit(byte) || byte == '-';
}

/* Such as 2024-03-05-09-12-44, of which `pairs` lacks the century. */
static bool is_date(span text, span pairs)
{
    return pairs.start - text.start >= 2 && memcmp(pairs.start - 2, "20", 2) == 0 &&
           skip(pairs, pairs.start, is_digit_or_dash) == pairs.end;
}

/* The end of a group of one or two hex digits, or NULL. */
static const char *end_of_short_group(span text, const char *at)
{
    const char *end = skip((span){at, RX_MIN(text.end, at + PAIR)}, at, rx_is_hex_digit);
    return end > at && end - at < PAIR ? end : NULL;
}

/* BSD and macOS leave out leading zeros, as in 0:0:5e:0:53:1. It must be just six groups, or it
 * could be part of an IPv6 address. */
static const char *add_short_groups(span text, const char *at, span_list *found)
{
    span groups = {at, at};
    while (at - groups.start < 2 && rx_is_hex_digit(byte_before(text, groups.start)))
        groups.start--;
    for (int i = 0; i < 5 && groups.end; i++)
        groups.end =
            byte_at(text, groups.end) == ':' ? end_of_short_group(text, groups.end + 1) : NULL;
    if (!groups.end || groups.start == at || rx_is_alphanumeric(byte_before(text, groups.start)))
        return at + 1;
    int before = byte_before(text, groups.start) == ':' ? byte_before(text, groups.start - 1) : 0;
    int after = byte_at(text, groups.end) == ':' ? byte_at(text, groups.end + 1) : 0;
    if (before == ':' || rx_is_digit(before) || after == ':' || rx_is_hex_digit(after))
        return at + 1;
    add_span(found, groups);
    return groups.end;
}

/* Takes six pairs or more. Of more, one that is part of a word is left, as in mac:00:... */
static const char *add_pairs(span text, const char *at, span_list *found)
{
    span pairs = *at == ':' ? shape_around(text, at, "xx:xx:xx:xx:xx:xx")
                            : shape_around(text, at, "xx-xx-xx-xx-xx-xx");
    if (!pairs.start)
        return *at == ':' ? add_short_groups(text, at, found) : at + 1;
    while (has_shape(text, pairs.end, *at == ':' ? ":xx" : "-xx"))
        pairs.end += PAIR;
    const char *end = pairs.end;
    if (span_size(pairs) > MAC_BYTES && rx_is_word(byte_before(text, pairs.start)))
        pairs.start += PAIR;
    if (span_size(pairs) > MAC_BYTES && rx_is_word(byte_at(text, pairs.end)))
        pairs.end -= PAIR;
    if (!is_date(text, pairs))
        add_span(found, pairs);
    return end;
}

/* Cisco's form. It must stand apart, since many a name and number has three such groups inside. */
static const char *add_dotted(span text, const char *at, span_list *found)
{
    span groups = shape_around(text, at, "xxxx.xxxx.xxxx");
    if (groups.start && !rx_is_hex_digit(byte_before(text, groups.start)) &&
        !rx_is_hex_digit(byte_at(text, groups.end)))
        add_span(found, groups);
    return at + 1;
}

void rx_find_mac(const sieves *next, span text, span_list *found)
{
    for (const char *at = text.start; (at = next->mac_separator(at, text.end)) < text.end;)
        at = *at == '.' ? add_dotted(text, at, found) : add_pairs(text, at, found);
}

void rx_find_uuid(const sieves *next, span text, span_list *found)
{
    for (const char *at = text.start; (at = next->uuid_dash(at, text.end)) < text.end; at++) {
        span uuid = shape_around(text, at, "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx");
        if (uuid.start)
            add_span(found, uuid);
    }
}
