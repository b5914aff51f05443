#include "scan/loader.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DIRECTORY_SIZE = 2 * PATH_MAX, PATH_SIZE = DIRECTORY_SIZE + NAME_MAX };

static const char shared_module[] = "relex-llvm.so";
static const char static_module[] = "relex-llvm-static.so";

/* The directory of the shared library or the program that holds this code. */
static bool find_own_directory(char directory[PATH_MAX])
{
    Dl_info info;
    struct link_map *object = NULL;
    if (dladdr1(shared_module, &info, (void **)&object, RTLD_DL_LINKMAP) &&
        object->l_name[0] != '\0')
        return dlinfo(object, RTLD_DI_ORIGIN, directory) == 0 && directory[0] == '/';
    char *slash = realpath("/proc/self/exe", directory) ? strrchr(directory, '/') : NULL;
    if (slash)
        *slash = '\0';
    return slash != NULL;
}

/* Whether the directory holds a module for the purpose. Leaves a path to try either way. */
static bool look_in(const char *directory, rx_purpose purpose, char path[PATH_SIZE])
{
    snprintf(path, PATH_SIZE, "%s/%s", directory, static_module);
    if (purpose == RX_FOR_HOST && access(path, F_OK) == 0)
        return true;
    snprintf(path, PATH_SIZE, "%s/%s", directory, shared_module);
    return access(path, F_OK) == 0;
}

/* Only absolute paths are tried, so the working directory plays no part. */
static void find_module(rx_purpose purpose, char path[PATH_SIZE])
{
    const char *given = secure_getenv("RELEX_JIT_DIR");
    if (given && given[0] == '/') {
        look_in(given, purpose, path);
        return;
    }
    static const char *const from_own[] = {"relex", "../lib/relex", RX_MODULE_FROM_BINDIR};
    char own[PATH_MAX];
    char directory[DIRECTORY_SIZE];
    for (size_t i = 0; i < RX_COUNT_OF(from_own) && find_own_directory(own); i++) {
        snprintf(directory, sizeof directory, "%s/%s", own, from_own[i]);
        if (look_in(directory, purpose, path))
            return;
    }
    look_in(RX_MODULE_DIR, purpose, path);
}

const rx_provider *rx_load_provider(rx_purpose purpose, char reason[RX_REASON_SIZE])
{
    char path[PATH_SIZE];
    find_module(purpose, path);
    void *handle = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    const rx_provider *provider = handle ? dlsym(handle, RX_PROVIDER_SYMBOL) : NULL;
    if (!provider)
        snprintf(reason, RX_REASON_SIZE, "its module did not load: %s", dlerror());
    else if (provider->version != RX_PROVIDER_VERSION)
        snprintf(reason, RX_REASON_SIZE, "its module is from another release of relex");
    else
        return provider;
    return NULL;
}
