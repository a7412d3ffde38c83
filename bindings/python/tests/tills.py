"""Programs that use the package. tests/clients/python.rs runs the one that the argument names."""

import os
import signal
import sys
import threading
from contextlib import contextmanager
from decimal import Decimal

import vfd


def stop_at(step):
    """Lets the Rust side of the test look at the glass or act on the daemon."""
    print(step, flush=True)
    assert sys.stdin.readline() == "\n"


@contextmanager
def raises(kind, words):
    try:
        yield
    except kind as error:
        assert words in str(error), error
    else:
        raise AssertionError(f"no {kind.__name__}")


def rows():
    with vfd.Display(os.environ["VFD_DIR"] + "/vfd0") as display:
        assert (display.rows, display.columns, display.model) == (2, 20, "hp-ap5000")
        display.show(("Crème brûlée, a large one", "3.50"), ("TOTAL", Decimal("1E+2")))
        stop_at("sale")
        display.line(1, "a\0b\x1b[2J", 980)
        stop_at("line")
        with raises(vfd.IllegalError, "shorten"):
            display.show(("Gold", "9" * 21), ("Tea", "2.00"))
        stop_at("too wide")
        display.show("TOTAL TO PAY € 129.50")
        display.centre(1, "Pay here", blink=True)
        stop_at("blink on")
        stop_at("blink off")
        display.show("Thank you")
        display.flush(30)
        assert display.online
    with raises(vfd.Error, "closed"):
        display.clear()
    display.close()


def bad_arguments():
    with raises(vfd.NoDisplayError, "vfd9"):
        vfd.Display("vfd9")
    with raises(ValueError, "NUL"):
        vfd.Display("vfd0\0")
    display = vfd.Display()
    display.show("kept")
    for row, words in [(("Milk", 1.29), "format 1.29"), (("Milk",), "a pair"), (b"ab", "a pair")]:
        with raises(TypeError, words):
            display.show(row)  # type: ignore[arg-type]
    with raises(vfd.IllegalError, "has 2"):
        display.show("a", "b", "c")
    for number in [-1, 2, 2**32]:
        with raises(ValueError, "has 2"):
            display.line(number, "a")
        with raises(ValueError, "has 2"):
            display.marquee(number, "a")
    with raises(ValueError, "seconds"):
        display.marquee(0, "a", step=-1)
    display.brightness = 40
    for percent, words in [(101, "0 to 100"), (2**32, "too large")]:
        with raises(ValueError, words):
            display.brightness = percent
    assert display.brightness == 40


def marquees():
    display = vfd.Display()
    # More than a handle has windows.
    for _ in range(20):
        display.marquee(1, "Fresh bread", step=0.01)
    display.marquee(0, "Welcome", step=0.01)
    stop_at("both move")
    display.line(0, "TOTAL", "1.29")
    stop_at("one moves")
    display.marquee(1, "  later", step=0.01)
    display.clear()
    stop_at("cleared")


def claims():
    first, second = vfd.Display(), vfd.Display()
    with first.claim():
        with raises(vfd.ClaimedError, "claimed"):
            second.show("kept out")
        with raises(TimeoutError, "claimed"):
            second.claim(timeout=0.15)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        with raises(KeyboardInterrupt, ""):
            signal.setitimer(signal.ITIMER_REAL, 0.15)
            second.claim()
        waiter = threading.Thread(target=second.claim)
        waiter.start()
        assert second.rows == 2
    waiter.join()
    with raises(vfd.ClaimedError, "claimed"):
        first.clear()
    del second, waiter
    with first.claim(timeout=30):
        first.show("free again")
        first.close()


def threads():
    display = vfd.Display()

    def sell(amount):
        for _ in range(50):
            display.show(("Item", amount), ("TOTAL", amount))

    sellers = [threading.Thread(target=sell, args=[amount]) for amount in range(4)]
    for seller in sellers:
        seller.start()
    for seller in sellers:
        seller.join()


def outages():
    display = vfd.Display(timeout=3)
    stop_at("unplug")
    display.show(("Milk", "1.29"), ("TOTAL", "5.79"))
    assert not display.online
    with raises(vfd.OfflineError, "not online"):
        display.flush(0.01)
    stop_at("plug and stop")
    with raises(ConnectionError, "systemctl start vfdd"):
        display.show(("Tea", "2.00"), ("TOTAL", "7.79"))
    with raises(vfd.NoServiceError, "systemctl start vfdd"):
        vfd.Display()
    assert not display.online
    stop_at("launch")
    display.line(0, "Thank you")


def old_library():
    with raises(vfd.NoServiceError, "upgrade"):
        vfd.Display()


def missing_library():
    with raises(vfd.NoServiceError, "install the package vfd"):
        vfd.Display()


if __name__ == "__main__":
    globals()[sys.argv[1]]()
