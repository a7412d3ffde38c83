/* Rings up a sale: checkout [DISPLAY [MILLISECONDS-PER-ITEM]] */

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <vfd.h>

struct item {
    const char *name;
    long cents;
};

static const struct item basket[] = {
    {"Milk 1L", 129},
    {"Crème fraîche, organic", 249},
    {"Coffee 500g", 799},
};

/* The sale goes on without its display, so a failure is only reported. */
static int report(int result) {
    if (result != VFD_OK) {
        fprintf(stderr, "customer display: %s\n", vfd_last_error());
    }
    return result;
}

static void show_amount(vfd_display *display, int row, const char *label, long cents) {
    char amount[32];
    sprintf(amount, "%ld.%02ld", cents / 100, cents % 100);
    vfd_display_line(display, row, label, amount);
}

/* Both rows change together or not at all, so only the commit needs checking. */
static int show_item(vfd_display *display, const struct item *item, long total) {
    vfd_begin(display);
    show_amount(display, 0, item->name, item->cents);
    show_amount(display, 1, "TOTAL", total);
    return report(vfd_commit(display));
}

int main(int argc, char **argv) {
    vfd_display *display;
    int pause_ms = argc > 2 ? atoi(argv[2]) : 1000;
    int failed;
    long total = 0;
    size_t i;

    if (report(vfd_open(argc > 1 ? argv[1] : NULL, &display))) {
        return EXIT_FAILURE;
    }
    failed = report(vfd_claim(display, 2000));
    for (i = 0; i < sizeof basket / sizeof basket[0]; i++) {
        total += basket[i].cents;
        failed |= show_item(display, &basket[i], total);
        poll(NULL, 0, pause_ms);
    }
    failed |= report(vfd_flush(display, 5000));
    vfd_close(display);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
