#include "signature.h"

#define MAGIC(text) .magic = (text), .size = sizeof(text) - 1

/* The first that matches wins. '?' stands for any byte. */
static const struct signature signatures[] = {
    {CONTENT_MARKED_UTF8, .name = "UTF-8", MAGIC("\xef\xbb\xbf")},
    {CONTENT_MARKED_WIDE, .name = "UTF-32LE", MAGIC("\xff\xfe\0\0")},
    {CONTENT_MARKED_WIDE, .name = "UTF-32BE", MAGIC("\0\0\xfe\xff")},
    {CONTENT_MARKED_WIDE, .name = "UTF-16LE", MAGIC("\xff\xfe")},
    {CONTENT_MARKED_WIDE, .name = "UTF-16BE", MAGIC("\xfe\xff")},
    {CONTENT_GZIP, .name = "gzip", MAGIC("\x1f\x8b")},
    {CONTENT_ZSTD, .name = "zstd", MAGIC("\x28\xb5\x2f\xfd")},
    {CONTENT_ZSTD, .name = "zstd", MAGIC("\x50\x2a\x4d\x18"),
     .free_bits = 0x0f}, /* a skippable frame */
    {CONTENT_OTHER_ARCHIVE, .name = "xz", MAGIC("\xfd\x37zXZ\0")},
    {CONTENT_OTHER_ARCHIVE, .name = "lzma", MAGIC("\x5d\0\0??\xff\xff\xff\xff")},
    {CONTENT_OTHER_ARCHIVE, .name = "bzip2", MAGIC("BZh?1AY&SY")},
    {CONTENT_OTHER_ARCHIVE, .name = "bzip2", MAGIC("BZh?\x17rE8P\x90")}, /* of nothing */
    {CONTENT_OTHER_ARCHIVE, .name = "lz4", MAGIC("\x04\x22\x4d\x18")},
    {CONTENT_OTHER_ARCHIVE, .name = "lz4", MAGIC("\x02\x21\x4c\x18")},
    {CONTENT_OTHER_ARCHIVE, .name = "lzip", MAGIC("LZIP\x01")},
    {CONTENT_OTHER_ARCHIVE, .name = "lzop", MAGIC("\x89LZO\0")},
    {CONTENT_OTHER_ARCHIVE, .name = "compress (.Z)", MAGIC("\x1f\x9d")},
    {CONTENT_OTHER_ARCHIVE, .name = "snappy", MAGIC("\xff\x06\0\0sNaPpY")},
    {CONTENT_OTHER_ARCHIVE, .name = "zip", MAGIC("PK\x03\x04")},
    {CONTENT_OTHER_ARCHIVE, .name = "7z", MAGIC("7z\xbc\xaf\x27\x1c")},
    {CONTENT_OTHER_ARCHIVE, .name = "rar", MAGIC("Rar!\x1a\x07")},
};

enum { SIGNATURE_COUNT = sizeof signatures / sizeof *signatures };

static bool agrees(const struct signature *signature, const unsigned char *head, size_t size)
{
    for (size_t i = 0; i < size && i < signature->size; i++) {
        unsigned byte = i == 0 ? head[i] & ~signature->free_bits : head[i];
        if (signature->magic[i] != '?' && (unsigned char)signature->magic[i] != byte)
            return false;
    }
    return true;
}

bool signature_is_open(const unsigned char *head, size_t size)
{
    for (size_t i = 0; i < SIGNATURE_COUNT; i++)
        if (size < signatures[i].size && agrees(&signatures[i], head, size))
            return true;
    return false;
}

static bool is_ascii_text(unsigned char byte)
{
    return (byte >= ' ' && byte <= '~') || byte == '\t' || byte == '\n' || byte == '\r';
}

/* Logs in any language hold much ASCII, which in UTF-16 has a NUL on one side, always the same.
 * `low` is the side of the other byte. Bytes that only happen to hold NULs have them on both. */
static bool looks_like_utf16(const unsigned char *head, size_t size, size_t low)
{
    size_t units = (size < SIGNATURE_HEAD_BYTES ? size : SIGNATURE_HEAD_BYTES) / 2;
    size_t ascii = 0;
    size_t contrary = 0;
    for (size_t i = 0; i < units; i++) {
        const unsigned char *unit = head + 2 * i;
        ascii += unit[1 - low] == 0 && is_ascii_text(unit[low]);
        contrary += unit[low] == 0;
    }
    return ascii >= 3 && ascii * 3 >= units && contrary * 8 <= ascii;
}

struct signature signature_of(const unsigned char *head, size_t size)
{
    for (size_t i = 0; i < SIGNATURE_COUNT; i++)
        if (size >= signatures[i].size && agrees(&signatures[i], head, size))
            return signatures[i];
    if (looks_like_utf16(head, size, 0))
        return (struct signature){.content = CONTENT_UNMARKED_WIDE, .name = "UTF-16LE"};
    if (looks_like_utf16(head, size, 1))
        return (struct signature){.content = CONTENT_UNMARKED_WIDE, .name = "UTF-16BE"};
    return (struct signature){.content = CONTENT_PLAIN};
}
