/* Finds e-mail addresses, in any script, by working outwards from each @. */
#include <strings.h>
#include <unictype.h>
#include <unistr.h>

#include "logs/redact/addresses.h"

enum {
    LONGEST_QUOTED_NAME = 64,
    LONGEST_LITERAL = 52,          /* [IPv6:...] */
    FIRST_UNSPACED_SCRIPT = 0xE00, /* Thai; the scripts that have no blanks come from here on */
    LATIN_ADDITIONS = 0x1E00,
    PUNCTUATION = 0x2000
};

static bool is_foreign_letter(ucs4_t character)
{
    return uc_is_general_category_withtable(character, UC_CATEGORY_MASK_L | UC_CATEGORY_MASK_M |
                                                           UC_CATEGORY_MASK_Nd) ||
           uc_is_property_join_control(character);
}

/* The size of the letter or digit at `at`, or 0. A byte that is not UTF-8 is taken for a letter of
 * some code page. */
static size_t letter_at(span text, const char *at, ucs4_t *character)
{
    *character = (unsigned char)byte_at(text, at);
    if (*character < 0x80)
        return rx_is_letter((char)*character) || rx_is_digit((char)*character);
    int size = u8_mbtoucr(character, (const uint8_t *)at, (size_t)(text.end - at));
    if (size < 0)
        *character = (unsigned char)*at;
    return size < 0 ? 1 : is_foreign_letter(*character) ? (size_t)size : 0;
}

static size_t letter_before(span text, const char *at)
{
    char byte = byte_before(text, at);
    if ((unsigned char)byte < 0x80)
        return rx_is_letter(byte) || rx_is_digit(byte);
    ucs4_t character;
    const uint8_t *start = u8_prev(&character, (const uint8_t *)at, (const uint8_t *)text.start);
    return !start ? 1 : is_foreign_letter(character) ? (size_t)(at - (const char *)start) : 0;
}

static bool is_unspaced(ucs4_t character)
{
    return character >= FIRST_UNSPACED_SCRIPT &&
           (character < LATIN_ADDITIONS || character >= PUNCTUATION);
}

static bool is_dash(int byte)
{
    return byte == '-';
}

/* After the first label, an underscore or a turn from ASCII to Chinese begins the next word. */
static const char *label_end(span text, const char *start, bool is_first)
{
    ucs4_t character;
    bool is_ascii = true;
    for (const char *at = start;;) {
        size_t size = letter_at(text, at, &character);
        if (character == '-' || (character == '_' && is_first))
            size = 1;
        if (size == 0 || (!is_first && is_ascii && at - start >= 2 && is_unspaced(character)))
            return at;
        is_ascii &= character < 0x80;
        at += size;
    }
}

static bool is_literal_byte(int byte)
{
    return rx_is_word(byte) || byte == '.' || byte == ':';
}

/* The last part of a systemd unit such as getty@tty1.service, or of an image such as a@2x.png. */
static bool ends_other_name(span label)
{
    static const char *const endings[] = {"automount", "device", "gif",    "jpg",     "mount",
                                          "path",      "png",    "scope",  "service", "slice",
                                          "socket",    "swap",   "target", "timer",   "webp"};
    for (size_t i = 0; i < RX_COUNT_OF(endings); i++)
        if (byte_at(label, label.start) == endings[i][0] &&
            span_size(label) == strlen(endings[i]) && starts_with(label, endings[i]))
            return true;
    return false;
}

/* How many numbers with dots between them start a domain, after a version's v if it has one. */
static size_t count_numbers(span text, const char **at)
{
    size_t count = 0;
    for (const char *next = *at + (byte_at(text, *at) == 'v'); rx_is_digit(byte_at(text, next));) {
        *at = skip(text, next, rx_is_digit);
        count++;
        if (byte_at(text, *at) != '.')
            break;
        next = *at + 1;
    }
    return count;
}

/* The end of a domain of two labels or more, or of an IP address; else NULL. A version, as in
 * pad@1.3.0-rc.x, is no domain. */
static const char *domain_end(span text, const char *at)
{
    if (byte_at(text, at) == '[') {
        const char *end = skip(text, at + 1, is_literal_byte);
        bool is_address = rx_is_digit(byte_at(text, at + 1))
                              ? memchr(at, '.', (size_t)(end - at)) != NULL
                              : end - at > 6 && memcmp(at, "[IPv6:", 6) == 0;
        return is_address && end - at <= LONGEST_LITERAL && byte_at(text, end) == ']' ? end + 1
                                                                                      : NULL;
    }
    const char *after_numbers = at;
    size_t numbers = count_numbers(text, &after_numbers);
    if (numbers == 3)
        return NULL;
    const char *end = numbers == 4 ? after_numbers : NULL;
    span last = {0};
    const char *label = label_end(text, at, true);
    while (label > at && byte_at(text, label) == '.') {
        at = label + 1;
        label = label_end(text, at, false);
        span trimmed = {at, skip_back((span){at, label}, label, is_dash)};
        bool is_wildcard = numbers > 0 && span_size(trimmed) == 1; /* as in pad@1.x */
        if (trimmed.end > at && !rx_is_digit(*at) && !is_wildcard) {
            last = trimmed;
            end = trimmed.end;
        }
    }
    return ends_other_name(last) ? NULL : end;
}

