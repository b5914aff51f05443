#include "logs/decode/libarchive.h"

#include <dlfcn.h>

bool rx_libarchive_load(rx_libarchive *api, rx_fault *fault)
{
    if (api->handle)
        return true;
    /* Every release 3 has this name. It stays loaded, so that the next reader finds it at once. */
    void *handle = dlopen("libarchive.so.13", RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    bool is_whole = handle != NULL;
#define LOAD(name) is_whole = is_whole && (*(void **)&api->name = dlsym(handle, "archive_" #name));
    RX_LIBARCHIVE_FUNCTIONS(LOAD)
    if (!is_whole) {
        rx_fault_set(fault, RELEX_ERROR_IO, "libarchive is needed to read this: %s", dlerror());
        if (handle)
            dlclose(handle);
        return false;
    }
    api->handle = handle;
    api->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    return true;
}

void rx_libarchive_unload(rx_libarchive *api)
{
    if (api->utf8)
        freelocale(api->utf8);
    if (api->handle)
        dlclose(api->handle);
}
