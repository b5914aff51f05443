/* UTF-16 surrogates, the \uXXXX escapes that spell them, and the ends of UTF-8 characters. */
#ifndef RX_SUPPORT_UNICODE_H
#define RX_SUPPORT_UNICODE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { RX_FIRST_SURROGATE = 0xD800, RX_LAST_SURROGATE = 0xDFFF };

static inline bool rx_is_surrogate(uint32_t code)
{
    return code >= RX_FIRST_SURROGATE && code <= RX_LAST_SURROGATE;
}

/* Reads \uXXXX, or two of them that form a surrogate pair, and returns the bytes read: 6, 12, or 0
 * if the text starts with no such escape. Half a pair comes back as it is; see rx_is_surrogate. */
size_t rx_read_utf16_escape(const char *at, const char *end, uint32_t *code);

/* The size of the longest prefix that does not end inside a UTF-8 character. */
size_t rx_whole_characters(const char *text, size_t size);

#endif
