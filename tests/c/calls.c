/* Each function of the library, used well and badly. */

#include "check.h"

static void text(void) {
    vfd_display *display = open_first();
    OK(vfd_display_text(display, "Milk\033[2J\007", VFD_DT_NORMAL));
    OK(vfd_display_text_at(display, 0, 16, "1.29", VFD_DT_NORMAL));
    FAILS(vfd_display_line(display, 1, "", "123456789012345678901"), VFD_E_ILLEGAL, "shorten");
    OK(vfd_display_line(display, 1, "A\033|kC\nvery long name", "1,299.00"));
    OK(vfd_flush(display, PATIENCE));
    stop_at("written");

    OK(vfd_clear_text(display));
    OK(vfd_display_line(display, 0, NULL, "up"));
    OK(vfd_scroll_text(display, VFD_ST_DOWN, 1));
    OK(vfd_set_property(display, VFD_PROP_INTER_CHARACTER_WAIT, 10));
    OK(vfd_display_text(display, "Thank you", VFD_DT_NORMAL));
    OK(vfd_flush(display, PATIENCE));
    EQUAL(get(display, VFD_PROP_STATE), VFD_S_IDLE);
    OK(vfd_close(display));
}

static void read_back(vfd_display *display, int set, const char *bytes, int code, int unicode) {
    int read;
    OK(vfd_set_property(display, VFD_PROP_CHARACTER_SET, set));
    OK(vfd_display_text(display, bytes, VFD_DT_NORMAL));
    OK(vfd_read_character_at_cursor(display, &read));
    EQUAL(read, code);
    OK(vfd_set_property(display, VFD_PROP_CHARACTER_SET, VFD_CS_UNICODE));
    OK(vfd_read_character_at_cursor(display, &read));
    EQUAL(read, unicode);
}

static void character_sets(void) {
    vfd_display *display = open_first();
    OK(vfd_set_property(display, VFD_PROP_CURSOR_UPDATE, 0));
    read_back(display, VFD_CS_UNICODE, "€", 0x20AC, 0x20AC);
    read_back(display, 1252, "\x80", 0x80, 0x20AC);
    /* Its second byte is a backslash. */
    read_back(display, 932, "\x83\x5C", 0x835C, 0x30BD);
    EQUAL(get(display, VFD_PROP_MAP_CHARACTER_SET), 1);
    OK(vfd_set_property(display, VFD_PROP_MAP_CHARACTER_SET, 0));
    EQUAL(get(display, VFD_PROP_MAP_CHARACTER_SET), 0);
    read_back(display, 437, "\x9C" "1.29 Caf\x82", 0x9C, 0xA3);
    FAILS(vfd_set_property(display, VFD_PROP_CHARACTER_SET, 5), VFD_E_ILLEGAL, "437,");
    OK(vfd_close(display));
}

static void has_string(vfd_display *display, int property, const char *part) {
    char text[512];
    OK(vfd_get_property_string(display, property, text, sizeof text));
    CHECK(strstr(text, part));
}

static void marks_and_glyphs(void) {
    static const unsigned char box[] = {0x1F, 0x11, 0x15, 0x15, 0x15, 0x11, 0x1F, 0x00};
    vfd_display *display = open_first();
    EQUAL(get(display, VFD_PROP_DEVICE_DESCRIPTORS), 20);
    has_string(display, VFD_PROP_CUSTOM_GLYPH_LIST, "21-7E");
    OK(vfd_set_descriptor(display, 0, VFD_SD_ON));
    OK(vfd_clear_descriptors(display));
    OK(vfd_set_descriptor(display, 19, VFD_SD_ON));
    FAILS(vfd_define_glyph(display, '*', box, 6), VFD_E_ILLEGAL, "7 bytes");
    OK(vfd_define_glyph(display, '*', box, sizeof box));
    OK(vfd_define_glyph(display, '+', box, 7));
    OK(vfd_flush(display, VFD_FOREVER));
    OK(vfd_define_glyph(display, '+', NULL, 0));
    OK(vfd_display_text(display, "*+", VFD_DT_NORMAL));
    OK(vfd_create_window(display, 1, 2, 1, 4, 1, 8));
    OK(vfd_display_text(display, "a window", VFD_DT_NORMAL));
    OK(vfd_scroll_text(display, VFD_ST_LEFT, 2));
    OK(vfd_refresh_window(display, 0));
    OK(vfd_display_text_at(display, 1, 2, "over", VFD_DT_NORMAL));
    OK(vfd_refresh_window(display, 1));
    OK(vfd_destroy_window(display));
    FAILS(vfd_refresh_window(display, 1), VFD_E_ILLEGAL, "no window 1");
    OK(vfd_close(display));
}

