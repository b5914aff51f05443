#include "stage.h"

#include <stdlib.h>

static char *stage;

void stage_replace(const char *name, const char *path)
{
    char *link = test_format("%s/%s", stage, name);
    unlink(link);
    REQUIRE(!path || symlink(path, link) == 0);
    free(link);
}

void stage_open(void)
{
    static const char *const names[] = {"relex-server", "relex-llvm.so", "relex-llvm-static.so"};
    const char *given = getenv("RELEX_JIT_DIR");
    stage = test_directory_new();
    for (size_t i = 0; i < TEST_COUNT_OF(names); i++) {
        char *path = test_format("%s/%s", given ? given : JIT_DIRECTORY, names[i]);
        stage_replace(names[i], path);
        free(path);
    }
    setenv("RELEX_JIT_DIR", stage, 1);
}

void stage_close(void)
{
    AWAIT(find_servers().count == 0);
    test_directory_remove(stage);
}
