"""Checks one behaviour of /dev/ttyVFD0 on the real kernel: uart.py CHECK"""

import errno
import fcntl
import os
import select
import signal
import sys
import termios
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from control import screen

PORT = "/dev/ttyVFD0"
ASK, ANSWER = b"\x1b[5n", b"\x1b[0n"
CLERK = 1000


def open_port(path: str = PORT, flags: int = 0) -> int:
    return os.open(path, os.O_RDWR | os.O_NOCTTY | flags)


def set_limits(port: int, minimum: int, tenths: int) -> None:
    settings = termios.tcgetattr(port)
    settings[6][termios.VMIN], settings[6][termios.VTIME] = minimum, tenths
    termios.tcsetattr(port, termios.TCSANOW, settings)


def failure(call: Callable[[], object]) -> int | None:
    try:
        call()
    except OSError as error:
        return error.errno
    return None


def reads() -> None:
    port, other = open_port(), open_port(flags=os.O_NONBLOCK)
    assert os.isatty(port)
    poller = select.epoll()
    poller.register(port, select.EPOLLIN)
    assert poller.poll(0) == []
    threading.Timer(0.2, os.write, [port, ASK]).start()
    assert poller.poll(60) == [(port, select.EPOLLIN)]
    assert failure(lambda: os.read(other, 9)) == errno.EAGAIN
    set_limits(port, 8, 0)
    threading.Timer(0.2, os.write, [port, ASK]).start()
    assert os.read(port, 10_000) == ANSWER * 2
    set_limits(port, 0, 3)
    start = time.monotonic()
    assert os.read(port, 9) == b"" and time.monotonic() - start > 0.25
    set_limits(port, 1, 0)


def signals() -> None:
    def interrupt(*_: object) -> None:
        raise OSError(errno.EINTR, "interrupted")

    port = open_port()
    signal.signal(signal.SIGALRM, interrupt)
    calls: list[Callable[[], object]] = [lambda: os.read(port, 1), lambda: fcntl.ioctl(port, termios.TIOCMIWAIT, 0)]
    for call in calls:
        signal.setitimer(signal.ITIMER_REAL, 0.5)
        assert failure(call) == errno.EINTR
    if (child := os.fork()) == 0:
        os.read(port, 1)
    time.sleep(0.2)
    os.kill(child, signal.SIGKILL)
    assert os.waitpid(child, 0)[1] == signal.SIGKILL


def differences() -> None:
    """What the manual says that CUSE cannot do as a tty does."""
    port = open_port()
    assert failure(lambda: os.lseek(port, 0, os.SEEK_CUR)) is None
    with open(__file__, "rb") as file:
        assert failure(lambda: os.sendfile(port, file.fileno(), 0, 1)) == errno.EINVAL


def exclusion() -> None:
    os.setgid(os.stat(PORT).st_gid)
    os.setuid(CLERK)
    port = open_port()
    fcntl.ioctl(port, termios.TIOCEXCL)
    assert failure(open_port) == errno.EBUSY
    os.close(port)
    termios.tcsendbreak(open_port(), 0)


def writers() -> None:
    first, second, pty = open_port(), open_port(), open_port("/dev/vfd0")
    os.write(first, b"\f\x1b[2;")
    os.write(second, b"12.50\x1b[")
    os.close(second)
    os.write(first, b"3H9.00")
    assert screen() == ["12.50", "  9.00"]
    for number in range(50):
        os.write(pty, b"\fold")
        os.write(first, b"\f%d" % number)
        assert screen() == [str(number), ""]
    assert os.write(first, b"Milk 1.29\n" * 10_000 + b"\fend") == 100_004
    assert screen() == ["end", ""]


def hold() -> None:
    """Asks without a pause, while another thread waits in a read, until /run/done exists."""
    busy, idle = open_port(), open_port()
    set_limits(idle, 8, 0)
    os.write(idle, ASK)
    heard: list[bytes] = []
    reader = threading.Thread(target=lambda: heard.append(os.read(idle, 99)))
    reader.start()
    set_limits(busy, 4, 0)
    print("holding", flush=True)
    while not os.path.exists("/run/done"):
        assert os.write(busy, ASK) == len(ASK)
        assert os.read(busy, 99) == ANSWER
    os.write(idle, ASK)
    reader.join()
    assert heard == [ANSWER * 2]
    print("held", flush=True)


def wait() -> None:
    """Waits in `read` and in `poll` and asks without a pause, until /run/done exists."""
    reading, polling = open_port(), open_port()
    set_limits(reading, 1, 0)
    poller = select.poll()
    poller.register(polling, select.POLLIN)
    with ThreadPoolExecutor() as threads:
        read, poll = threads.submit(os.read, reading, 99), threads.submit(poller.poll)
        print("waiting", flush=True)
        while not os.path.exists("/run/done"):
            fcntl.ioctl(polling, termios.FIONREAD, bytes(4))
        for port in reading, polling:
            os.write(port, ASK)
        assert (read.result(), poll.result()) == (ANSWER, [(polling, select.POLLIN)])
    print("answered", flush=True)


globals()[sys.argv[1]]()
