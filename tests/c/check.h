/* What the C tests share. Each program runs the test that its first argument names. */

#ifndef CHECK_H
#define CHECK_H

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vfd.h>

/* Milliseconds after which something counts as never happening, on a loaded machine. */
#define PATIENCE 30000

#define EQUAL(actual, expected) equal((long)(actual), (long)(expected), #actual, __LINE__)
#define OK(call) EQUAL(call, VFD_OK)
#define CHECK(condition) EQUAL(!!(condition), 1)

/* The call fails with `result`, and its error text has `words`. */
#define FAILS(call, result, words) (EQUAL(call, result), CHECK(strstr(vfd_last_error(), words)))

#define TEST(function) \
    if (argc > 1 && strcmp(argv[1], #function) == 0) return function(), EXIT_SUCCESS

static inline void equal(long actual, long expected, const char *source, int line) {
    if (actual != expected) {
        fprintf(stderr, "line %d: %s is %ld, not %ld; last error: %s\n", line, source, actual,
                expected, vfd_last_error());
        exit(EXIT_FAILURE);
    }
}

/* Lets the Rust side of the test look at the glass or act on the daemon. */
static inline void stop_at(const char *step) {
    puts(step);
    fflush(stdout);
    EQUAL(getchar(), '\n');
}

static inline vfd_display *open_first(void) {
    vfd_display *display;
    OK(vfd_open(NULL, &display));
    OK(vfd_set_property(display, VFD_PROP_TIMEOUT, PATIENCE));
    return display;
}

static inline int get(vfd_display *display, int property) {
    int value;
    OK(vfd_get_property(display, property, &value));
    return value;
}

#endif
