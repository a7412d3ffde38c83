#include <stdio.h>
#include <vfd.h>

int main(void) {
    vfd_display *display = NULL;
    int failed = vfd_open(NULL, &display) || vfd_clear_text(display) ||
                 vfd_display_text(display, "Hello, world!", VFD_DT_NORMAL);
    if (failed) fprintf(stderr, "%s\n", vfd_last_error());
    return vfd_close(display) || failed;
}
