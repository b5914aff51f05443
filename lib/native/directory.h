/* Where this code was loaded from, and so where the compile server and the JIT modules are. */
#ifndef RX_NATIVE_DIRECTORY_H
#define RX_NATIVE_DIRECTORY_H

#include <limits.h>
#include <stdbool.h>

/* The library's constructors run before those of a program or plug-in that holds it. */
#define RX_AT_LOAD(order) __attribute__((constructor(101 + (order))))

/* An absolute path, so the working directory plays no part. */
void rx_find_jit_directory(char directory[PATH_MAX]);

/* Whether the library was loaded as the program started, and not later by dlopen. */
bool rx_came_with_program(void);

#endif
