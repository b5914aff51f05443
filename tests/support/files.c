#include "test_support.h"

#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *test_directory_new(void)
{
    const char *parent = getenv("TMPDIR");
    char *directory = test_format("%s/relex-test-XXXXXX", parent && *parent ? parent : "/tmp");
    if (!mkdtemp(directory))
        test_die("cannot make %s: %s", directory, strerror(errno));
    return directory;
}

static int remove_entry(const char *path, const struct stat *about, int type, struct FTW *place)
{
    (void)about, (void)type, (void)place;
    return remove(path);
}

void test_directory_remove(char *directory)
{
    if (nftw(directory, remove_entry, 16, FTW_DEPTH | FTW_PHYS) != 0)
        test_die("cannot remove %s: %s", directory, strerror(errno));
    free(directory);
}

char *test_file_write(const char *directory, const char *name, const void *data, size_t size)
{
    char *path = test_format("%s/%s", directory, name);
    FILE *file = fopen(path, "wbe");
    if (!file || (size > 0 && fwrite(data, 1, size, file) != size) || fclose(file) != 0)
        test_die("cannot write %s: %s", path, strerror(errno));
    return path;
}

test_bytes test_file_read(const char *path)
{
    FILE *file = fopen(path, "rbe");
    if (!file)
        test_die("cannot open %s: %s", path, strerror(errno));
    test_bytes bytes = {0};
    char block[1 << 16];
    do
        test_bytes_append(&bytes, block, fread(block, 1, sizeof block, file));
    while (!feof(file) && !ferror(file));
    if (ferror(file) || fclose(file) != 0)
        test_die("cannot read %s", path);
    return bytes;
}