static void styled_lines(void) {
    vfd_display *display = open_first();
    OK(vfd_display_line_centred(display, 0, NULL, VFD_DT_NORMAL));
    OK(vfd_display_line_centred(display, 0, "Thank you", VFD_DT_NORMAL));
    OK(vfd_display_line_styled(display, 1, "CHANGE", "0.21", VFD_DT_BLINK));
    FAILS(vfd_display_line_centred(display, 0, "x", 9), VFD_E_ILLEGAL, "VFD_DT_");
    FAILS(vfd_display_line_styled(display, 2, "x", NULL, VFD_DT_NORMAL), VFD_E_ILLEGAL, "2 rows");
    OK(vfd_close(display));
}

static void properties(void) {
    static const int numbers[][2] = {
        {VFD_PROP_STATE, VFD_PROP_DEVICE_SERVICE_VERSION},
        {VFD_PROP_CAP_BITMAP, VFD_PROP_CAP_UPDATE_FIRMWARE},
        {VFD_PROP_DEVICE_ROWS, VFD_PROP_SCREEN_MODE},
        {VFD_PROP_ROWS, VFD_PROP_MARQUEE_REPEAT_WAIT},
    };
    vfd_display *display = open_first();
    char small[5] = "kept";
    for (size_t group = 0; group < sizeof numbers / sizeof numbers[0]; group++) {
        for (int property = numbers[group][0]; property <= numbers[group][1]; property++) {
            CHECK(get(display, property) >= 0);
        }
    }
    EQUAL(get(display, VFD_PROP_DEVICE_ROWS), 2);
    EQUAL(get(display, VFD_PROP_DEVICE_COLUMNS), 20);
    EQUAL(get(display, VFD_PROP_CAP_BITMAP), 0);
    EQUAL(get(display, VFD_PROP_DEVICE_SERVICE_VERSION), 1015000);

    OK(vfd_flush(display, PATIENCE));
    OK(vfd_check_health(display, VFD_CH_EXTERNAL));
    FAILS(vfd_check_health(display, VFD_CH_INTERACTIVE), VFD_E_ILLEGAL, "vfdctl test");
    has_string(display, VFD_PROP_CHECK_HEALTH_TEXT, "External HCheck: Successful");
    has_string(display, VFD_PROP_DEVICE_CONTROL_DESCRIPTION, "libvfd ");
    has_string(display, VFD_PROP_DEVICE_SERVICE_DESCRIPTION, "vfdd 0.");
    has_string(display, VFD_PROP_PHYSICAL_DEVICE_NAME, "hp-ap5000");
    has_string(display, VFD_PROP_PHYSICAL_DEVICE_DESCRIPTION, "vfd0: hp-ap5000 on /");
    has_string(display, VFD_PROP_CHARACTER_SET_LIST, "932,");
    FAILS(vfd_get_property_string(display, VFD_PROP_SCREEN_MODE_LIST, small, 4), VFD_E_ILLEGAL, "5");
    EQUAL(strcmp(small, "kept"), 0);
    OK(vfd_get_property_string(display, VFD_PROP_SCREEN_MODE_LIST, small, 5));
    EQUAL(strcmp(small, "2x20"), 0);

    OK(vfd_set_property(display, VFD_PROP_DEVICE_ENABLED, 0));
    FAILS(vfd_display_line(display, 0, "disabled", ""), VFD_E_DISABLED, "DEVICE_ENABLED");
    OK(vfd_set_property(display, VFD_PROP_DEVICE_ENABLED, 1));
    OK(vfd_display_line(display, 1, "enabled", ""));
    OK(vfd_close(display));
}

