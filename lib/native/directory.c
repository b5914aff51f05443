#include "native/directory.h"

#include "native/loader.h"

#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

/* The program or shared object that holds this code; NULL in a program that is linked statically.
 */
static struct link_map *own_object;

/* Asking later could wait for ever, on a thread that a constructor is waiting for. */
RX_AT_LOAD(0) static void find_own_object(void)
{
    Dl_info info;
    if (!dladdr1(&own_object, &info, (void **)&own_object, RTLD_DL_LINKMAP))
        own_object = NULL;
}

static bool is_program(const struct link_map *object)
{
    return !object || object->l_name[0] == '\0';
}

/* Whether `object` was linked against `library`. */
static bool needs(const struct link_map *object, const struct link_map *library)
{
    uintptr_t names = 0;
    for (const ElfW(Dyn) *entry = object->l_ld; entry && entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_STRTAB)
            names = entry->d_un.d_ptr;
    if (names == 0)
        return false;
    /* The dynamic linker relocates that address, except where the section is read-only. */
    if (names < object->l_addr)
        names += object->l_addr;
    for (const ElfW(Dyn) *entry = object->l_ld; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_NEEDED &&
            // NOLINTNEXTLINE(performance-no-int-to-ptr): ELF gives addresses as numbers
            strcmp(basename((const char *)names + entry->d_un.d_val), basename(library->l_name)) ==
                0)
            return true;
    return false;
}

/* Objects are listed as they were loaded. Whatever comes before the dynamic linker came with the
 * program, preloads included. So did any later object that one of those needs, at whatever depth.
 */
static bool came_with_program(const struct link_map *object)
{
    if (is_program(object))
        return true;
    for (const struct link_map *later = object; later; later = later->l_next)
        if (later->l_addr == getauxval(AT_BASE))
            return true;
    const struct link_map *first_user = NULL;
    for (const struct link_map *earlier = object->l_prev; earlier; earlier = earlier->l_prev)
        if (needs(earlier, object))
            first_user = earlier;
    return first_user && came_with_program(first_user);
}

bool rx_came_with_program(void)
{
    return came_with_program(own_object);
}

static bool find_own_directory(char directory[PATH_MAX])
{
    if (!is_program(own_object))
        return dlinfo(own_object, RTLD_DI_ORIGIN, directory) == 0 && directory[0] == '/';
    /* Unlike realpath, this works after an upgrade has replaced the program's file. */
    ssize_t size = readlink("/proc/self/exe", directory, PATH_MAX);
    char *slash = size > 0 ? memrchr(directory, '/', (size_t)size) : NULL;
    if (slash)
        *slash = '\0';
    return slash != NULL;
}

static bool join(char path[PATH_MAX], const char *directory, const char *name)
{
    return snprintf(path, PATH_MAX, "%s/%s", directory, name) < PATH_MAX;
}

static bool holds(const char *directory, const char *name)
{
    char path[PATH_MAX];
    return join(path, directory, name) && access(path, F_OK) == 0;
}

/* Looks for relex/ wherever the dynamic linker would look for a library: along the run path, and in
 * the system's directories. Other releases may be installed there, and are passed over. */
static bool find_on_library_path(char directory[PATH_MAX])
{
    Dl_serinfo sizes;
    if (!own_object || dlinfo(own_object, RTLD_DI_SERINFOSIZE, &sizes) != 0)
        return false;
    Dl_serinfo *paths = malloc(sizes.dls_size + sizeof sizes);
    if (!paths)
        return false;
    *paths = sizes;
    unsigned count = dlinfo(own_object, RTLD_DI_SERINFO, paths) == 0 ? paths->dls_cnt : 0;
    bool is_found = false;
    for (const Dl_serpath *path = paths->dls_serpath; count-- > 0 && !is_found; path++)
        is_found = path->dls_name[0] == '/' && join(directory, path->dls_name, "relex") &&
                   holds(directory, RX_RELEASE_FILE);
    free(paths);
    return is_found;
}

void rx_find_jit_directory(char directory[PATH_MAX])
{
    const char *given = secure_getenv("RELEX_JIT_DIR");
    if (given && given[0] == '/') {
        snprintf(directory, PATH_MAX, "%s", given);
        return;
    }
    static const char *const from_own[] = {"relex", "../lib/relex", RX_MODULE_FROM_BINDIR};
    char own[PATH_MAX];
    bool is_known = find_own_directory(own);
    for (size_t i = 0; is_known && i < RX_COUNT_OF(from_own); i++)
        if (join(directory, own, from_own[i]) &&
            (holds(directory, RX_SHARED_MODULE) || holds(directory, RX_STATIC_MODULE)))
            return;
    if (!find_on_library_path(directory))
        snprintf(directory, PATH_MAX, "%s", RX_MODULE_DIR);
}
