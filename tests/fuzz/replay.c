/* Runs a fuzz target on each file named, with any compiler. */
#include "target.h"
#include "test_support.h"

#include <stdio.h>

int main(int argc, char **argv)
{
    for (int i = 1; i < argc; i++) {
        (void)fprintf(stderr, "%s\n", argv[i]);
        test_bytes file = test_file_read(argv[i]);
        test_guarded copy = test_guarded_new(file.data, file.size, TEST_GUARD_END);
        LLVMFuzzerTestOneInput((const uint8_t *)copy.data, file.size);
        test_guarded_free(&copy);
        test_bytes_free(&file);
    }
    return argc < 2;
}
