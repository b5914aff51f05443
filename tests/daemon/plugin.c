/* A plug-in that uses the library from its constructor on. $PLUGIN_REASON, if it is set, is why it
 * is to get no native code. */
#include "words.h"

#include <pthread.h>
#include <stdlib.h>

static relex_scanner *pending;

static void *compile(void *unused)
{
    const char *reason = getenv("PLUGIN_REASON");
    if (reason)
        expect_tables(words(), reason);
    else
        expect_native(words());
    return unused;
}

/* dlopen holds its lock all the while. */
__attribute__((constructor)) static void compile_on_two_threads(void)
{
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, compile, NULL) == 0);
    compile(NULL);
    pthread_join(thread, NULL);
}

__attribute__((destructor)) static void release_pending(void)
{
    relex_scanner_release(pending);
}

/* Returns with a compile in hand. */
RELEX_API void *plugin_work(void *unused)
{
    expect_native(words_with(RELEX_OPTION_JIT_PLACE, RELEX_JIT_PLACE_CALLER));
    expect_native(words());
    pending = begin_compile(words());
    return unused;
}
