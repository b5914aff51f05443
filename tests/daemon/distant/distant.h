#ifndef DAEMON_DISTANT_H
#define DAEMON_DISTANT_H

__attribute__((visibility("default"))) void outer_work(void);
__attribute__((visibility("default"))) void inner_work(void);

#endif
