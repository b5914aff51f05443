#include "native/loader.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>

static const rx_provider *load(const char *directory, const char *name, char reason[RX_REASON_SIZE])
{
    char path[PATH_MAX + NAME_MAX];
    snprintf(path, sizeof path, "%s/%s", directory, name);
    void *handle = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    const rx_provider *provider = handle ? dlsym(handle, RX_PROVIDER_SYMBOL) : NULL;
    if (provider && provider->version == RX_PROVIDER_VERSION)
        return provider;
    if (handle)
        snprintf(reason, RX_REASON_SIZE, "its module is from another release of relex: %.400s",
                 path);
    else
        snprintf(reason, RX_REASON_SIZE, "its module did not load: %s", dlerror());
    return NULL;
}

rx_reply *rx_ask_module(const char *directory, const rx_request_head *request,
                        char reason[RX_REASON_SIZE])
{
    static const rx_provider *_Atomic for_host;
    static const rx_provider *_Atomic for_any_target;
    const rx_provider *_Atomic *kept = request->has_target ? &for_any_target : &for_host;
    const rx_provider *provider = *kept;
    uint64_t load_ns = 0;
    if (!provider) {
        uint64_t began = rx_cpu_clock_ns();
        provider = request->has_target ? NULL : load(directory, RX_STATIC_MODULE, reason);
        provider = provider ? provider : load(directory, RX_SHARED_MODULE, reason);
        if (!provider)
            return NULL;
        *kept = provider;
        load_ns = rx_cpu_clock_ns() - began;
    }
    rx_reply *reply = provider->answer(request);
    if (!reply) {
        snprintf(reason, RX_REASON_SIZE, "the JIT ran out of memory");
        return NULL;
    }
    reply->request = request->message.seal;
    reply->measures.value[RELEX_MEASURE_LOAD_LLVM_NS] = load_ns;
    rx_message_seal(&reply->message, reply->message.size);
    return reply;
}
