/* Preloaded, makes ports as hard to open as bad USB adapters. A path with "hung" in it waits for as
 * long as it exists. One with "sick" in it fails after 200 ms, and adds a byte to PATH.log at the
 * start and at the end of each attempt. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static int fail_slowly(const char *path)
{
    char name[PATH_MAX];
    int log;

    snprintf(name, sizeof name, "%s.log", path);
    log = openat(AT_FDCWD, name, O_WRONLY | O_CREAT | O_APPEND, 0644);
    dprintf(log, "(");
    usleep(200000);
    dprintf(log, ")");
    close(log);
    errno = EIO;
    return -1;
}

int open64(const char *path, int flags, ...)
{
    va_list rest;
    mode_t mode;

    va_start(rest, flags);
    mode = (flags & O_CREAT) ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    if (strstr(path, "sick"))
        return fail_slowly(path);
    while (strstr(path, "hung") && access(path, F_OK) == 0)
        usleep(10000);
    return openat(AT_FDCWD, path, flags, mode);
}
