/* The two ways of starting a program that fail under qemu-user, and what replaces them. */
#include "native/spawn.h"
#include "protocol/message.h"

#include <errno.h>
#include <spawn.h>
#include <unistd.h>

// NOLINTNEXTLINE(bugprone-reserved-identifier): the linker chooses the name
int __wrap_rx_spawn(const char *path, const char *argument, int socket, rx_launcher **staying);

/* qemu refuses to clone a child that has no exit signal, so the compile server is a plain child. */
int __wrap_rx_spawn(const char *path, const char *argument, int socket, rx_launcher **staying)
{
    *staying = NULL;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, socket, RX_SERVER_SOCKET);
    posix_spawn_file_actions_addclosefrom_np(&actions, RX_SERVER_SOCKET + 1);
    char *const arguments[] = {(char *)path, (char *)argument, NULL};
    int error = posix_spawn(NULL, path, &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

/* Criterion runs each test by executing the suite again, with no arguments. The kernel could do
 * that only if qemu were registered with it, so this replaces the C library's function. */
int execve(const char *path, char *const arguments[], char *const environment[])
{
    char *const through_qemu[] = {"qemu-aarch64", "-0", arguments[0], (char *)path, NULL};
    return execvpe(through_qemu[0], through_qemu, environment);
}
