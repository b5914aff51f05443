/* Lists of grok and Perl patterns: what the caller gathers, from memory, files and folders. */
#include "regex/perl/patterns.h"

#include "support/file.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Files are read before any options are known, so max-spec-bytes cannot be what ends the read. */
enum { LARGEST_FILE_MIB = 64 };

relex_patterns *relex_patterns_new(void)
{
    return calloc(1, sizeof(relex_patterns));
}

void relex_patterns_free(relex_patterns *patterns)
{
    if (!patterns)
        return;
    free(patterns->patterns.items);
    free(patterns->definitions.items);
    rx_arena_free(&patterns->arena);
    free(patterns);
}

/* The string may be NULL. False when memory runs out. */
static bool keep_string(relex_patterns *patterns, const char **string)
{
    return !*string || (*string = rx_arena_copy(&patterns->arena, *string, strlen(*string)));
}

/* Makes `text` point to copies that the list owns. */
static relex_status keep(relex_patterns *patterns, rx_given_text *text)
{
    if ((!text->bytes && text->size > 0) || (unsigned)text->dialect > RELEX_DIALECT_GROK)
        return RELEX_ERROR_USAGE;
    text->bytes = rx_arena_copy(&patterns->arena, text->bytes ? text->bytes : "", text->size);
    return text->bytes && keep_string(patterns, &text->name) && keep_string(patterns, &text->kind)
               ? RELEX_OK
               : RELEX_ERROR_MEMORY;
}

static relex_status append(relex_patterns *patterns, rx_given_texts *list, rx_given_text text)
{
    relex_status status = keep(patterns, &text);
    return status != RELEX_OK || RX_PUSH(list, text) ? status : RELEX_ERROR_MEMORY;
}

static relex_status append_file(relex_patterns *patterns, rx_given_texts *list,
                                relex_dialect dialect, const char *path,
                                relex_diagnostics *diagnostics)
{
    size_t most = (size_t)LARGEST_FILE_MIB << 20;
    rx_text contents = {0};
    relex_status status = rx_read_file(path, most, &contents, diagnostics);
    if (status == RELEX_OK && contents.size > most)
        status = rx_fail(diagnostics, RELEX_ERROR_LIMIT, rx_whole_file(&(rx_source){.name = path}),
                         "a file of patterns may hold at most %d MiB", LARGEST_FILE_MIB);
    if (status == RELEX_OK)
        status = append(patterns, list,
                        (rx_given_text){path, contents.data, contents.size, dialect, NULL});
    rx_text_free(&contents);
    return status;
}

relex_status relex_patterns_add(relex_patterns *patterns, relex_dialect dialect,
                                const char *pattern, size_t size)
{
    return relex_patterns_add_named(patterns, NULL, dialect, pattern, size);
}

relex_status relex_patterns_add_named(relex_patterns *patterns, const char *name,
                                      relex_dialect dialect, const char *pattern, size_t size)
{
    if (!patterns)
        return RELEX_ERROR_USAGE;
    return append(patterns, &patterns->patterns,
                  (rx_given_text){NULL, pattern, size, dialect, name});
}

relex_status relex_patterns_add_file(relex_patterns *patterns, relex_dialect dialect,
                                     const char *path, relex_diagnostics *diagnostics)
{
    if (!patterns || !path)
        return RELEX_ERROR_USAGE;
    return append_file(patterns, &patterns->patterns, dialect, path, diagnostics);
}

relex_status relex_patterns_define(relex_patterns *patterns, const char *text, size_t size,
                                   const char *name)
{
    if (!patterns)
        return RELEX_ERROR_USAGE;
    return append(
        patterns, &patterns->definitions,
        (rx_given_text){name ? name : "<definitions>", text, size, RELEX_DIALECT_GROK, NULL});
}

static bool ends_with(const char *name, const char *suffix)
{
    size_t size = strlen(name);
    return size >= strlen(suffix) && strcmp(name + size - strlen(suffix), suffix) == 0;
}

