/* What rotation makes of a file's name. */
#ifndef RELEX_TOOL_NAMES_H
#define RELEX_TOOL_NAMES_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

/* How a name stands to, say, app.log. Each may also end as a compressed file's does. */
enum kinship {
    KIN_NONE,
    KIN_POSSIBLE, /* app.log.bak */
    KIN_NUMBERED, /* app-2.log, app.2.log: rotated, or another log altogether */
    KIN_ROTATED   /* app.log.1, app.log-20240305, app-2024-03-05.log */
};

const char *base_name(const char *path);

/* The path up to its base name, with the slash; empty for the working directory. Free it. */
char *folder_of(const char *path);

/* As stat, on the folder that holds the path. */
bool examine_folder(const char *path, struct stat *status);

/* The size of a name without an ending such as .gz. */
size_t unpacked_size(const char *name);

enum kinship kinship_of(const char *name, const char *original);

/* Whether two paths lie in one folder, and their names are KIN_ROTATED. */
bool is_rotated_from(const char *path, const char *original);

/* Whether two names differ only in their numbers and in an ending such as .gz. */
bool have_same_shape(const char *a, const char *b);

/* Negative if `a` is the older of two rotated names: an earlier date, or a higher count. */
int compare_ages(const char *a, const char *b, const char *original);

#endif
