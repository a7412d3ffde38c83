/* Preloaded into vfdd. While a file `full` or `slow` is in $DISK_STATE, so is the history's disk. */
#define _GNU_SOURCE
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int disk_is(const char *state)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", getenv("DISK_STATE"), state);
    return access(path, F_OK) == 0;
}

ssize_t write(int file, const void *bytes, size_t length)
{
    char link[32], path[PATH_MAX] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", file);
    if (readlink(link, path, sizeof path - 1) > 0 && strstr(path, "/history/")) {
        while (disk_is("slow"))
            usleep(10000);
        /* A disk that fills takes part of a record. */
        if (disk_is("full") && length > 100) {
            length = 100;
        } else if (disk_is("full")) {
            errno = ENOSPC;
            return -1;
        }
    }
    return syscall(SYS_write, file, bytes, length);
}