/* A stale copy that an editor or a package manager left would replace the real definitions. */
static int is_wanted(const struct dirent *entry)
{
    static const char *const backups[] = {
        "~",    "#",       ".bak",     ".old",      ".orig",     ".rej",      ".swp",
        ".tmp", ".rpmnew", ".rpmsave", ".dpkg-old", ".dpkg-new", ".dpkg-dist"};
    for (size_t i = 0; i < RX_COUNT_OF(backups); i++)
        if (ends_with(entry->d_name, backups[i]))
            return false;
    return entry->d_name[0] != '.';
}

/* Unlike alphasort, it does not follow the locale. */
static int compare_names(const struct dirent **left, const struct dirent **right)
{
    return strcmp((*left)->d_name, (*right)->d_name);
}

static relex_status define_from_entry(relex_patterns *patterns, const char *folder,
                                      const char *name, relex_diagnostics *diagnostics)
{
    rx_text path = {0};
    rx_text_printf(&path, "%s%s%s", folder, ends_with(folder, "/") ? "" : "/", name);
    relex_status status = path.failed ? RELEX_ERROR_MEMORY : RELEX_OK;
    struct stat about;
    if (status == RELEX_OK && (stat(path.data, &about) != 0 || S_ISREG(about.st_mode)))
        status = append_file(patterns, &patterns->definitions, RELEX_DIALECT_GROK, path.data,
                             diagnostics);
    rx_text_free(&path);
    return status;
}

relex_status relex_patterns_define_from(relex_patterns *patterns, const char *path,
                                        relex_diagnostics *diagnostics)
{
    if (!patterns || !path)
        return RELEX_ERROR_USAGE;
    struct dirent **entries = NULL;
    int count = scandir(path, &entries, is_wanted, compare_names);
    if (count < 0 && errno == ENOTDIR)
        return append_file(patterns, &patterns->definitions, RELEX_DIALECT_GROK, path, diagnostics);
    if (count < 0)
        return errno == ENOMEM ? RELEX_ERROR_MEMORY : rx_fail_on_file(diagnostics, path, errno);

    size_t count_before = patterns->definitions.count;
    relex_status status = RELEX_OK;
    for (int i = 0; i < count; i++) {
        if (status == RELEX_OK)
            status = define_from_entry(patterns, path, entries[i]->d_name, diagnostics);
        free(entries[i]);
    }
    free(entries);
    if (status != RELEX_OK)
        patterns->definitions.count = count_before;
    return status;
}

relex_status relex_patterns_set_record_start(relex_patterns *patterns, relex_dialect dialect,
                                             const char *pattern, size_t size)
{
    if (!patterns)
        return RELEX_ERROR_USAGE;
    rx_given_text text = {NULL, pattern, size, dialect, NULL};
    relex_status status = keep(patterns, &text);
    if (status == RELEX_OK)
        patterns->record_start = text;
    return status;
}

relex_status relex_compile_patterns(const relex_pattern *patterns, size_t count,
                                    const char *definitions, const relex_options *options,
                                    relex_scanner **scanner, relex_diagnostics *diagnostics)
{
    *scanner = NULL;
    if (!patterns && count > 0)
        return RELEX_ERROR_USAGE;
    relex_patterns *list = relex_patterns_new();
    relex_status status = list ? RELEX_OK : RELEX_ERROR_MEMORY;
    if (status == RELEX_OK && definitions)
        status = relex_patterns_define(list, definitions, strlen(definitions), NULL);
    for (size_t i = 0; status == RELEX_OK && i < count; i++) {
        const relex_pattern *pattern = &patterns[i];
        status = pattern->text ? relex_patterns_add_named(list, pattern->name, pattern->dialect,
                                                          pattern->text, strlen(pattern->text))
                               : RELEX_ERROR_USAGE;
    }
    if (status == RELEX_OK)
        status = relex_patterns_compile(list, options, scanner, diagnostics);
    relex_patterns_free(list);
    return status;
}
