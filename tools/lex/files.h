/* Reads specs, and writes results so that a failure leaves no partial file. */
#ifndef GEN_FILES_H
#define GEN_FILES_H

#include <stdbool.h>
#include <stddef.h>

/* All zeros is empty. */
typedef struct gen_bytes {
    char *data; /* with a NUL after it, once there is any */
    size_t size, capacity;
} gen_bytes;

/* A relex_write_fn that appends to a gen_bytes. False when memory runs out. */
bool gen_append(void *bytes, const char *text, size_t size);
bool gen_append_string(gen_bytes *bytes, const char *text);

/* Prints "relex gen: SUBJECT: PROBLEM", with the subject made safe for a terminal. Returns false.
 */
bool gen_complain(const char *subject, const char *problem);

/* Appends a file, or standard input for "-". Stops reading once `bytes` holds more than `limit`. */
bool gen_read(const char *path, size_t limit, gen_bytes *bytes);

bool gen_same_file(const char *a, const char *b);

typedef struct gen_output {
    const char *path; /* NULL if this output is not wanted; "-" is standard output */
    gen_bytes contents;
    char *target, *draft; /* while gen_write runs: the file behind `path`, and its replacement */
} gen_output;

/* Replaces the files only once all of them are written in full. */
bool gen_write(gen_output *outputs, size_t count);

#endif
