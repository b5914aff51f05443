#include "input/follow/neighbours.h"

#include "input/follow/globs.h"
#include "input/follow/names.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* ---- Folders ------------------------------------------------------------------------------- */

/* Two changes this close together may leave a folder with the same time. */
enum { TICK_NS = 20 * 1000 * 1000 };

struct listing {
    struct listing *next;
    struct stat folder;
    bool is_settled; /* so that any later change will show in the folder's time */
    struct dirent **entries;
    int count;
    int error;
};

static void clear(struct listing *listing)
{
    for (int i = 0; i < listing->count; i++)
        free(listing->entries[i]);
    free((void *)listing->entries);
    listing->entries = NULL;
}

void forget_listings(struct log_set *set)
{
    while (set->listings) {
        struct listing *listing = set->listings;
        set->listings = listing->next;
        clear(listing);
        free(listing);
    }
}

static const struct listing *list(struct log_set *set, const char *folder)
{
    const char *path = *folder ? folder : ".";
    uint64_t now = file_clock();
    struct stat status;
    if (stat(path, &status) != 0)
        return NULL;
    struct listing *listing = set->listings;
    while (listing && !is_same_file(&listing->folder, &status))
        listing = listing->next;
    if (!listing) {
        listing = allocated(calloc(1, sizeof *listing));
        listing->next = set->listings;
        set->listings = listing;
    }
    uint64_t changed = nanoseconds(status.st_ctim);
    if (!listing->is_settled || changed != nanoseconds(listing->folder.st_ctim)) {
        clear(listing);
        listing->folder = status;
        listing->is_settled = changed + TICK_NS < now;
        listing->count = scandir(path, &listing->entries, NULL, NULL);
        listing->error = listing->count < 0 ? errno : 0;
    }
    return listing;
}

/* ---- Gathering ----------------------------------------------------------------------------- */

struct search {
    struct log_set *set;
    const struct log *log;
    const char *original;   /* the base name that is rotated */
    char example[PATH_MAX]; /* where the log's last rotated file is now; empty if unknown */
    struct neighbours found;
};

static void find_example(struct search *search)
{
    if (search->log->example)
        snprintf(search->example, sizeof search->example, "%s", search->log->example);
    for (const struct log_file *file = search->log->files; file; file = file->next) {
        struct stat status;
        if (file->role == ROLE_NAMED || fstat(file->fd, &status) != 0 || status.st_nlink == 0)
            continue;
        char link[32];
        snprintf(link, sizeof link, "/proc/self/fd/%d", file->fd);
        ssize_t size = readlink(link, search->example, sizeof search->example - 1);
        search->example[size > 0 ? size : 0] = '\0';
    }
}

static bool is_sought(const struct log *log, ino_t inode)
{
    for (const struct log_file *file = log->files; file; file = file->next)
        if (file->is_resumed && file->status.st_ino == inode)
            return true;
    return false;
}

/* app-2.log counts as rotated once app.log has been seen to become app-1.log, or if its times show
 * that it was renamed after its last write, as a log of its own is not. */
static bool is_rotated(const struct search *search, const char *name, const struct stat *status)
{
    enum kinship kinship = kinship_of(name, search->original);
    const char *example = base_name(search->example);
    if (kinship == KIN_NONE || kinship == KIN_ROTATED)
        return kinship == KIN_ROTATED;
    return (have_same_shape(name, example) && !have_same_shape(search->original, example)) ||
           (kinship == KIN_NUMBERED && nanoseconds(status->st_ctim) > nanoseconds(status->st_mtim));
}

static void consider(struct search *search, const char *folder, const struct dirent *entry)
{
    if (kinship_of(entry->d_name, search->original) == KIN_NONE &&
        !is_sought(search->log, entry->d_ino))
        return;
    struct neighbour new;
    allocated(asprintf(&new.path, "%s%s", folder, entry->d_name) < 0 ? NULL : new.path);
    struct neighbours *found = &search->found;
    found->digest += digest_of(new.path, strlen(new.path)) * (2 * entry->d_ino + 1);
    bool is_wanted =
        stat(new.path, &new.status) == 0 && is_fit_to_follow(search->set->run->settings, new.path);
    for (size_t i = 0; is_wanted && i < found->count; i++)
        is_wanted = !is_same_file(&found->items[i].status, &new.status);
    if (!is_wanted) {
        free(new.path);
        return;
    }
    new.is_rotated = is_rotated(search, entry->d_name, &new.status);
    found->items = allocated(reallocarray(found->items, found->count + 1, sizeof new));
    found->items[found->count++] = new;
}

