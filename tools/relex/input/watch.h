/* --watch: a thread that compiles the rules when they change, and publishes them in the run's slot.
 */
#ifndef RELEX_TOOL_WATCH_H
#define RELEX_TOOL_WATCH_H

#include "pass.h"

struct watcher;

/* Starts the thread that reloads the spec, or returns NULL with errno set. */
struct watcher *watcher_start(struct run *run);
void watcher_stop(struct watcher *watcher);

#endif
