/* usage: daemon-plugin-host plain|reaper|sandboxed PLUGIN
 * A host that has the library only through plug-ins. */
#include "processes.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

enum { COPIES = 2 };

typedef void *work_fn(void *unused);

/* The loader takes two files for two plug-ins, each with its own copy of a static library. */
static void *load_copy(const char *path, int number)
{
    test_bytes contents = test_file_read(path);
    char *name = test_format("plugin-copy-%d.so", number);
    char *copy = test_file_write(getenv("RELEX_JIT_DIR"), name, contents.data, contents.size);
    void *plugin = dlopen(copy, RTLD_NOW | RTLD_LOCAL);
    if (!plugin)
        test_die("%s", dlerror());
    free(copy);
    free(name);
    test_bytes_free(&contents);
    return plugin;
}

int main(int argc, char **argv)
{
    REQUIRE(argc == 3);
    alarm(SECONDS_UNTIL_HUNG);
    if (strcmp(argv[1], "sandboxed") == 0) {
        setenv("PLUGIN_REASON", "seccomp", 1);
        forbid_processes();
        load_copy(argv[2], 0);
        _exit(0); /* a leak check would start a process */
    }
    if (strcmp(argv[1], "reaper") == 0)
        adopt_orphans();

    void *plugins[COPIES];
    pthread_t threads[COPIES];
    for (int i = 0; i < COPIES; i++)
        plugins[i] = load_copy(argv[2], i);
    for (int i = 0; i < COPIES; i++) {
        work_fn *work = (work_fn *)dlsym(plugins[i], "plugin_work");
        REQUIRE(work && pthread_create(&threads[i], NULL, work, NULL) == 0);
    }
    for (int i = 0; i < COPIES; i++) {
        pthread_join(threads[i], NULL);
        REQUIRE(dlclose(plugins[i]) == 0);
    }
    REQUIRE(!process_file_holds(getpid(), "maps", "plugin-copy"));
    alarm(SECONDS_UNTIL_HUNG / 10); /* sooner than a server tires of being idle */
    AWAIT(find_servers().count == 0);

    /* No handler of theirs may be left for fork to call. */
    int status = -1;
    pid_t child = fork();
    if (child == 0)
        _exit(0);
    return waitpid(child, &status, 0) != child || status != 0;
}