/* Returns 0, or why the folder cannot be listed. */
static int search_beside(struct search *search, const char *path)
{
    char *folder = folder_of(path);
    const struct listing *listing = list(search->set, folder);
    for (int i = 0; listing && i < listing->count; i++)
        consider(search, folder, listing->entries[i]);
    free(folder);
    return listing ? listing->error : 0;
}

static void search_below(struct search *search, const char *path)
{
    char *folder = folder_of(path);
    const struct listing *listing = list(search->set, folder);
    for (int i = 0; listing && i < listing->count; i++) {
        const struct dirent *entry = listing->entries[i];
        if (entry->d_type != DT_DIR || entry->d_name[0] == '.')
            continue;
        buffer below = {0};
        buffer_printf(&below, "%s%s/", folder, entry->d_name);
        search_beside(search, buffer_string(&below));
        buffer_free(&below);
    }
    free(folder);
}

/* ---- Ordering ------------------------------------------------------------------------------ */

/* Names tell the order better than times, which are coarse and change with compression. */
static int compare_neighbours(const void *first, const void *second, void *context)
{
    const struct neighbour *a = first;
    const struct neighbour *b = second;
    const struct search *search = context;
    if (a->is_rotated != b->is_rotated)
        return a->is_rotated ? -1 : 1;
    int order =
        a->is_rotated ? compare_ages(base_name(a->path), base_name(b->path), search->original) : 0;
    return order != 0 ? order : strcmp(a->path, b->path);
}

/* Most programs give the youngest file the lowest count, but some the highest. Then a file that was
 * written after the example comes before it. */
static bool is_backwards(const struct search *search, size_t rotated_count)
{
    const struct neighbour *items = search->found.items;
    struct stat example;
    if (rotated_count < 2 || stat(search->example, &example) != 0 ||
        is_same_file(&items[0].status, &example))
        return false;
    const struct neighbour *last = &items[rotated_count - 1];
    return nanoseconds(items[0].status.st_mtim) > nanoseconds(example.st_mtim) &&
           nanoseconds(last->status.st_mtim) <= nanoseconds(example.st_mtim);
}

static void put_in_order(struct search *search)
{
    struct neighbour *items = search->found.items;
    size_t rotated = 0;
    if (search->found.count > 1)
        qsort_r(items, search->found.count, sizeof *items, compare_neighbours, search);
    while (rotated < search->found.count && items[rotated].is_rotated)
        rotated++;
    if (!is_backwards(search, rotated))
        return;
    for (size_t i = 0; i < rotated / 2; i++) {
        struct neighbour other = items[rotated - 1 - i];
        items[rotated - 1 - i] = items[i];
        items[i] = other;
    }
}

struct neighbours neighbours_of(struct log_set *set, const struct log *log)
{
    if (names_standard_input(log->name))
        return (struct neighbours){0};
    struct search search = {set, log, .original = base_name(log->name)};
    char target[PATH_MAX];
    struct stat status;
    find_example(&search);
    int error = search_beside(&search, log->name);
    if (error != 0 && !set->has_told_of_folder)
        logs_note(set, log->name, STATUS_OK,
                  "warning: its folder cannot be listed, so rotated files may be missed: %s",
                  strerror(error));
    set->has_told_of_folder |= error != 0;
    if (lstat(log->name, &status) == 0 && S_ISLNK(status.st_mode) && realpath(log->name, target)) {
        search.original = base_name(target);
        search_beside(&search, target);
    }
    if (search.example[0] != '\0')
        search_beside(&search, search.example);
    put_in_order(&search);
    return search.found;
}

struct neighbours neighbours_below(struct log_set *set, const struct log *log)
{
    struct search search = {set, log, .original = base_name(log->name)};
    if (!names_standard_input(log->name))
        search_below(&search, log->name);
    put_in_order(&search);
    return search.found;
}

void neighbours_free(struct neighbours *neighbours)
{
    for (size_t i = 0; i < neighbours->count; i++)
        free(neighbours->items[i].path);
    free(neighbours->items);
}

int neighbour_open(const struct neighbour *neighbour)
{
    int fd = open_for_reading(neighbour->path);
    struct stat status;
    if (fd < 0 || (fstat(fd, &status) == 0 && is_same_file(&status, &neighbour->status)))
        return fd;
    close(fd);
    errno = ENOENT;
    return -1;
}
