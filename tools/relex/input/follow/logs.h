/* What is followed. A log is a name, with the files that have had that name and are not done with.
 *
 * The run's lock guards all this. The lookout adds logs and files, and changes what is known of
 * them; only the reading thread removes any, or touches a file's `tail`. */
#ifndef RELEX_TOOL_LOGS_H
#define RELEX_TOOL_LOGS_H

#include "input/follow/feeder.h"
#include "input/follow/fingerprint.h"

#include <glib.h>

enum role {
    ROLE_NAMED,     /* it has the log's name */
    ROLE_ROTATED,   /* it no longer has, and is read to its end before the files after it */
    ROLE_LINGERING, /* it has been, and is watched for late writes */
    ROLE_PAST /* it is closed, or was rotated before the log was followed, and is only remembered */
};

/* Where a later run can go on, since all before it has reached the sink. */
struct bookmark {
    uint64_t offset;  /* in the decoded text */
    char *conditions; /* as feeder_conditions has them */
};

/* How far a file has been read. */
struct tail {
    struct feeder feeder;
    struct reader *reader; /* NULL while it is parked */
    uint64_t surplus;      /* decoded bytes that a new reader must yield before the next wanted */
    uint64_t start_offset; /* text before it is passed over */
    uint64_t start_size;   /* for --from-end: so are the whole lines among so many stored bytes */
    struct bookmark bookmark;
    size_t lent;      /* bytes of its text that an earlier file has borrowed, to end a record */
    uint64_t own_end; /* while it borrows: the offset at which its own text ended, */
    uint64_t stop;    /* and the one from which no match is its own */
    uint64_t own_newlines;
    bool borrows;
    bool is_entered; /* the reader knows how to decode, and has been put in its place */
    bool is_cut;     /* a signal has ended it at an arbitrary byte */
    bool may_yield;  /* its decoders may give more though the file does not */
    bool is_over;    /* it cannot be read further */
    bool is_closed;  /* and what it held has been delivered */
    bool is_unfed;   /* text has been read that the feeder has not been told to scan */
};

struct log_file {
    struct log *log;
    struct log_file *next; /* the younger */
    enum role role;
    int fd;                  /* -1 if its content is lost, or has yet to be found */
    struct stat status;      /* at the last look */
    struct fingerprint seen; /* likewise; no byte beyond it is read */
    uint64_t taken;          /* stored bytes that have been read */
    uint64_t origin;         /* where standard input stood at the start */
    uint64_t changed_at;
    bool is_stream;   /* a pipe, a device or a file in /proc, which is simply read to its end */
    bool is_astray;   /* its content must be looked for */
    bool is_resumed;  /* and was last seen by an earlier run */
    bool is_switched; /* `fd` is another file's than the reader was opened on */
    bool is_fresh;    /* it has just changed, and could again without showing in its times */
    bool ends_in_gap; /* text was lost between it and the next */
    struct tail tail;
};

enum { PAST_FILES = 16, AWAY_MS = 400 };

/* What has become of the file that had the log's name at the last complete look. */
struct change {
    bool is_due;    /* the log may have been rotated, so its series must be searched */
    bool is_gone;   /* it has been: that file has lost the name, or its content */
    bool was_empty; /* or missing, so that no content can show where it went */
    bool was_away;  /* the look was more than AWAY_MS ago, or in an earlier run */
};

struct log {
    struct log *next;
    struct log_set *set; /* NULL until it is added to one */
    char *name;
    char *memo;             /* of the sink's, or NULL */
    struct log_file *files; /* the oldest first; only the last can be named */

    uint64_t since;        /* a rotated file that was written before this time is no missed file */
    struct log_file *past; /* the latest PAST_FILES, the oldest first */
    char *series;          /* the path of any one of its rotated files; NULL if unknown */
    struct change change;
    uint64_t truncated_size; /* what is accounted for of a file that has been truncated */

    /* While the name stands for no file of its own. */
    struct stat passed_over; /* what was there at the last look; zeros for nothing */
    struct log_file *twin;   /* the file of another log that it is, or is a copy of */
    uint64_t twin_until;     /* when to stop believing so; 0 for never */
    uint64_t first_line;     /* the digest of that line of what has the name, */
    uint64_t opening_round;  /* as it was in this round */

    uint64_t looked_at, changed_at;
    uint64_t read_since_stop;
    uint64_t folder_time; /* while the name is missing */
    bool is_missing;
    bool is_literal; /* named on the command line, and so waited for */
    bool is_new;     /* not yet looked at, nor known to an earlier run */
    bool was_truncated;
    bool is_in_look;
    bool has_told_of_wait;
    bool is_given_up;
};

struct glob_argument {
    const char *text;
    uint64_t since; /* when it was last expanded; 0 for never */
};

enum haste {
    HASTE_NONE,
    HASTE_STOPPING, /* wait for nothing; what is left over, a later run will do */
    HASTE_FINAL     /* no more text will come */
};

struct log_set {
    struct run *run;
    enum haste haste;
    struct log *first, **end;
    GHashTable *by_name;
    size_t count, stream_count;
    struct glob_argument *globs;
    size_t glob_count;
    uint64_t expand_at, expanded_in_round;
    uint64_t round;       /* of looks */
    GHashTable *listings; /* of folders, in this round */
    GQueue notes;         /* for the reading thread to print */
    bool has_told_of_folder;
};

void logs_init(struct log_set *set, struct run *run);
void logs_free(struct log_set *set);

struct log *log_new(const char *name);
void log_free(struct log *log);

void logs_add(struct log_set *set, struct log *log);
void logs_remove(struct log_set *set, struct log **link);
struct log *logs_find(const struct log_set *set, const char *name);

/* The open file with this device and inode, if any. */
struct log_file *logs_find_file(const struct log_set *set, const struct stat *status);

/* Keeps a message for the reading thread to print. */
PRINTF_LIKE(3, 4) void log_note(const struct log *log, exit_status status, const char *format, ...);
void logs_print_notes(struct log_set *set);

/* A file that owns `fd`, which may be -1. */
struct log_file *log_file_new(int fd, enum role role);

/* Returns the file after it. */
struct log_file *log_file_free(struct log_file *file);

/* Goes on in another file with the same content, which it then owns. */
void log_file_switch(struct log_file *file, int fd);

/* Has the file pass over the text of a past one, with which it begins. */
void log_file_start_after(struct log_file *file, const struct log_file *past);

/* Stored bytes that have been seen but not read. */
uint64_t log_file_unread(const struct log_file *file);

/* `next` is NULL for the end. */
void log_insert(struct log *log, struct log_file *file, struct log_file *next);
void log_unlink(struct log *log, const struct log_file *file);
struct log_file *log_named_file(const struct log *log);

/* Adds a past file with the same inode, fingerprint and bookmark. */
void log_remember(struct log *log, const struct log_file *file);

static inline bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Nanoseconds since 1970. */
static inline uint64_t nanoseconds(struct timespec time)
{
    return time.tv_sec < 0 ? 0 : (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

static inline bool is_unchanged(const struct stat *a, const struct stat *b)
{
    return is_same_file(a, b) && a->st_size == b->st_size &&
           nanoseconds(a->st_ctim) == nanoseconds(b->st_ctim) &&
           nanoseconds(a->st_mtim) == nanoseconds(b->st_mtim);
}

/* When a file was created; 0 if the file system does not say. */
uint64_t birth_of(const char *path);

/* No file that is written from now on has an earlier time. */
uint64_t file_clock(void);

#endif
