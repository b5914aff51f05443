#include "input/follow/names.h"

#include <glib.h>
#include <string.h>

#define DIGITS "0123456789"

enum { DATE_DIGITS = 6 /* a stamp with fewer is a count */ };

const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool examine_folder(const char *path, struct stat *status)
{
    g_autofree char *folder = g_path_get_dirname(path);
    return stat(folder, status) == 0;
}

bool share_folder(const char *a, const char *b)
{
    struct stat first;
    struct stat second;
    return examine_folder(a, &first) && examine_folder(b, &second) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

size_t unpacked_size(const char *name)
{
    static const char *const suffixes[] = {".gz", ".zst", ".zstd", ".xz",  ".bz2", ".bz", ".lz4",
                                           ".lz", ".lzo", ".lzma", ".zip", ".Z",   NULL};
    const char *dot = strrchr(name, '.');
    return dot && g_strv_contains(suffixes, dot) ? (size_t)(dot - name) : strlen(name);
}

static size_t count_digits(const char *text, size_t size)
{
    size_t count = 0;
    for (size_t i = 0; i < size; i++)
        count += text[i] >= '0' && text[i] <= '9';
    return count;
}

/* `is_last` says that the stamp follows the whole name, rather than standing inside it. */
static enum kinship kinship_of_stamp(const char *stamp, size_t size, bool is_last)
{
    size_t separators = strspn(stamp, "._-");
    size_t digits = count_digits(stamp, size);
    bool is_date = digits >= DATE_DIGITS;
    if (digits == 0 || count_digits(stamp + separators, 1) == 0 || (separators == 0 && !is_date))
        return KIN_POSSIBLE;
    bool is_bare = strspn(stamp, DIGITS "._-:+TWZ") >= size;
    if (is_bare && (is_date || (is_last && stamp[0] == '.')))
        return KIN_ROTATED;
    return (is_date && is_last) || (stamp[0] == '.' && (is_last || is_bare)) ? KIN_LIKELY
                                                                             : KIN_NUMBERED;
}

enum kinship kinship_of(const char *name, const char *original)
{
    if (name[0] != original[0] || strcmp(name, original) == 0)
        return KIN_NONE;
    size_t whole = strlen(original);
    size_t size = unpacked_size(name);
    if (size <= whole)
        return size == whole && memcmp(name, original, whole) == 0 ? KIN_ROTATED : KIN_NONE;
    enum kinship best = KIN_NONE;
    for (size_t at = 1; at <= whole && name[at - 1] == original[at - 1]; at++)
        if (memcmp(name + at + size - whole, original + at, whole - at) == 0) {
            enum kinship kinship = kinship_of_stamp(name + at, size - whole, at == whole);
            best = kinship > best ? kinship : best;
        }
    return best;
}

bool is_in_transit(const char *path)
{
    return g_str_has_suffix(path, IN_TRANSIT);
}

bool is_rotated_from(const char *path, const char *original)
{
    size_t folder_size = (size_t)(base_name(original) - original);
    if (g_str_has_prefix(path, original) && strcmp(path + strlen(original), IN_TRANSIT) == 0)
        return true;
    return strncmp(path, original, folder_size) == 0 && !strchr(path + folder_size, '/') &&
           kinship_of(path + folder_size, original + folder_size) >= KIN_LIKELY;
}

/* Takes the next character of a path. In its base name, any count is a '0' and any date a '1'. */
static int take_character(const char **at, const char *name, const char *end)
{
    if (*at >= end)
        return 0;
    size_t digits = *at >= name ? strspn(*at, DIGITS) : 0;
    int character = digits >= DATE_DIGITS ? '1' : digits > 0 ? '0' : **at;
    *at += digits > 0 ? digits : 1;
    return character;
}

int compare_series(const char *a, const char *b)
{
    const char *names[] = {base_name(a), base_name(b)};
    const char *ends[] = {a + unpacked_size(a), b + unpacked_size(b)};
    int order = 0;
    while (order == 0 && (a < ends[0] || b < ends[1]))
        order = take_character(&a, names[0], ends[0]) - take_character(&b, names[1], ends[1]);
    return order;
}

int compare_ages(const char *a, const char *b, const char *original)
{
    const char *name = base_name(a);
    bool is_date = count_digits(name, unpacked_size(name)) >=
                   count_digits(original, strlen(original)) + DATE_DIGITS;
    return is_date ? strverscmp(a, b) : strverscmp(b, a);
}
