/* Checks the ioctls of the serial port on standard input against the kernel's own headers. It needs
 * no C library, so any gcc builds it for 32 and 64 bits. The exit status is the line that failed. */
#include <asm/ioctls.h>
#include <asm/termios.h>
#include <asm/unistd.h>
#include <linux/serial.h>

#define UNTOUCHED 0x5A
#define CHECK(condition) ((condition) ? 0 : call(__NR_exit, __LINE__, 0, 0))
#define GET(command, member) CHECK(fills(command, sizeof got.member))
#define SET(command, member) CHECK(call(__NR_ioctl, 0, command, (long)&got.member) == 0)

static union {
    unsigned char bytes[128];
    int number;
    struct termio termio;
    struct termios termios;
    struct termios2 termios2;
    struct winsize size;
    struct serial_struct serial;
    struct serial_rs485 rs485;
    struct serial_icounter_struct counts;
} got;

static long call(long number, long first, long second, long third)
{
#ifdef __x86_64__
    __asm__ volatile("syscall" : "+a"(number) : "D"(first), "S"(second), "d"(third) : "rcx", "r11", "memory");
#else
    __asm__ volatile("int $0x80" : "+a"(number) : "b"(first), "c"(second), "d"(third) : "memory");
#endif
    return number;
}

/* Whether the command writes exactly this many bytes. */
static int fills(unsigned command, unsigned size)
{
    for (unsigned at = 0; at < sizeof got.bytes; at++)
        got.bytes[at] = UNTOUCHED;
    return call(__NR_ioctl, 0, command, (long)&got) == 0 && got.bytes[size - 1] != UNTOUCHED &&
           got.bytes[size] == UNTOUCHED;
}

void _start(void)
{
    GET(TCGETS, termios);
    got.termios.c_cflag = B19200 | CS7 | PARENB | PARODD | CREAD;
    got.termios.c_cc[VTIME] = 7;
    SET(TCSETSW, termios);
    GET(TCGETA, termio);
    CHECK(got.termio.c_cflag == (B19200 | CS7 | PARENB | PARODD | CREAD) && got.termio.c_cc[VTIME] == 7);
    got.termio.c_cc[VTIME] = 0;
    SET(TCSETA, termio);
    GET(TCGETS2, termios2);
    CHECK(got.termios2.c_ospeed == 19200 && got.termios2.c_cc[VTIME] == 0);
    got.termios2.c_cflag = BOTHER | CS8 | CREAD;
    got.termios2.c_ospeed = 187500;
    SET(TCSETSF2, termios2);
    GET(TCGETS2, termios2);
    CHECK(got.termios2.c_ispeed == 187500 && got.termios2.c_ospeed == 187500);

    got.number = TIOCM_RTS;
    SET(TIOCMSET, number);
    GET(TIOCMGET, number);
    CHECK(got.number == (TIOCM_RTS | TIOCM_DSR | TIOCM_CTS | TIOCM_CD));
    GET(TIOCGWINSZ, size);
    CHECK(got.size.ws_row == 2 && got.size.ws_col == 20);
    GET(TIOCGSERIAL, serial);
    CHECK(got.serial.type == PORT_16550A && got.serial.baud_base == 115200 && got.serial.closing_wait == 3000);
    SET(TIOCSSERIAL, serial);
    GET(TIOCGRS485, rs485);
    CHECK(got.rs485.flags == 0);

    GET(TIOCGICOUNT, counts);
    int sent = got.counts.tx;
    CHECK(call(__NR_write, 0, (long)"\033[5n", 4) == 4);
    GET(TIOCGICOUNT, counts);
    CHECK(got.counts.tx == sent + 4);
    GET(TIOCINQ, number);
    CHECK(got.number == 4);
    GET(TIOCOUTQ, number);
    CHECK(got.number == 0);
    GET(TIOCSERGETLSR, number);
    CHECK(got.number == TIOCSER_TEMT);
    call(__NR_exit, 0, 0, 0);
}
