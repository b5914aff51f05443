#include "resync.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

enum { LONGEST_CHARACTER = 4, TRIAL_BYTES = 64, ESCAPE = 0x1b };
enum { SINGLE_SHIFT_3 = 0x8f /* leads three bytes in EUC-JP */ };

static bool is_open(iconv_t converter)
{
    return (intptr_t)converter != -1;
}

/* The size of a newline. The first is not measured, since a mark may come before it. */
static size_t unit_size_of(const char *encoding)
{
    iconv_t converter = iconv_open(encoding, "UTF-8");
    if (!is_open(converter))
        return 1;
    size_t size = 0;
    for (int round = 0; round < 2; round++) {
        char newline = '\n';
        char encoded[16];
        char *in = &newline;
        char *out = encoded;
        size_t in_left = 1;
        size_t out_left = sizeof encoded;
        iconv(converter, &in, &in_left, &out, &out_left);
        size = sizeof encoded - out_left;
    }
    iconv_close(converter);
    return size > 0 ? size : 1;
}

/* Converts up to TRIAL_BYTES for nothing but the verdict: 0, EILSEQ, or EINVAL if they end inside
 * a character. */
static int try_converting(iconv_t converter, const unsigned char *bytes, size_t size)
{
    char text[4 * LONGEST_CHARACTER * TRIAL_BYTES];
    char *in = (char *)bytes;
    char *out = text;
    size_t out_left = sizeof text;
    return iconv(converter, &in, &size, &out, &out_left) == (size_t)-1 ? errno : 0;
}

static void learn(struct resync *self)
{
    self->unit_size = unit_size_of(self->encoding);
    self->trial = iconv_open("UTF-8", self->encoding);
    if (!is_open(self->trial))
        return;
    for (unsigned char byte = 0x80; byte != 0; byte++)
        self->has_lead_bytes |= try_converting(self->trial, &byte, 1) == EINVAL;
    if (!self->has_lead_bytes)
        iconv_close(self->trial);
}

static bool may_lead(unsigned char byte)
{
    return byte > 0x80 && byte < 0xff;
}

static bool is_digit(unsigned char byte)
{
    return byte >= '0' && byte <= '9';
}

/* The size that the sequence has by its form. An ASCII byte after a lead byte is left to stand for
 * itself: it may be a quote or a line end. */
static size_t size_by_form(iconv_t converter, const unsigned char *bytes, size_t size)
{
    size_t needed = 1;
    while (needed < size && needed < LONGEST_CHARACTER &&
           try_converting(converter, bytes, needed) == EINVAL)
        needed++;
    if (bytes[0] < 0x80) /* ISO 2022 has pairs of printable bytes */
        return needed == 2 && bytes[0] != ESCAPE && bytes[1] > ' ' && bytes[1] < 0x7f ? 2 : 1;
    if (needed == 4 && is_digit(bytes[1]) && may_lead(bytes[2]) && is_digit(bytes[3]))
        return 4; /* GB 18030 */
    size_t high = 1;
    while (high < needed && bytes[high] >= 0x80)
        high++;
    return high;
}

/* Whether the rest of the line is valid, as far as a trial goes. */
static bool reads_well(const struct resync *self, const unsigned char *bytes, size_t size)
{
    size_t line = 0;
    while (line < size && line < TRIAL_BYTES && bytes[line++] != '\n')
        continue;
    iconv(self->trial, NULL, NULL, NULL, NULL);
    return try_converting(self->trial, bytes, line) != EILSEQ;
}

size_t resync_skip(struct resync *self, iconv_t converter, const char *bytes, size_t size,
                   bool is_all)
{
    const unsigned char *at = (const unsigned char *)bytes;
    if (self->unit_size == 0)
        learn(self);
    if (self->unit_size > 1 || size == 0)
        return self->unit_size;
    size_t skip = size_by_form(converter, at, size);
    if (!self->has_lead_bytes || !may_lead(at[0]))
        return skip;
    /* The answer must not depend on where a read happened to end. */
    if (!is_all && size < LONGEST_CHARACTER + TRIAL_BYTES && !memchr(bytes, '\n', size))
        return 0;
    /* iconv refuses an unassigned row as soon as it sees it, without a look at the bytes after. */
    size_t longest = at[0] == SINGLE_SHIFT_3 && strcasestr(self->encoding, "JP") ? 3 : 2;
    while (skip < longest && skip < size && at[skip] >= 0x80)
        skip++;
    /* Or a byte is missing, and what seems a trail is the next character's lead. */
    bool is_stray = !reads_well(self, at + skip, size - skip) && reads_well(self, at + 1, size - 1);
    return is_stray ? 1 : skip;
}

void resync_close(struct resync *self)
{
    if (self->has_lead_bytes)
        iconv_close(self->trial);
}
