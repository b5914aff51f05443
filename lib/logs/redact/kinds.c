#include "logs/redact/kinds.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <unicase.h>
#include <unistr.h>

#include "relex/logs.h"

static void spell_in_lower_case(span value, rx_text *spelling)
{
    const uint8_t *text = (const uint8_t *)value.start;
    if (u8_check(text, span_size(value))) {
        rx_text_append(spelling, text, span_size(value));
        return;
    }
    size_t size = 0;
    uint8_t *lower = u8_tolower(text, span_size(value), NULL, UNINORM_NFC, NULL, &size);
    spelling->failed |= !lower;
    if (lower)
        rx_text_append(spelling, lower, size);
    free(lower);
}

/* With dots, and without leading zeros. */
static void spell_ipv4(span value, rx_text *spelling)
{
    bool is_leading = true;
    for (const char *at = value.start; at < value.end; at++) {
        if (is_leading && *at == '0' && rx_is_digit(byte_at(value, at + 1)))
            continue;
        is_leading = !rx_is_digit(*at);
        rx_text_append(spelling, *at == '-' ? "." : at, 1);
    }
}

/* As RFC 5952 has it, but a mapped IPv4 address as that address. */
static void spell_ipv6(span value, rx_text *spelling)
{
    char text[INET6_ADDRSTRLEN] = {0};
    struct in6_addr address;
    memcpy(text, value.start, RX_MIN(span_size(value), sizeof text - 1));
    if (span_size(value) >= sizeof text || inet_pton(AF_INET6, text, &address) != 1)
        spell_in_lower_case(value, spelling);
    else if (IN6_IS_ADDR_V4MAPPED(&address))
        rx_text_append_string(spelling,
                              inet_ntop(AF_INET, &address.s6_addr[12], text, sizeof text));
    else
        rx_text_append_string(spelling, inet_ntop(AF_INET6, &address, text, sizeof text));
}

/* In lower case, with a colon between pairs. */
static void spell_mac(span value, rx_text *spelling)
{
    size_t digits = 0;
    for (const char *at = value.start; at < value.end; at++) {
        if (!rx_is_alphanumeric(*at))
            continue;
        if (digits > 0 && digits % 2 == 0)
            rx_text_append(spelling, ":", 1);
        if (digits % 2 == 0 && (at + 1 == value.end || at[1] == ':')) {
            rx_text_append(spelling, "0", 1);
            digits++;
        }
        rx_text_append(spelling, &(char){(char)rx_to_lower(*at)}, 1);
        digits++;
    }
}

static void spell_digits(span value, rx_text *spelling)
{
    for (const char *at = value.start; at < value.end; at++)
        if (rx_is_digit(*at))
            rx_text_append(spelling, at, 1);
}

static const builtin_kind kinds[] = {
    {"IPV4", rx_find_ipv4, spell_ipv4},
    {"IPV6", rx_find_ipv6, spell_ipv6},
    {"MAC", rx_find_mac, spell_mac},
    {"EMAIL", rx_find_email, spell_in_lower_case},
    {"UUID", rx_find_uuid, spell_in_lower_case},
    {"SECRET", NULL, NULL},
    {"CARD", NULL, spell_digits},
};

const char *relex_redact_builtin_kind(size_t index)
{
    return index < RX_COUNT_OF(kinds) ? kinds[index].name : NULL;
}

const builtin_kind *rx_builtin_kind(const char *name)
{
    for (size_t i = 0; i < RX_COUNT_OF(kinds); i++)
        if (strcmp(kinds[i].name, name) == 0)
            return &kinds[i];
    return NULL;
}
