/* Preloaded, makes a port whose path has "hung" in it as slow to open as a hung USB adapter. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

int open64(const char *path, int flags, ...)
{
    va_list rest;
    mode_t mode;

    va_start(rest, flags);
    mode = (flags & O_CREAT) ? va_arg(rest, mode_t) : 0;
    va_end(rest);
    while (strstr(path, "hung") && access(path, F_OK) == 0)
        usleep(10000);
    return openat(AT_FDCWD, path, flags, mode);
}