static void setters(void) {
    static const int settings[][2] = {
        {VFD_PROP_TIMEOUT, 2 * PATIENCE},
        {VFD_PROP_DEVICE_BRIGHTNESS, 40},
        {VFD_PROP_BLINK_RATE, 300},
        {VFD_PROP_CHARACTER_SET, 850},
        {VFD_PROP_MAP_CHARACTER_SET, 0},
        {VFD_PROP_CURSOR_ROW, 1},
        {VFD_PROP_CURSOR_COLUMN, 7},
        {VFD_PROP_CURSOR_UPDATE, 0},
        {VFD_PROP_INTER_CHARACTER_WAIT, 9},
        {VFD_PROP_MARQUEE_FORMAT, VFD_MF_PLACE},
        {VFD_PROP_MARQUEE_UNIT_WAIT, 11},
        {VFD_PROP_MARQUEE_REPEAT_WAIT, 12},
        {VFD_PROP_MARQUEE_TYPE, VFD_MT_INIT},
        {VFD_PROP_CURRENT_WINDOW, 0},
        {VFD_PROP_DEVICE_ENABLED, 0},
    };
    vfd_display *display = open_first();
    OK(vfd_create_window(display, 0, 0, 2, 10, 2, 30));
    for (size_t i = 0; i < sizeof settings / sizeof settings[0]; i++) {
        CHECK(get(display, settings[i][0]) != settings[i][1]);
        OK(vfd_set_property(display, settings[i][0], settings[i][1]));
        EQUAL(get(display, settings[i][0]), settings[i][1]);
    }
    OK(vfd_close(display));
}

static void bad_arguments(void) {
    static char long_text[VFD_MAX_TEXT + 2];
    vfd_display *display = NULL;
    int number = 7;
    EQUAL(strlen(vfd_last_error()), 0);
    FAILS(vfd_open("vfd9", &display), VFD_E_NOEXIST, "vfd9");
    FAILS(vfd_open(NULL, NULL), VFD_E_ILLEGAL, "`out` is NULL");
    CHECK(display == NULL);
    const int without_handle[] = {
        vfd_claim(NULL, 0), vfd_release(NULL), vfd_begin(NULL), vfd_commit(NULL),
        vfd_rollback(NULL), vfd_flush(NULL, 0), vfd_get_property(NULL, VFD_PROP_ROWS, &number),
        vfd_set_property(NULL, VFD_PROP_TIMEOUT, 1), vfd_get_property_string(NULL, 0, NULL, 0),
        vfd_check_health(NULL, VFD_CH_INTERNAL), vfd_get_power_fd(NULL, &number),
        vfd_display_text(NULL, "", 0), vfd_display_text_at(NULL, 0, 0, "", 0),
        vfd_display_line(NULL, 0, "", ""), vfd_clear_text(NULL), vfd_scroll_text(NULL, 1, 1),
        vfd_create_window(NULL, 0, 0, 1, 1, 1, 1), vfd_destroy_window(NULL),
        vfd_refresh_window(NULL, 0), vfd_set_descriptor(NULL, 0, 0), vfd_clear_descriptors(NULL),
        vfd_define_glyph(NULL, 'a', NULL, 0), vfd_read_character_at_cursor(NULL, &number),
    };
    for (size_t i = 0; i < sizeof without_handle / sizeof without_handle[0]; i++) {
        EQUAL(without_handle[i], VFD_E_CLOSED);
    }
    OK(vfd_close(NULL));

    display = open_first();
    memset(long_text, 'x', VFD_MAX_TEXT + 1);
    FAILS(vfd_display_text(display, long_text, VFD_DT_NORMAL), VFD_E_ILLEGAL, "4096 bytes");
    OK(vfd_display_line(display, 0, long_text + 1, "1"));
    FAILS(vfd_display_text(display, NULL, VFD_DT_NORMAL), VFD_E_ILLEGAL, "NULL");
    FAILS(vfd_display_text_at(display, 2, 0, "x", VFD_DT_NORMAL), VFD_E_ILLEGAL, "2 rows");
    FAILS(vfd_display_text(display, "x", 9), VFD_E_ILLEGAL, "VFD_DT_");
    FAILS(vfd_display_text_at(display, 0, 0, "x", 9), VFD_E_ILLEGAL, "VFD_DT_");
    FAILS(vfd_define_glyph(display, 'a', NULL, 7), VFD_E_ILLEGAL, "NULL");
    FAILS(vfd_get_property(display, VFD_PROP_ROWS, NULL), VFD_E_ILLEGAL, "NULL");
    FAILS(vfd_get_property(display, -1, &number), VFD_E_ILLEGAL, "VFD_PROP_");
    FAILS(vfd_get_property_string(display, VFD_PROP_SCREEN_MODE_LIST, NULL, 9), VFD_E_ILLEGAL, "NULL");
    FAILS(vfd_get_power_fd(display, NULL), VFD_E_ILLEGAL, "NULL");
    FAILS(vfd_read_character_at_cursor(display, NULL), VFD_E_ILLEGAL, "NULL");
    FAILS(vfd_flush(display, -2), VFD_E_ILLEGAL, "0 or more");
    FAILS(vfd_release(display), VFD_E_NOTCLAIMED, "vfd_claim");
    FAILS(vfd_commit(display), VFD_E_ILLEGAL, "vfd_begin");
    EQUAL(number, 7);
    EQUAL(strcmp(vfd_result_text(VFD_E_TIMEOUT), "timed out"), 0);
    EQUAL(strcmp(vfd_result_text(-5), "unknown result"), 0);
    OK(vfd_close(display));
}