/* A name may hold = & / # and more, but in a log these mostly part it from what comes before. */
static bool is_name_mark(int byte)
{
    return byte != '\0' && strchr(".+-%'!$*~", byte);
}

/* The start of a name such as "kim lee" that ends `text`, or its end if there is none. Its quotes
 * must be written alike, or one of them would be that of a string around it. */
static const char *quoted_name_start(span text)
{
    const char *closing = text.end - 1;
    size_t escaped = byte_before(text, closing) == '\\';
    const char *at = closing - escaped;
    if (!rx_is_word(byte_before(text, at)))
        return text.end;
    while (at > text.start && at[-1] != '"' && at[-1] != '\n' && closing - at < LONGEST_QUOTED_NAME)
        at--;
    bool opens = byte_before(text, at) == '"' && rx_is_word(*at) &&
                 (byte_before(text, at - 1) == '\\') == escaped;
    return opens ? at - 1 - escaped : text.end;
}

/* The start of the name that ends `text`. In an address that an apostrophe follows, the first
 * apostrophe is the quote that opens it, as in Python's b'kim@example.org'. */
static const char *name_start(span text, bool is_quoted)
{
    const char *at = text.end;
    for (size_t size = 1; size > 0; at -= size) {
        char byte = byte_before(text, at);
        size = byte == '_' || is_name_mark(byte) ? 1 : letter_before(text, at);
        if (byte == '.' && byte_before(text, at - 1) == '.')
            size = at == text.end || at[0] == '.' || byte_before(text, at - 2) != '.';
    }
    const char *quote = is_quoted ? memchr(at, '\'', (size_t)(text.end - at)) : NULL;
    return skip(text, quote ? quote : at, is_name_mark);
}

static bool is_in_tagged_name(int byte)
{
    return rx_is_word(byte) || byte == '=' || byte == '.' || byte == '+' || byte == '-';
}

/* An = before a name mostly ends a key, as in to=kim@example.org. But mailing lists and forwarders
 * put one address into the name of another, as in bounce+kim=example.org@lists.example.com or
 * SRS0=x1=AB=example.org=kim@example.com. Returns the start of such a name, or else `name`. */
static const char *tagged_name_start(span text, const char *name)
{
    static const char *const tags[] = {"srs0=", "srs1=", "prvs=", "msprvs1=", "btv1="};
    static const char *const list_words[] = {"+", "-return-", "-bounce"};
    span run = {skip_back(text, name, is_in_tagged_name), name};
    if (byte_before(text, run.start) == '<' && run.start < name && rx_is_word(*run.start))
        return run.start;
    for (const char *part = run.start, *sign; (sign = memchr(part, '=', (size_t)(name - part)));
         part = sign + 1) {
        size_t size = (size_t)(sign - part);
        for (size_t i = 0; i < RX_COUNT_OF(tags); i++)
            if (size + 1 == strlen(tags[i]) && strncasecmp(part, tags[i], size) == 0)
                return part;
        for (size_t i = 0; i < RX_COUNT_OF(list_words); i++)
            if (size > 0 && memmem(part + 1, size - 1, list_words[i], strlen(list_words[i])))
                return part;
        if (starts_with((span){part, sign}, "bounce-") ||
            starts_with((span){part, sign}, "bounces-"))
            return part;
    }
    return name;
}

void rx_find_email(const sieves *next, span text, span_list *found)
{
    (void)next;              /* memchr finds the @ */
    const char *done = NULL; /* the end of the last address */
    for (const char *at = text.start; (at = memchr(at, '@', (size_t)(text.end - at))); at++) {
        const char *end = domain_end(text, at + 1);
        if (!end)
            continue;
        span before = {done ? done : text.start, at};
        const char *start = byte_before(before, at) == '"'
                                ? quoted_name_start(before)
                                : name_start(before, byte_at(text, end) == '\'');
        if (start < at && byte_before(before, start) == '=')
            start = tagged_name_start(before, start);
        if (at == done) /* the last one's domain was this one's name */
            start = at - 1;
        if (start < at) {
            add_span(found, (span){start, end});
            done = end;
        }
    }
}
