#include "support/encoding.h"

#include "support/array.h"

#include <string.h>
#include <strings.h>

rx_mark rx_find_mark(const void *bytes, size_t size)
{
    static const rx_mark marks[] = {{"UTF-8", "\xef\xbb\xbf", 3},
                                    {"UTF-32LE", "\xff\xfe\0\0", 4},
                                    {"UTF-32BE", "\0\0\xfe\xff", 4},
                                    {"UTF-16LE", "\xff\xfe", 2},
                                    {"UTF-16BE", "\xfe\xff", 2}};
    for (size_t i = 0; i < RX_COUNT_OF(marks); i++)
        if (size >= marks[i].size && memcmp(bytes, marks[i].bytes, marks[i].size) == 0)
            return marks[i];
    return (rx_mark){0};
}

/* Logs and specs in any language hold much ASCII, which in UTF-16 has a NUL on one side, always the
 * same. Bytes that only happen to hold NULs have them on both. */
const char *rx_suspected_utf16(const void *bytes, size_t size)
{
    const unsigned char *at = bytes;
    size_t units = RX_MIN(size / 2, 256);
    size_t nuls[2] = {0};
    for (size_t i = 0; i < 2 * units; i++)
        nuls[i % 2] += at[i] == 0;
    size_t most = RX_MAX(nuls[0], nuls[1]);
    if (most < 3 || most * 3 < units || RX_MIN(nuls[0], nuls[1]) * 8 > most)
        return NULL;
    return nuls[1] > nuls[0] ? "UTF-16LE" : "UTF-16BE";
}

bool rx_names_utf8(const char *encoding)
{
    return strcasecmp(encoding, "UTF-8") == 0 || strcasecmp(encoding, "UTF8") == 0;
}
