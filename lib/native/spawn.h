/* Starts a program so that the host's wait and SIGCHLD handler see nothing of it.
 *
 * A child that is cloned with no exit signal is hidden from both, but only until it calls exec. So
 * such a child, the launcher, starts the program and exits, which leaves the program to init. Where
 * the host is itself init or a subreaper, the launcher stays on as the program's parent. Neither
 * step copies the host's memory. */
#ifndef RX_NATIVE_SPAWN_H
#define RX_NATIVE_SPAWN_H

#include <stdbool.h>

typedef struct rx_launcher rx_launcher;

/* The program gets `socket` as RX_SERVER_SOCKET, no other descriptor, and of the environment only
 * LD_LIBRARY_PATH. Returns 0 or an errno. `*staying` becomes the launcher if it stays, else NULL.
 */
int rx_spawn(const char *path, const char *argument, int socket, rx_launcher **staying);

/* Frees a launcher whose program has ended. False if that is yet to happen. */
bool rx_launcher_collect(rx_launcher *launcher);

/* Frees it soon in any case, since it runs the library's code. */
void rx_launcher_end(rx_launcher *launcher);

#endif
