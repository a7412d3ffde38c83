// Rings up a sale under a marquee, in C++98: checkout-cpp [DISPLAY [MILLISECONDS-PER-ITEM]]

#include <poll.h>
#include <vfd.h>

#include <cstdlib>
#include <iomanip>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>

class CustomerDisplay {
public:
    explicit CustomerDisplay(const char *name) { check(vfd_open(name, &display_)); }
    ~CustomerDisplay() { vfd_close(display_); }

    void line(int row, const std::string &left, const std::string &right) {
        check(vfd_display_line(display_, row, left.c_str(), right.c_str()));
    }

    // The recipe of UnifiedPOS: a window wider than its viewport, INIT, the text, a direction.
    int start_marquee(int row, const std::string &text) {
        const int columns = get(VFD_PROP_DEVICE_COLUMNS);
        const int width = static_cast<int>(text.size()) + columns;
        check(vfd_create_window(display_, row, 0, 1, columns, 1, width));
        const int window = get(VFD_PROP_CURRENT_WINDOW);
        set(VFD_PROP_MARQUEE_UNIT_WAIT, 150);
        set(VFD_PROP_MARQUEE_TYPE, VFD_MT_INIT);
        check(vfd_display_text(display_, text.c_str(), VFD_DT_NORMAL));
        set(VFD_PROP_MARQUEE_TYPE, VFD_MT_LEFT);
        set(VFD_PROP_CURRENT_WINDOW, 0);
        return window;
    }

    void stop_marquee(int window) {
        set(VFD_PROP_CURRENT_WINDOW, window);
        check(vfd_destroy_window(display_));
    }

    void flush() { check(vfd_flush(display_, 5000)); }

private:
    CustomerDisplay(const CustomerDisplay &);
    CustomerDisplay &operator=(const CustomerDisplay &);

    static void check(int result) {
        if (result != VFD_OK) {
            throw std::runtime_error(vfd_last_error());
        }
    }

    int get(int property) {
        int value = 0;
        check(vfd_get_property(display_, property, &value));
        return value;
    }

    void set(int property, int value) { check(vfd_set_property(display_, property, value)); }

    vfd_display *display_;
};

static std::string amount(long cents) {
    std::ostringstream text;
    text << cents / 100 << '.' << std::setw(2) << std::setfill('0') << cents % 100;
    return text.str();
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        long cents;
    } basket[] = {{"Bread", 219}, {"Apples 1kg", 305}, {"Cheddar", 450}};
    const int pause_ms = argc > 2 ? std::atoi(argv[2]) : 2000;

    try {
        CustomerDisplay display(argc > 1 ? argv[1] : NULL);
        const int marquee = display.start_marquee(0, "Fresh bread every morning");
        long total = 0;
        for (size_t i = 0; i < sizeof basket / sizeof basket[0]; i++) {
            display.line(1, basket[i].name, amount(basket[i].cents));
            total += basket[i].cents;
            poll(NULL, 0, pause_ms);
        }
        display.stop_marquee(marquee);
        display.line(0, "Thank you!", "");
        display.line(1, "TOTAL", amount(total));
        display.flush();
    } catch (const std::runtime_error &error) {
        std::cerr << "customer display: " << error.what() << '\n';
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
