#include "input/follow/candidates.h"

#include "input/follow/globs.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    TICK_NS = 20 * 1000 * 1000, /* two changes this close may leave a folder with the same time */
    MOST_FOLDERS = 300
};

/* ---- Folders ------------------------------------------------------------------------------- */

struct listing {
    struct stat folder;
    bool is_settled; /* any later change will show in the folder's time */
    struct dirent **entries;
    int count, error;
};

static void free_listing(void *context)
{
    struct listing *listing = context;
    for (int i = 0; i < listing->count; i++)
        free(listing->entries[i]);
    free((void *)listing->entries);
    g_free(listing);
}

void forget_listings(struct log_set *set)
{
    g_clear_pointer(&set->listings, g_hash_table_unref);
}

/* A link to a folder is listed as a folder. */
static const struct listing *list(struct log_set *set, const char *folder)
{
    if (!set->listings)
        set->listings = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_listing);
    uint64_t now = file_clock();
    struct stat status = {0};
    stat(folder, &status);
    struct listing *listing = g_hash_table_lookup(set->listings, folder);
    if (listing && listing->is_settled && is_unchanged(&listing->folder, &status))
        return listing;
    listing = g_new(struct listing, 1);
    *listing = (struct listing){status, .is_settled = nanoseconds(status.st_ctim) + TICK_NS < now};
    listing->count = scandir(folder, &listing->entries, NULL, NULL);
    listing->error = listing->count < 0 ? errno : 0;
    for (int i = 0; i < listing->count; i++) {
        struct dirent *entry = listing->entries[i];
        if (entry->d_type != DT_LNK && entry->d_type != DT_UNKNOWN)
            continue;
        g_autofree char *path = g_build_filename(folder, entry->d_name, NULL);
        entry->d_type = g_file_test(path, G_FILE_TEST_IS_DIR) ? DT_DIR : DT_REG;
    }
    g_hash_table_replace(set->listings, g_strdup(folder), listing);
    return listing;
}

/* ---- Gathering ----------------------------------------------------------------------------- */

struct search {
    const struct log *log;
    const char *original; /* the base name of the log, or of its link's target */
    GPtrArray *folders;   /* those that have been searched */
    unsigned visits;
    struct candidates found;
};

static bool is_sought(const struct log *log, ino_t inode)
{
    for (const struct log_file *file = log->files; file; file = file->next)
        if (file->is_resumed && file->status.st_ino == inode)
            return true;
    return false;
}

static enum kinship kinship_in(const struct search *search, const char *name)
{
    enum kinship to_target = kinship_of(name, search->original);
    enum kinship to_link = kinship_of(name, base_name(search->log->name));
    return MAX(to_target, to_link);
}

static void add(struct search *search, const char *path, enum kinship kinship,
                enum distance distance)
{
    struct candidate new = {.kinship = kinship, .distance = distance, .fd = -1};
    struct candidates *found = &search->found;
    bool is_fit =
        stat(path, &new.status) == 0 && is_fit_to_follow(search->log->set->run->settings, path);
    found->digest += g_str_hash(path) * (2 * new.status.st_ino + 1);
    for (size_t i = 0; is_fit && i < found->count; i++)
        is_fit = !is_same_file(&found->items[i].status, &new.status);
    if (!is_fit)
        return;
    /* A compressor removes its input only when it is done. */
    g_autofree char *input = g_strndup(path, unpacked_size(path));
    new.path = g_strdup(path);
    new.file = logs_find_file(search->log->set, &new.status);
    new.is_known = new.file || (is_packed_name(path) && g_file_test(input, G_FILE_TEST_EXISTS));
    found->items = g_renew(struct candidate, found->items, found->count + 1);
    found->items[found->count++] = new;
    found->end = found->items + found->count;
}

/* Returns 0, or why the folder cannot be listed. */
static int search_folder(struct search *search, const char *given, enum distance distance)
{
    g_autofree char *folder = realpath(given, NULL);
    if (!folder || g_ptr_array_find_with_equal_func(search->folders, folder, g_str_equal, NULL))
        return 0;

    /* A folder with a log of the same name holds that log's rotated files, or leads to them. */
    g_autofree char *namesake = g_build_filename(folder, search->original, NULL);
    bool is_foreign = distance != DISTANCE_HOME && g_file_test(namesake, G_FILE_TEST_IS_REGULAR);
    search->found.has_namesake |= is_foreign;
    if (is_foreign)
        return 0;
    g_ptr_array_add(search->folders, g_strdup(folder));
    const struct listing *listing = list(search->log->set, folder);
    for (int i = 0; i < listing->count; i++) {
        const struct dirent *entry = listing->entries[i];
        enum kinship kinship = kinship_in(search, entry->d_name);
        if (kinship != KIN_NONE || is_sought(search->log, entry->d_ino)) {
            g_autofree char *path = g_build_filename(folder, entry->d_name, NULL);
            add(search, path, kinship, distance);
        }
    }
    return listing->error;
}

