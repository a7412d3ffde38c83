/* The library among its host's threads, signals, descriptors and children. */

#include <dirent.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

#define THREADS 4
#define CALLS 9

static int entries(const char *path) {
    DIR *directory = opendir(path);
    int count = 0;
    while (readdir(directory)) count++;
    closedir(directory);
    return count;
}

static void wait_for_success(pid_t child) {
    int status;
    EQUAL(waitpid(child, &status, 0), child);
    EQUAL(status, 0);
}

static void leaves_no_trace(void) {
    struct sigaction before[SIGSYS], after;
    int descriptors = entries("/proc/self/fd"), threads = entries("/proc/self/task"), power;
    vfd_display *display;
    for (int signal = 1; signal < SIGSYS; signal++) sigaction(signal, NULL, &before[signal]);

    EQUAL(vfd_open("vfd9", &display), VFD_E_NOEXIST);
    display = open_first();
    OK(vfd_claim(display, 0));
    OK(vfd_get_power_fd(display, &power));
    CHECK(fcntl(power, F_GETFD) & FD_CLOEXEC);
    OK(vfd_display_text(display, "guest", VFD_DT_NORMAL));
    EQUAL(entries("/proc/self/task"), threads);
    OK(vfd_close(display));

    EQUAL(entries("/proc/self/fd"), descriptors);
    for (int signal = 1; signal < SIGSYS; signal++) {
        CHECK(sigaction(signal, NULL, &after) || after.sa_handler == before[signal].sa_handler);
    }
}

static void *write_dots(void *display) {
    for (int i = 0; i < CALLS; i++) OK(vfd_display_text(display, ".", VFD_DT_NORMAL));
    EQUAL(strlen(vfd_last_error()), 0);
    return NULL;
}

static void threads(void) {
    vfd_display *display = open_first();
    pthread_t writers[THREADS];
    EQUAL(vfd_release(display), VFD_E_NOTCLAIMED);
    for (int i = 0; i < THREADS; i++) OK(pthread_create(&writers[i], NULL, write_dots, display));
    for (int i = 0; i < THREADS; i++) OK(pthread_join(writers[i], NULL));
    OK(vfd_close(display));
}

/* A transaction that took in another thread's calls would find the cursor elsewhere. */
static void *write_in_transactions(void *display) {
    for (int i = 0; i < 10 * CALLS; i++) {
        OK(vfd_begin(display));
        OK(vfd_clear_text(display));
        OK(vfd_display_text(display, "turn", VFD_DT_NORMAL));
        EQUAL(get(display, VFD_PROP_CURSOR_COLUMN), 4);
        OK(i % 3 ? vfd_commit(display) : vfd_rollback(display));
    }
    return NULL;
}

static void *begin_in_vain(void *display) {
    FAILS(vfd_begin(display), VFD_E_TIMEOUT, "another thread's transaction");
    return NULL;
}

static void transactions_take_turns(void) {
    vfd_display *display = open_first();
    pthread_t writers[THREADS];
    OK(vfd_begin(display));
    OK(vfd_set_property(display, VFD_PROP_TIMEOUT, 50));
    OK(pthread_create(&writers[0], NULL, begin_in_vain, display));
    OK(pthread_join(writers[0], NULL));

    OK(vfd_set_property(display, VFD_PROP_TIMEOUT, PATIENCE));
    for (int i = 0; i < THREADS; i++) {
        OK(pthread_create(&writers[i], NULL, write_in_transactions, display));
    }
    OK(vfd_commit(display));
    for (int i = 0; i < THREADS; i++) OK(pthread_join(writers[i], NULL));
    OK(vfd_close(display));
}

static void *claim_for_ever(void *display) {
    OK(vfd_claim(display, VFD_FOREVER));
    return NULL;
}

static void on_alarm(int signal) { (void)signal; }

static void claims(void) {
    vfd_display *first = open_first(), *second = open_first();
    struct sigaction action = {.sa_handler = on_alarm};
    struct itimerval often = {{0, 20000}, {0, 20000}}, never = {{0, 0}, {0, 0}};
    pthread_t waiter;
    OK(vfd_claim(first, 0));
    OK(vfd_claim(first, 0));
    FAILS(vfd_clear_text(second), VFD_E_CLAIMED, "claimed");

    OK(sigaction(SIGALRM, &action, NULL));
    OK(setitimer(ITIMER_REAL, &often, NULL));
    FAILS(vfd_claim(second, 250), VFD_E_TIMEOUT, "claimed");
    OK(setitimer(ITIMER_REAL, &never, NULL));

    OK(pthread_create(&waiter, NULL, claim_for_ever, second));
    EQUAL(get(second, VFD_PROP_CLAIMED), 0);
    OK(vfd_release(first));
    OK(pthread_join(waiter, NULL));
    EQUAL(vfd_clear_text(first), VFD_E_CLAIMED);
    OK(vfd_close(second));
    OK(vfd_display_text(first, "free again", VFD_DT_NORMAL));
    OK(vfd_close(first));
}

static void child_has_a_handle_of_its_own(void) {
    vfd_display *display = open_first();
    OK(vfd_claim(display, 0));
    OK(vfd_begin(display));
    pid_t child = fork();
    if (child == 0) {
        int file = open("/dev/null", O_RDONLY);
        OK(vfd_begin(display));
        EQUAL(vfd_clear_text(display), VFD_E_CLAIMED);
        OK(vfd_close(display));
        OK(close(file));
        _exit(0);
    }
    wait_for_success(child);
    EQUAL(get(display, VFD_PROP_CLAIMED), 1);
    OK(vfd_display_text(display, "parent", VFD_DT_NORMAL));
    OK(vfd_commit(display));
    OK(vfd_close(display));
}

static void claim_ends_though_a_child_lives_on(void) {
    int lifeline[2];
    OK(pipe(lifeline));
    pid_t holder = fork();
    if (holder == 0) {
        char byte;
        close(lifeline[1]);
        OK(vfd_claim(open_first(), 0));
        _exit(fork() == 0 ? read(lifeline[0], &byte, 1) : 0);
    }
    wait_for_success(holder);
    vfd_display *display = open_first();
    OK(vfd_claim(display, PATIENCE));
    OK(vfd_display_text(display, "heir", VFD_DT_NORMAL));
    OK(vfd_close(display));
}

int main(int argc, char **argv) {
    TEST(leaves_no_trace);
    TEST(threads);
    TEST(transactions_take_turns);
    TEST(claims);
    TEST(child_has_a_handle_of_its_own);
    TEST(claim_ends_though_a_child_lives_on);
    return EXIT_FAILURE;
}
