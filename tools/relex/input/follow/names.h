/* What rotation makes of a file's name. It inserts a stamp, which is a count or a date, and may
 * append an extension and a compressor's suffix. */
#ifndef RELEX_TOOL_NAMES_H
#define RELEX_TOOL_NAMES_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

/* How much a name looks like a rotated one of, say, app.log. */
enum kinship {
    KIN_NONE,
    KIN_POSSIBLE, /* app.log.bak, app-error.log: anything has been inserted */
    KIN_NUMBERED, /* app-2.log, app.log-2: more often a log of its own */
    KIN_LIKELY,   /* app.2.log, app.log.2.old: logrotate's `extension` and `addextension` */
    KIN_ROTATED   /* app.log.2, app.log-20240305, app-2024-03-05.log */
};

enum kinship kinship_of(const char *name, const char *original);

/* logrotate's `renamecopy` gives a log this suffix until it has been copied into the series. */
#define IN_TRANSIT ".tmp"
bool is_in_transit(const char *path);

/* Whether two paths lie in one folder, and logrotate could have made the first of the second. */
bool is_rotated_from(const char *path, const char *original);

/* Orders paths by all but their numbers and their compressor's suffix. Those that compare equal
 * form a series, as app.log.1 and app.log.2.gz do. */
int compare_series(const char *a, const char *b);

/* Negative if `a` is the older of a series: it has the earlier date, or the higher count. */
int compare_ages(const char *a, const char *b, const char *original);

/* The size of a name without a compressor's suffix. */
size_t unpacked_size(const char *name);

static inline bool is_packed_name(const char *name)
{
    return name[unpacked_size(name)] != '\0';
}

const char *base_name(const char *path);

/* As stat, on the folder that holds the path. */
bool examine_folder(const char *path, struct stat *status);
bool share_folder(const char *a, const char *b);

#endif
