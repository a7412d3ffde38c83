/* A handle while its daemon or its display comes and goes. SIGPIPE would end these tests. */

#include <unistd.h>

#include "check.h"

static void restart(void) {
    vfd_display *display = open_first();
    OK(vfd_claim(display, 0));
    OK(vfd_set_property(display, VFD_PROP_CHARACTER_SET, 437));
    OK(vfd_display_line(display, 0, "Milk", "1.29"));
    OK(vfd_create_window(display, 1, 10, 1, 10, 1, 10));
    OK(vfd_begin(display));
    OK(vfd_display_text(display, "\x9C" "1.29", VFD_DT_NORMAL));
    OK(chdir("/"));
    OK(unsetenv("VFD_DIR"));
    stop_at("restart");
    OK(vfd_commit(display));
    EQUAL(get(display, VFD_PROP_CLAIMED), 1);
    OK(vfd_close(display));
}

/* Each round tries to replace the total in another way while the daemon is away. */
static void superseded(void) {
    vfd_display *display = open_first();
    int columns;
    for (int round = 0; round < 4; round++) {
        OK(vfd_display_line(display, 1, "TOTAL", "5.79"));
        if (round >= 2) OK(vfd_begin(display));
        if (round == 2) OK(vfd_display_line(display, 1, "TOTAL", "7.79"));
        stop_at("stop");
        OK(vfd_set_property(display, VFD_PROP_TIMEOUT, 50));
        if (round == 0) CHECK(vfd_display_line(display, 1, "TOTAL", "7.79") != VFD_OK);
        if (round == 1) CHECK(vfd_display_text_at(display, 1, 16, "7.79", 0) != VFD_OK);
        if (round == 2) CHECK(vfd_commit(display) != VFD_OK);
        if (round == 3) {
            CHECK(vfd_get_property(display, VFD_PROP_COLUMNS, &columns) != VFD_OK);
            OK(vfd_rollback(display));
        }
        stop_at("launch");
        OK(vfd_set_property(display, VFD_PROP_TIMEOUT, PATIENCE));
        OK(vfd_display_line(display, 0, "Tea", "2.00"));
        stop_at("written");
    }
    /* A setting that is refused replaces no text. */
    CHECK(vfd_set_property(display, VFD_PROP_DEVICE_BRIGHTNESS, 101) == VFD_E_ILLEGAL);
    stop_at("restart");
    OK(vfd_display_line(display, 1, "TOTAL", "7.79"));
    OK(vfd_close(display));
}

/* Moves the cursor on by one with each call, so a call that is lost or repeated shows. */
static void counting(void) {
    vfd_display *display = open_first();
    struct pollfd enough = {.fd = STDIN_FILENO, .events = POLLIN};
    for (int calls = 0; poll(&enough, 1, 0) == 0; calls++) {
        OK(vfd_display_text(display, ".", VFD_DT_NORMAL));
        EQUAL(get(display, VFD_PROP_CURSOR_COLUMN), calls % 20 + 1);
    }
    OK(vfd_close(display));
}

static void frozen_or_gone(void) {
    vfd_display *display = open_first(), *none;
    OK(vfd_claim(display, 0));
    OK(vfd_set_property(display, VFD_PROP_TIMEOUT, 300));
    stop_at("freeze");
    FAILS(vfd_display_text(display, "late ", VFD_DT_NORMAL), VFD_E_TIMEOUT, "did not answer");
    EQUAL(vfd_display_text(display, "unsent ", VFD_DT_NORMAL), VFD_E_TIMEOUT);
    EQUAL(vfd_flush(display, 10), VFD_E_TIMEOUT);
    stop_at("thaw");
    OK(vfd_set_property(display, VFD_PROP_TIMEOUT, PATIENCE));
    OK(vfd_display_text(display, "next", VFD_DT_NORMAL));
    OK(vfd_flush(display, PATIENCE));

    stop_at("stop");
    OK(vfd_set_property(display, VFD_PROP_TIMEOUT, 1000));
    FAILS(vfd_clear_text(display), VFD_E_NOSERVICE, "not running");
    /* Only the first call waits, or this one would outlast the test. */
    OK(vfd_set_property(display, VFD_PROP_TIMEOUT, 100 * PATIENCE));
    EQUAL(vfd_clear_text(display), VFD_E_NOSERVICE);
    EQUAL(vfd_open(NULL, &none), VFD_E_NOSERVICE);
    OK(vfd_release(display));
    OK(vfd_close(display));
}

static void await_power(vfd_display *display, int descriptor, int state) {
    struct pollfd event = {.fd = descriptor, .events = POLLIN};
    do {
        EQUAL(poll(&event, 1, PATIENCE), 1);
    } while (get(display, VFD_PROP_POWER_STATE) != state);
}

static void power(void) {
    vfd_display *display = open_first();
    struct pollfd event = {.events = POLLIN};
    OK(vfd_flush(display, PATIENCE));
    OK(vfd_get_power_fd(display, &event.fd));
    EQUAL(poll(&event, 1, 0), 0);

    stop_at("stop");
    await_power(display, event.fd, VFD_PS_UNKNOWN);
    stop_at("launch");
    await_power(display, event.fd, VFD_PS_ONLINE);

    stop_at("unplug");
    await_power(display, event.fd, VFD_PS_OFF_OFFLINE);
    OK(vfd_display_line(display, 0, "Kept", "1.29"));
    FAILS(vfd_flush(display, 10), VFD_E_NOHARDWARE, "not online");
    FAILS(vfd_check_health(display, VFD_CH_INTERNAL), VFD_E_NOHARDWARE, "vfd0");
    stop_at("plug");
    await_power(display, event.fd, VFD_PS_ONLINE);
    EQUAL(get(display, VFD_PROP_POWER_STATE), VFD_PS_ONLINE);
    EQUAL(poll(&event, 1, 0), 0);
    OK(vfd_close(display));
}

int main(int argc, char **argv) {
    TEST(restart);
    TEST(superseded);
    TEST(counting);
    TEST(frozen_or_gone);
    TEST(power);
    return EXIT_FAILURE;
}
