#include "scanner/loader.h"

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

static bool holds(const char *directory, const char *name)
{
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/%s", directory, name);
    return access(path, F_OK) == 0;
}

/* Only absolute paths are tried, so the working directory plays no part. */
static void find_modules(char directory[DIRECTORY_SIZE])
{
    const char *given = secure_getenv("RELEX_JIT_DIR");
    if (given && given[0] == '/') {
        snprintf(directory, DIRECTORY_SIZE, "%s", given);
        return;
    }
    static const char *const from_own[] = {"relex", "../lib/relex", RX_MODULE_FROM_BINDIR};
    char own[PATH_MAX];
    for (size_t i = 0; i < RX_COUNT_OF(from_own) && find_own_directory(own); i++) {
        snprintf(directory, DIRECTORY_SIZE, "%s/%s", own, from_own[i]);
        if (holds(directory, shared_module) || holds(directory, static_module))
            return;
    }
    snprintf(directory, DIRECTORY_SIZE, "%s", RX_MODULE_DIR);
}

static const rx_provider *load(const char *directory, const char *name, char reason[RX_REASON_SIZE])
{
    char path[PATH_SIZE];
    snprintf(path, sizeof path, "%s/%s", directory, name);
    void *handle = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    const rx_provider *provider = handle ? dlsym(handle, RX_PROVIDER_SYMBOL) : NULL;
    if (!provider)
        snprintf(reason, RX_REASON_SIZE, "its module did not load: %s", dlerror());
    else if (provider->version != RX_PROVIDER_VERSION)
        snprintf(reason, RX_REASON_SIZE, "its module is from another release of relex: %.400s",
                 path);
    else
        return provider;
    return NULL;
}

const rx_provider *rx_load_provider(rx_purpose purpose, char reason[RX_REASON_SIZE])
{
    char directory[DIRECTORY_SIZE];
    find_modules(directory);
    const rx_provider *provider =
        purpose == RX_FOR_HOST ? load(directory, static_module, reason) : NULL;
    return provider ? provider : load(directory, shared_module, reason);
}