/* Anyone could put a folder into one that all may write, such as /tmp, so those are left out. */
static void search_below(struct search *search, const char *folder, enum distance distance)
{
    const struct listing *listing = list(search->log->set, folder);
    for (int i = 0; i < listing->count && !(listing->folder.st_mode & S_IWOTH); i++) {
        const char *name = listing->entries[i]->d_name;
        if (listing->entries[i]->d_type != DT_DIR || g_str_equal(name, ".") ||
            g_str_equal(name, "..") || search->visits++ >= MOST_FOLDERS)
            continue;
        g_autofree char *below = g_build_filename(folder, name, NULL);
        search_folder(search, below, distance);
    }
}

static void search_below_each(struct search *search, unsigned first, enum distance distance)
{
    for (unsigned i = first, end = search->folders->len; i < end; i++)
        search_below(search, search->folders->pdata[i], distance);
}

static void search_folders(struct search *search, const char *target, enum distance reach)
{
    struct log_set *set = search->log->set;
    const struct log *log = search->log;
    const char *homes[] = {log->name, target, log->series};
    for (size_t i = 0; i < G_N_ELEMENTS(homes); i++) {
        if (!homes[i])
            continue;
        g_autofree char *folder = g_path_get_dirname(homes[i]);
        int error = search_folder(search, folder, DISTANCE_HOME);
        if (error != 0 && !set->has_told_of_folder)
            log_note(log, STATUS_OK,
                     "warning: %s cannot be listed, so rotated files may be missed: %s", folder,
                     strerror(error));
        set->has_told_of_folder |= error != 0;
    }
    unsigned home_count = search->folders->len;
    search_below_each(search, 0, DISTANCE_BELOW);
    if (reach < DISTANCE_FAR || home_count == 0)
        return;
    g_autofree char *parent = g_path_get_dirname(search->folders->pdata[home_count - 1]);
    search_below(search, parent, DISTANCE_FAR);
    search_below_each(search, home_count, DISTANCE_FAR);
}

/* A file may have been moved or copied to another followed name. Many files can be astray at once,
 * so each such name is opened once in a round. */
static void search_other_names(struct search *search, const struct log_file *astray)
{
    struct log_set *set = search->log->set;
    if (set->expanded_in_round != set->round)
        globs_expand(set);
    for (struct log *other = set->first; other; other = other->next) {
        if (other == search->log || log_named_file(other))
            continue;
        if (other->opening_round != set->round) {
            bool is_fit = is_fit_to_follow(set->run->settings, other->name);
            int fd = is_fit ? open_for_reading(other->name) : -1;
            other->first_line = fd >= 0 ? content_opening(fd).first_line : 0;
            other->opening_round = set->round;
            if (fd >= 0)
                close(fd);
        }
        if (other->first_line == astray->seen.first_line)
            add(search, other->name, KIN_NONE, DISTANCE_FAR);
    }
}

static int compare_candidates(const void *first, const void *second, void *original)
{
    const struct candidate *a = first;
    const struct candidate *b = second;
    if (a->kinship != b->kinship && (a->distance == DISTANCE_FAR) == (b->distance == DISTANCE_FAR))
        return a->kinship > b->kinship ? -1 : 1;
    if (a->distance != b->distance)
        return a->distance < b->distance ? -1 : 1;
    int order = compare_series(a->path, b->path);
    return order != 0 ? order : compare_ages(a->path, b->path, original);
}

struct candidates candidates_list(const struct log *log, enum distance reach)
{
    if (names_standard_input(log->name))
        return (struct candidates){0};
    g_autoptr(GPtrArray) folders = g_ptr_array_new_with_free_func(g_free);
    g_autofree char *target =
        g_file_test(log->name, G_FILE_TEST_IS_SYMLINK) ? realpath(log->name, NULL) : NULL;
    struct search search = {log, base_name(target ? target : log->name), .folders = folders};
    search_folders(&search, target, reach);
    for (const struct log_file *file = log->files; file; file = file->next)
        if (file->is_astray && file->seen.end > 0)
            search_other_names(&search, file);
    if (search.found.count > 1)
        qsort_r(search.found.items, search.found.count, sizeof(struct candidate),
                compare_candidates, (void *)search.original);
    return search.found;
}

void candidates_free(struct candidates *candidates)
{
    for (size_t i = 0; i < candidates->count; i++) {
        g_free(candidates->items[i].path);
        if (candidates->items[i].fd >= 0)
            close(candidates->items[i].fd);
    }
    g_free(candidates->items);
}

/* A long archive that yields nothing is damaged. */
bool candidate_is_empty(struct candidate *candidate)
{
    if (candidate_open(candidate) < 0 || candidate->opening.end > 0)
        return candidate->status.st_size == 0;
    enum packing packing = packing_of(candidate->fd);
    return packing == PACKING_NONE ||
           (packing == PACKING_READABLE && candidate->status.st_size < HEADER_BYTES);
}

int candidate_open(struct candidate *candidate)
{
    if (candidate->fd >= 0)
        return candidate->fd;
    int fd = open_for_reading(candidate->path);
    struct stat status;
    if (fd >= 0 && fstat(fd, &status) == 0 && is_same_file(&status, &candidate->status)) {
        candidate->fd = fd;
        candidate->opening = content_opening(fd);
    } else if (fd >= 0) {
        close(fd);
    }
    return candidate->fd;
}
