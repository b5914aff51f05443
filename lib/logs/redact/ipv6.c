/* Finds IPv6 addresses.
 *
 * Their grammar also fits pieces of words, as the d::a of std::abs and the ce of
 * source:2001:db8::7. So a group that is joined to a word counts for less than one that stands
 * apart. */
#include <strings.h>

#include "logs/redact/addresses.h"
enum { GROUPS = 8, GROUP_DIGITS = 4 };

/* An address that could be read at some place. It is empty if none could. */
typedef struct reading {
    span text;
    unsigned groups;
} reading;

/* The end of the group at `at`, which is cut short if it has too many digits. */
static const char *group_end(span text, const char *at)
{
    return skip((span){at, text.end - at > GROUP_DIGITS ? at + GROUP_DIGITS : text.end}, at,
                rx_is_hex_digit);
}

/* The end of four numbers with dots between them, or NULL. */
static const char *quad_end(span text, const char *at)
{
    for (unsigned number = 0; number < 4; number++) {
        if (number > 0 && byte_at(text, at++) != '.')
            return NULL;
        const char *end = skip((span){at, group_end(text, at)}, at, rx_is_digit);
        if (end == at || end - at > 3)
            return NULL;
        at = end;
    }
    return at;
}

static bool is_gap(span text, const char *at)
{
    return byte_at(text, at) == ':' && byte_at(text, at + 1) == ':';
}

/* The longest address from `start`. Five digits after a whole one are its port. */
static reading read_address(span text, const char *start)
{
    reading best = {{start, start}, 0};
    bool has_gap = is_gap(text, start);
    const char *at = has_gap ? start + 2 : start;
    for (unsigned groups = 0; groups + has_gap < GROUPS;) {
        const char *end = quad_end(text, at);
        if (end && (has_gap ? groups + 2 < GROUPS : groups + 2 == GROUPS))
            return (reading){{start, end}, groups + 2};
        end = group_end(text, at);
        bool is_port =
            skip((span){at, end}, at, rx_is_digit) == end && rx_is_digit(byte_at(text, end));
        if (end == at || (is_port && best.groups > 0 && best.text.end == at - 1))
            break;
        if (++groups == GROUPS || has_gap)
            best = (reading){{start, end}, groups};
        if (!has_gap && groups < GROUPS && is_gap(text, end)) {
            has_gap = true;
            best = (reading){{start, ++end + 1}, groups};
        } else if (byte_at(text, end) != ':') {
            break;
        }
        at = end + 1;
    }
    return best;
}

/* Whether it starts as the addresses in use do: 2001, 2a02, fd00, fe80, ff02, 64:ff9b. */
static bool has_usual_prefix(span address)
{
    const char *at = address.start;
    if (group_end(address, at) != at + GROUP_DIGITS)
        return span_size(address) > strlen("64:ff9b") && strncasecmp(at, "64:ff9b", 7) == 0;
    char second = (char)(at[1] | 0x20);
    return *at == '2' || *at == '3' ||
           ((*at | 0x20) == 'f' && second >= 'c' && (second != 'f' || at[2] == '0'));
}

static bool has_digit(span text)
{
    for (const char *at = text.start; at < text.end; at++)
        if (rx_is_digit(*at))
            return true;
    return false;
}

static bool starts_in_word(span text, span address)
{
    return rx_is_word(byte_before(text, address.start));
}

static bool is_believable(span text, reading address)
{
    span apart = address.text;
    if (starts_in_word(text, apart))
        apart.start = skip(apart, apart.start, rx_is_hex_digit);
    if (rx_is_word(byte_at(text, apart.end)))
        apart.end = skip_back(apart, apart.end, rx_is_hex_digit);
    bool is_joined =
        starts_in_word(text, address.text) || rx_is_word(byte_at(text, address.text.end));
    return address.groups > 0 &&
           (!is_joined || has_digit(apart) || address.groups > 2 || has_usual_prefix(address.text));
}

/* Whether the first group is only the end of a label, and the address is whole without it. */
static bool starts_with_label(span text, span address)
{
    const char *colon = group_end(text, address.start);
    if (!starts_in_word(text, address) || has_usual_prefix(address) || colon == address.start ||
        (is_gap(text, colon) && !is_gap(text, colon + 1)))
        return false;
    span rest = read_address(text, colon + 1).text;
    bool is_letters =
        colon - address.start < GROUP_DIGITS && !has_digit((span){address.start, colon});
    return rest.end > address.end ||
           (rest.end == address.end && (is_letters || has_usual_prefix(rest)));
}

static bool is_run_byte(int byte)
{
    return rx_is_hex_digit(byte) || byte == ':';
}

/* Where more groups follow an address and are no port, it may truly begin at a later group. */
static const char *widest_end(span text, span address, const char *run_end)
{
    const char *end = address.end;
    for (const char *at = address.start; at < end && end < run_end; at++) {
        if (*end == ':' &&
            skip((span){end, group_end(text, end + 1)}, end + 1, rx_is_digit) + 1 >= run_end)
            break;
        const char *later = *at == ':' ? read_address(text, at + 1).text.end : end;
        end = later > end ? later : end;
    }
    return end;
}

/* Searches a run of hex digits and colons, and returns where to go on. */
static const char *search_run(span text, span run, span_list *found)
{
    const char *at = run.start;
    while (at < run.end) {
        reading address = read_address(text, at);
        if (is_believable(text, address) && !starts_with_label(text, address.text)) {
            at = address.text.end = widest_end(text, address.text, run.end);
            add_span(found, address.text);
        } else {
            at++;
        }
    }
    return at;
}

static bool has_enough_colons(span run)
{
    unsigned count = 0;
    for (const char *at = run.start; at < run.end; at++)
        count += *at != ':' ? 0 : is_gap(run, at) ? GROUPS : 1;
    return count >= GROUPS - 2;
}

void rx_find_ipv6(const sieves *next, span text, span_list *found)
{
    const char *done = text.start;
    for (const char *at = done; (at = next->ipv6_colon(at, text.end)) < text.end; at = done) {
        span run = {skip_back((span){done, at}, at, is_run_byte), skip(text, at, is_run_byte)};
        done = has_enough_colons(run) ? search_run(text, run, found) : run.end;
    }
}
