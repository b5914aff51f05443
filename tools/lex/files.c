#include "files.h"

#include <errno.h>
#include <fcntl.h>
#include <relex/relex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool gen_append(void *bytes, const char *text, size_t size)
{
    gen_bytes *to = bytes;
    if (size >= to->capacity - to->size) {
        size_t capacity = 2 * (to->size + size + 1);
        char *data = realloc(to->data, capacity);
        if (!data)
            return false;
        to->data = data;
        to->capacity = capacity;
    }
    memcpy(to->data + to->size, text, size);
    to->size += size;
    to->data[to->size] = '\0';
    return true;
}

bool gen_append_string(gen_bytes *bytes, const char *text)
{
    return gen_append(bytes, text, strlen(text));
}

bool gen_complain(const char *subject, const char *problem)
{
    fputs("relex gen: ", stderr);
    for (const unsigned char *at = (const unsigned char *)subject; *at; at++) {
        bool is_c1_control = at[0] == 0xc2 && at[1] >= 0x80 && at[1] < 0xa0;
        if (is_c1_control)
            fprintf(stderr, "\\xc2\\x%02x", *++at);
        else if (*at < ' ' || *at == 0x7f)
            fprintf(stderr, "\\x%02x", *at);
        else
            fputc(*at, stderr);
    }
    fprintf(stderr, ": %s\n", problem);
    return false;
}

bool gen_read(const char *path, size_t limit, gen_bytes *bytes)
{
    bool is_standard = strcmp(path, "-") == 0;
    FILE *file = is_standard ? stdin : fopen(path, "rb");
    /* To lex every operand is a file, so a file wins over a bundled spec of its name. */
    const relex_bundled *bundled = !file && errno == ENOENT ? relex_bundled_find(path) : NULL;
    if (bundled && gen_append(bytes, bundled->text, bundled->size))
        return true;
    if (!file)
        return gen_complain(path, strerror(errno));

    bool ok = true;
    while (ok && !feof(file) && bytes->size <= limit) {
        char block[BUFSIZ];
        size_t size = fread(block, 1, sizeof block, file);
        if (ferror(file) || !gen_append(bytes, block, size))
            ok = gen_complain(path, strerror(errno));
    }
    if (!is_standard)
        fclose(file);
    return ok;
}

bool gen_same_file(const char *a, const char *b)
{
    struct stat first, second;
    if (strcmp(a, "-") == 0 || strcmp(b, "-") == 0)
        return false;
    if (stat(a, &first) != 0 || stat(b, &second) != 0)
        return strcmp(a, b) == 0;
    return S_ISREG(first.st_mode) && first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* Closes the descriptor. On failure errno says why. */
static bool write_and_close(int descriptor, const gen_bytes *contents)
{
    if (descriptor < 0)
        return false;
    size_t done = 0;
    while (done < contents->size) {
        ssize_t size = write(descriptor, contents->data + done, contents->size - done);
        if (size < 0 && errno != EINTR)
            break;
        done += size < 0 ? 0 : (size_t)size;
    }
    return close(descriptor) == 0 && done == contents->size;
}

static mode_t default_permissions(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* Writes a file beside its target. What cannot be replaced, such as a pipe, is written in place. */
static bool write_draft(gen_output *output)
{
    if (strcmp(output->path, "-") == 0)
        return write_and_close(dup(STDOUT_FILENO), &output->contents);

    struct stat old;
    bool exists = stat(output->path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        return write_and_close(open(output->path, O_WRONLY | O_CLOEXEC), &output->contents);

    char *draft = NULL;
    output->target = exists ? realpath(output->path, NULL) : strdup(output->path);
    if (!output->target || asprintf(&draft, "%s.XXXXXX", output->target) < 0)
        return false;
    int descriptor = mkstemp(draft);
    if (descriptor < 0) {
        free(draft);
        return false;
    }
    output->draft = draft;
    return write_and_close(descriptor, &output->contents) &&
           chmod(draft, exists ? old.st_mode & 0777 : default_permissions()) == 0;
}

bool gen_write(gen_output *outputs, size_t count)
{
    bool ok = true;
    for (gen_output *output = outputs; ok && output < outputs + count; output++)
        if (output->path && !write_draft(output))
            ok = gen_complain(output->path, strerror(errno));

    for (gen_output *output = outputs; output < outputs + count; output++) {
        if (output->draft && ok && rename(output->draft, output->target) != 0)
            ok = gen_complain(output->target, strerror(errno));
        if (output->draft && !ok)
            unlink(output->draft);
        free(output->draft);
        free(output->target);
    }
    return ok;
}
