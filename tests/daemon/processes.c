#include "processes.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

static bool file_holds(pid_t process, const char *name, const char *bytes, size_t size)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%ld/%s", (long)process, name);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    test_bytes all = {0};
    char piece[4096];
    for (ssize_t got; (got = read(file, piece, sizeof piece)) > 0;)
        test_bytes_append(&all, piece, (size_t)got);
    close(file);
    bool holds = all.data && memmem(all.data, all.size, bytes, size);
    test_bytes_free(&all);
    return holds;
}

bool process_file_holds(pid_t process, const char *file, const char *text)
{
    return file_holds(process, file, text, strlen(text));
}

servers find_servers(void)
{
    const char *directory = getenv("RELEX_JIT_DIR");
    DIR *all = opendir("/proc");
    REQUIRE(directory && all);
    test_bytes command = {0};
    test_bytes_printf(&command, "%s/relex-server%c%s", directory, '\0', directory);
    servers found = {0};
    for (struct dirent *entry; found.count < MOST_SERVERS && (entry = readdir(all));) {
        pid_t id = (pid_t)strtol(entry->d_name, NULL, 10);
        if (id > 0 && file_holds(id, "cmdline", command.data, command.size + 1))
            found.ids[found.count++] = id;
    }
    closedir(all);
    test_bytes_free(&command);
    return found;
}

#define LOAD(member) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, member))
#define RETURN(action) BPF_STMT(BPF_RET | BPF_K, action)
#define ON_CALL(call, action) BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 1), RETURN(action)

static void install(struct sock_fprog filter)
{
    REQUIRE(prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) == 0);
    REQUIRE(prctl(PR_SET_SECCOMP, (long)SECCOMP_MODE_FILTER, &filter) == 0);
}

void forbid_processes(void)
{
    struct sock_filter steps[] = {LOAD(nr),
#ifdef SYS_fork
                                  ON_CALL(SYS_fork, SECCOMP_RET_KILL_PROCESS),
                                  ON_CALL(SYS_vfork, SECCOMP_RET_KILL_PROCESS),
#endif
                                  ON_CALL(SYS_execve, SECCOMP_RET_KILL_PROCESS),
                                  ON_CALL(SYS_clone3, SECCOMP_RET_ERRNO | ENOSYS),
                                  BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_clone, 0, 3),
                                  LOAD(args[0]),
                                  BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, CLONE_THREAD, 1, 0),
                                  RETURN(SECCOMP_RET_KILL_PROCESS),
                                  RETURN(SECCOMP_RET_ALLOW)};
    install((struct sock_fprog){TEST_COUNT_OF(steps), steps});
}

void filter_like_a_container(void)
{
    struct sock_filter steps[] = {LOAD(nr), ON_CALL(SYS_clone3, SECCOMP_RET_ERRNO | ENOSYS),
                                  ON_CALL(SYS_close_range, SECCOMP_RET_ERRNO | EPERM),
                                  ON_CALL(SYS_sched_setaffinity, SECCOMP_RET_KILL_PROCESS),
                                  RETURN(SECCOMP_RET_ALLOW)};
    install((struct sock_fprog){TEST_COUNT_OF(steps), steps});
}

void adopt_orphans(void)
{
    REQUIRE(prctl(PR_SET_CHILD_SUBREAPER, 1L, 0L, 0L, 0L) == 0);
}
