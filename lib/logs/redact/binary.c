/* Compressed and binary data is full of control characters, of many values. Text has few, or many
 * of one value: a hole of NULs, or a separator such as ^A. */
#include "logs/redact/binary.h"

enum {
    MANY_VALUES = 4,
    BYTES_PER_CONTROL = 64, /* at most; in compressed data, about 11 */
    LEAST_WIDE_CHARACTERS = 4,
    BYTES_PER_WIDE_CHARACTER = 5 /* at most, in UTF-16 and UTF-32 */
};

/* An archive may have been appended to a line that had no end. */
static bool holds_archive(span line)
{
    /* gzip, zstd, xz, lz4, zip, and a block of bzip2 */
    static const char *const magics[] = {"\x1f\x8b\x08",     "\x28\xb5\x2f\xfd", "\3757zXZ",
                                         "\x04\x22\x4d\x18", "PK\3\4",           "1AY&SY"};
    for (size_t i = 0; i < RX_COUNT_OF(magics); i++)
        if (memmem(line.start, span_size(line), magics[i], strlen(magics[i])))
            return true;
    return false;
}

static bool is_binary(const sieves *next, span line)
{
    uint32_t values = 0;
    size_t runs = 0;
    size_t runs_of_nuls = 0;
    for (const char *at = line.start; (at = next->odd_control(at, line.end)) < line.end;) {
        char value = *at;
        values |= UINT32_C(1) << value;
        runs++;
        runs_of_nuls += value == '\0';
        while (at < line.end && *at == value)
            at++;
    }
    size_t size = span_size(line);
    return (__builtin_popcount(values) >= MANY_VALUES && runs * BYTES_PER_CONTROL >= size) ||
           (runs_of_nuls >= LEAST_WIDE_CHARACTERS &&
            runs_of_nuls * BYTES_PER_WIDE_CHARACTER >= size) ||
           holds_archive(line);
}

bool rx_find_binary_lines(const sieves *next, span text, findings *found)
{
    bool is_first = false;
    for (const char *at = text.start; (at = next->odd_control(at, text.end)) < text.end;) {
        span line = line_at(text, at);
        if (is_binary(next, line)) {
            rx_findings_add(found, BINARY_LINES, line, line);
            is_first |= line.start == text.start;
        }
        at = line.end;
    }
    return is_first;
}
