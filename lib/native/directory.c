#include "native/directory.h"

#include "native/loader.h"

#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/auxv.h>
#include <unistd.h>

/* The shared object that holds this code; NULL if the program does. */
static struct link_map *own_object;

/* Asking later could wait for ever, on a thread that a constructor is waiting for. */
RX_AT_LOAD(0) static void find_own_object(void)
{
    Dl_info info;
    struct link_map *object = NULL;
    if (dladdr1(&own_object, &info, (void **)&object, RTLD_DL_LINKMAP) && object->l_name[0] != '\0')
        own_object = object;
}

/* What dlopen loads is listed after the dynamic linker. */
bool rx_came_with_program(void)
{
    for (const struct link_map *object = own_object; object; object = object->l_next)
        if (object->l_addr == getauxval(AT_BASE))
            return true;
    return !own_object;
}

static bool find_own_directory(char directory[PATH_MAX])
{
    if (own_object)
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
    snprintf(directory, PATH_MAX, "%s", RX_MODULE_DIR);
}
