/* Turns any bytes into valid UTF-8 with no control character (C0, DEL or C1) in it, but for the
 * tabs and line ends that some styles keep. */
#ifndef RX_SUPPORT_ESCAPE_H
#define RX_SUPPORT_ESCAPE_H

#include "support/simd/cpu.h"
#include "support/simd/masks.h"
#include "support/text.h"

typedef enum rx_escape_style {
    RX_ESCAPE_JSON,    /* the inside of a JSON string; an invalid byte becomes U+FFFD */
    RX_ESCAPE_TSV,     /* \t, \n, \r, \\ and \xNN, from which the bytes can be had back */
    RX_ESCAPE_QUOTED,  /* the same, and \" */
    RX_ESCAPE_MESSAGE, /* for a terminal: as TSV, but a backslash stays as it is */
    RX_ESCAPE_LINES,   /* the same, and so do tabs and line ends */
    RX_ESCAPE_CSV,     /* the same, and so does any CR; a quote is doubled */
    RX_ESCAPE_EXCERPT  /* for a line with a caret under it: \xNN, but a space for a tab */
} rx_escape_style;

/* The most that one byte can become. */
enum { RX_ESCAPE_GROWTH = 6 };

_Static_assert((int)RX_MASK_BYTES <= (int)RX_TEXT_SLACK, "whole vectors are stored past the end");

/* Each thread that writes has its own. */
typedef struct rx_escaper {
    rx_escape_style style;
    rx_cpu_level cpu;
    size_t replaced; /* how many invalid bytes RX_ESCAPE_JSON has replaced */
} rx_escaper;

/* Returns how many invalid bytes were replaced, and so lost. */
size_t rx_text_append_escaped(rx_text *text, rx_escape_style style, const char *bytes, size_t size);

/* The bytes that some style may change. */
RX_SIMD_INLINE rx_vector rx_may_need_escape(rx_vector bytes)
{
    /* The range wraps round, from DEL through 0xFF to the last C0 control. */
    return rx_vector_in_range(bytes, 0x7F, 0x1F) | rx_vector_equal(bytes, '"') |
           rx_vector_equal(bytes, '\\');
}

/* The slow path of rx_put_escaped, and the better call for a text that is seldom short. */
char *rx_put_escaped_in_general(char *out, rx_escaper *escaper, const char *text, size_t size,
                                const char *readable_end);

/* rx_put_json_ascii of escape_avx512.h, for a caller at a lower level. */
char *rx_put_json_ascii_avx512(char *out, const char **text, const char *end);

/* Needs room for RX_ESCAPE_GROWTH times `size`. It reads whole vectors, past the text but never
 * past `readable_end`, so a plain text of up to `width` bytes is copied without a call. `width` is
 * as for rx_bytes_passing. */
RX_SIMD_INLINE char *rx_put_escaped_by(size_t width, char *out, rx_escaper *escaper,
                                       const char *text, size_t size, const char *readable_end)
{
    if (readable_end - text < (ptrdiff_t)width ||
        rx_mask_first(rx_bytes_passing(text, width, rx_may_need_escape), width) < size)
        return rx_put_escaped_in_general(out, escaper, text, size, readable_end);
    memcpy(out, text, width);
    return out + size;
}

/* The same for texts that mostly fit one vector, as tokens do. */
RX_SIMD_INLINE char *rx_put_escaped(char *out, rx_escaper *escaper, const char *text, size_t size,
                                    const char *readable_end)
{
    return rx_put_escaped_by(RX_VECTOR_BYTES, out, escaper, text, size, readable_end);
}

#endif
