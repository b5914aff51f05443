#include "input/follow/names.h"

#include "buffer.h"

#include <ctype.h>
#include <stdlib.h>

enum { DATE_DIGITS = 6 /* a stamp with fewer is a count */ };

/* What rotation has put into a name, such as ".1" or "-2024-03-05". */
struct stamp {
    const char *text;
    size_t size;
    bool is_last; /* it follows the whole name, rather than standing before its extension */
};

const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *folder_of(const char *path)
{
    return allocated(strndup(path, (size_t)(base_name(path) - path)));
}

bool examine_folder(const char *path, struct stat *status)
{
    char *folder = folder_of(path);
    bool exists = stat(*folder ? folder : ".", status) == 0;
    free(folder);
    return exists;
}

size_t unpacked_size(const char *name)
{
    static const char *const endings[] = {".gz", ".zst", ".zstd", ".xz",  ".bz2", ".lz4",
                                          ".lz", ".lzo", ".lzma", ".zip", ".Z"};
    const char *dot = strrchr(name, '.');
    for (size_t i = 0; dot && i < COUNT_OF(endings); i++)
        if (strcmp(dot, endings[i]) == 0)
            return (size_t)(dot - name);
    return strlen(name);
}

static bool find_stamp(const char *name, const char *original, struct stamp *stamp)
{
    const char *dot = strrchr(original, '.');
    size_t whole = strlen(original);
    size_t stem = dot && dot != original ? (size_t)(dot - original) : whole;
    if (strncmp(name, original, stem) != 0 || strcmp(name, original) == 0)
        return false;
    size_t size = unpacked_size(name);
    if (size < whole)
        return false;
    bool is_last = strncmp(name, original, whole) == 0;
    *stamp = (struct stamp){name + (is_last ? whole : stem), size - whole, is_last};
    return is_last || memcmp(stamp->text + stamp->size, original + stem, whole - stem) == 0;
}

/* 0 if the stamp is more than a number, a date or a time. */
static size_t count_digits(struct stamp stamp)
{
    size_t digits = 0;
    for (size_t i = 0; i < stamp.size; i++) {
        if (isdigit((unsigned char)stamp.text[i]))
            digits++;
        else if (!strchr(digits > 0 ? "._-:+TZ" : "._-", stamp.text[i]))
            return 0;
    }
    return digits;
}

enum kinship kinship_of(const char *name, const char *original)
{
    struct stamp stamp;
    if (!find_stamp(name, original, &stamp))
        return KIN_NONE;
    if (stamp.size == 0)
        return KIN_ROTATED;
    size_t digits = count_digits(stamp);
    if (digits >= DATE_DIGITS || (digits > 0 && stamp.is_last && stamp.text[0] == '.'))
        return isdigit((unsigned char)stamp.text[0]) ? KIN_POSSIBLE : KIN_ROTATED;
    if (digits > 0 && !isdigit((unsigned char)stamp.text[0]))
        return KIN_NUMBERED;
    return stamp.is_last || digits > 0 ? KIN_POSSIBLE : KIN_NONE;
}

bool is_rotated_from(const char *path, const char *original)
{
    size_t folder_size = (size_t)(base_name(original) - original);
    return strncmp(path, original, folder_size) == 0 &&
           kinship_of(path + folder_size, original + folder_size) == KIN_ROTATED;
}

bool have_same_shape(const char *a, const char *b)
{
    static const char digits[] = "0123456789";
    const char *a_end = a + unpacked_size(a);
    const char *b_end = b + unpacked_size(b);
    while (a < a_end && b < b_end) {
        size_t a_number = strspn(a, digits);
        size_t b_number = strspn(b, digits);
        if ((a_number == 0 || b_number == 0) && *a != *b)
            return false;
        a += a_number > 0 ? a_number : 1;
        b += b_number > 0 ? b_number : 1;
    }
    return a == a_end && b == b_end;
}

int compare_ages(const char *a, const char *b, const char *original)
{
    struct stamp stamps[2];
    if (!find_stamp(a, original, &stamps[0]) || !find_stamp(b, original, &stamps[1]))
        return 0;
    char *first = allocated(strndup(stamps[0].text, stamps[0].size));
    char *second = allocated(strndup(stamps[1].text, stamps[1].size));
    int order = strverscmp(first, second);
    free(first);
    free(second);
    return count_digits(stamps[0]) >= DATE_DIGITS ? order : -order;
}