static void shows(vfd_display *display, const char *rows) {
    char shown[64];
    OK(vfd_get_property_string(display, VFD_PROP_SHOWN_TEXT, shown, sizeof shown));
    EQUAL(strcmp(shown, rows), 0);
}

static void rows_and_notices(void) {
    vfd_row rows[] = {{"Hi", NULL, VFD_RL_CENTRED}, {NULL, "1.29", VFD_RL_ENDS}, {"", "", 9}};
    vfd_display *display;
    FAILS(vfd_open_timeout(NULL, 0, &display), VFD_E_ILLEGAL, "1 millisecond");
    OK(vfd_open_timeout(NULL, PATIENCE, &display));
    OK(vfd_display_packed_rows(display, "Hi\0\0\0" "2.49", 2));
    shows(display, "Hi                  \n                2.49");
    FAILS(vfd_display_packed_rows(display, NULL, 1), VFD_E_ILLEGAL, "NULL");
    shows(display, "Hi                  \n                    ");
    OK(vfd_display_rows(display, rows, 2));
    OK(vfd_show_notice(display, "Door\nopen", VFD_WHILE_OPEN));
    FAILS(vfd_show_notice(display, "", -3), VFD_E_ILLEGAL, "VFD_FOREVER");
    shows(display, "Door                \nopen                ");
    OK(vfd_end_notice(display));
    shows(display, "         Hi         \n                1.29");
    FAILS(vfd_display_rows(display, rows + 1, 2), VFD_E_ILLEGAL, "VFD_RL_");
    shows(display, "         Hi         \n                    ");
    OK(vfd_display_marquee(display, 1, "Bread 2.49", 60000));
    OK(vfd_hide_amounts(display, VFD_ALL_ROWS));
    OK(vfd_close(display));
}

static void transactions(void) {
    vfd_display *display = open_first();
    OK(vfd_display_line(display, 0, "Milk", "1.29"));
    OK(vfd_begin(display));
    FAILS(vfd_begin(display), VFD_E_ILLEGAL, "open already");
    OK(vfd_display_line(display, 0, "Rolled back", ""));
    OK(vfd_rollback(display));

    OK(vfd_begin(display));
    OK(vfd_display_line(display, 0, "Caviar", ""));
    FAILS(vfd_display_line(display, 5, "", "99.00"), VFD_E_ILLEGAL, "outside");
    FAILS(vfd_commit(display), VFD_E_ILLEGAL, "earlier call");
    stop_at("failed");

    OK(vfd_display_line(display, 0, "Milk", "1.29"));
    OK(vfd_begin(display));
    OK(vfd_clear_text(display));
    OK(vfd_display_text(display, "Tea\n2.50", VFD_DT_NORMAL));
    EQUAL(get(display, VFD_PROP_CURSOR_COLUMN), 4);
    OK(vfd_flush(display, PATIENCE));
    stop_at("begun");
    OK(vfd_commit(display));
    stop_at("committed");
    OK(vfd_begin(display));
    OK(vfd_clear_text(display));
    stop_at("about to die");
}

int main(int argc, char **argv) {
    TEST(text);
    TEST(character_sets);
    TEST(marks_and_glyphs);
    TEST(styled_lines);
    TEST(properties);
    TEST(setters);
    TEST(bad_arguments);
    TEST(rows_and_notices);
    TEST(transactions);
    return EXIT_FAILURE;
}
