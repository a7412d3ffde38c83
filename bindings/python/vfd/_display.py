"""The display as a till program sees it."""

from __future__ import annotations

import math
import operator
import os
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from decimal import Decimal
from types import TracebackType
from typing import Optional, Union

from . import _handle as c
from ._errors import Error, IllegalError, OfflineError, TimedOutError

Amount = Union[str, int, Decimal]
"""Shown as it is written. A float is refused, since it does not say how many decimals to show."""

Row = Union[str, tuple[Optional[str], Amount]]
"""A text, or a label and an amount."""

# The longest wait in one call of libvfd. Ctrl-C and other threads get their turn in between.
WAIT_SLICE = 0.1


class Display:
    """A display of vfdd. Rows count from 0, times are in seconds, and no text is interpreted.

    It keeps working after a replug and after a restart of vfdd. Threads, signal handlers and
    forked children may share it.
    """

    def __init__(self, name: str | os.PathLike[str] | None = None, *, timeout: float = 5) -> None:
        """Opens a display by its name, such as "vfd1", or by its device file. The default is the first.

        This and each later call wait for vfdd for `timeout` at most.
        """
        self._handle = c.Handle(name, milliseconds(timeout))
        self._notice_blocks: dict[object, bytes] = {}

    def show(self, *rows: Row) -> None:
        """Replaces all rows at once, from the top; those not given become blank.

        An amount stands at the right end, and its label is shortened to fit. If an amount is wider
        than the display, its row fills with "#", the others are shown, and IllegalError is raised.
        After any other bad argument, the rows with an amount are blank.
        """
        try:
            texts: list[bytes] = []
            for row in rows:
                texts += texts_of(row)
        except Exception:
            self._hide_amounts(c.ALL_ROWS)
            raise
        self._handle.call("vfd_display_packed_rows", b"\0".join(texts), len(rows))

    def line(self, row: int, label: str | None, amount: Amount = "", *, blink: bool = False) -> None:
        """Replaces one row as `show` does, and leaves the others."""
        with self._replacing(row) as index:
            texts = texts_of((label, amount))
        self._handle.call("vfd_display_line_styled", index, *texts, attribute(blink))

    def centre(self, row: int, text: str, *, blink: bool = False) -> None:
        """Replaces one row with `text` in its middle."""
        with self._replacing(row) as index:
            encoded, _ = texts_of((text, ""))
        self._handle.call("vfd_display_line_centred", index, encoded, attribute(blink))

    def clear(self) -> None:
        """Blanks all rows."""
        self.show()

    def marquee(self, row: int, text: str, *, step: float = 0.2) -> None:
        """Scrolls `text` through a row, a column each `step`, until the row is replaced.

        vfdd moves the text, so this returns at once, and the marquee goes on after the program ends.
        """
        with self._replacing(row) as index:
            (encoded, _), step_ms = texts_of((text, "")), milliseconds(step)
        self._handle.call("vfd_display_marquee", index, encoded, step_ms)

    def notice(self, text: str, seconds: float | None = None) -> AbstractContextManager[None]:
        """Shows `text` over whatever programs write, even while another has the claim.

        It ends after `seconds`, at the end of a `with` block, or when another notice replaces it.
        """
        encoded, _ = texts_of((text, ""))
        time_ms = c.FOREVER if seconds is None else milliseconds(seconds)
        self._handle.call("vfd_show_notice", encoded, time_ms)
        return self._notice_block(encoded if seconds is None else None)

    def read(self) -> list[str]:
        """The rows that the customer sees now, padded with spaces."""
        return self._handle.get_string(c.PROP_SHOWN_TEXT).split("\n")

    @property
    def brightness(self) -> int:
        """In percent. At 0 the display is dark, and keeps its text."""
        return self._handle.get(c.PROP_DEVICE_BRIGHTNESS)

    @brightness.setter
    def brightness(self, percent: int) -> None:
        value = c.c_int(operator.index(percent))
        self._handle.call("vfd_set_property", c.PROP_DEVICE_BRIGHTNESS, value)

    @property
    def rows(self) -> int:
        """The height of the display."""
        return self._handle.get(c.PROP_DEVICE_ROWS)

    @property
    def columns(self) -> int:
        """The width of the display."""
        return self._handle.get(c.PROP_DEVICE_COLUMNS)

    @property
    def model(self) -> str:
        """Such as "hp-ap5000"."""
        return self._handle.get_string(c.PROP_PHYSICAL_DEVICE_NAME)

    @property
    def online(self) -> bool:
        """Whether vfdd runs and reaches the display."""
        return self._handle.get(c.PROP_POWER_STATE) == c.PS_ONLINE

    def claim(self, timeout: float | None = None) -> AbstractContextManager[object]:
        """Keeps other programs' changes out until `release`, `close` or the end of a `with` block.

        Waits for another program's claim to end, and raises TimedOutError after `timeout`.
        If the program dies with the claim, or an exception ends the block, the sale is taken off.
        """
        self._wait("vfd_claim", timeout)
        block = ExitStack()
        block.callback(lambda: None if self._handle.closed else self.release())
        block.push(lambda _kind, error, _traceback: self._end_failed_sale(error))
        return block

    def release(self) -> None:
        """Ends the claim."""
        self._handle.call("vfd_release")

    def flush(self, timeout: float | None = 5) -> None:
        """Waits until the display shows what was written, or raises OfflineError or TimedOutError."""
        self._wait("vfd_flush", timeout)

    def close(self) -> None:
        """Ends the claim and frees the handle. The rows stay on the display."""
        self._handle.close()

    def __enter__(self) -> Display:  # noqa: PYI034 (typing.Self needs Python 3.11)
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._end_failed_sale(error)
        self.close()

    def _end_failed_sale(self, error: BaseException | None) -> None:
        """A block ends the claim before an exception ends the program, so vfdd sees no crash."""
        is_success = error is None or (isinstance(error, SystemExit) and not error.code)
        with suppress(Error):
            if not is_success and self._handle.get(c.PROP_CLAIMED):
                self._hide_amounts(c.ALL_ROWS)

    @contextmanager
    def _replacing(self, row: int) -> Iterator[int]:
        """Gives the row's number for libvfd, and hides its old amount if the block fails."""
        index = operator.index(row)
        index = index if 0 <= index <= c.INT_MAX else c.INT_MAX
        try:
            yield index
        except Exception:
            self._hide_amounts(index)
            raise

    def _hide_amounts(self, row: int) -> None:
        with suppress(Error):
            self._handle.call("vfd_hide_amounts", row)

    @contextmanager
    def _notice_block(self, text: bytes | None) -> Iterator[None]:
        """A notice with no time now ends with the program too. An outer block's comes back."""
        key = object()
        try:
            if text is not None:
                self._notice_blocks[key] = text
                self._handle.call("vfd_show_notice", text, c.WHILE_OPEN)
            yield
        finally:
            self._notice_blocks.pop(key, None)
            outer = list(self._notice_blocks.values())
            if outer and not self._handle.closed:
                self._handle.call("vfd_show_notice", outer[-1], c.WHILE_OPEN)
            elif not self._handle.closed:
                self._handle.call("vfd_end_notice")

    def _wait(self, function: str, timeout: float | None) -> None:
        deadline = math.inf if timeout is None else time.monotonic() + checked(timeout)
        while True:
            left = max(deadline - time.monotonic(), 0)
            try:
                return self._handle.call(function, milliseconds(min(left, WAIT_SLICE)))
            except (TimedOutError, OfflineError):
                if time.monotonic() >= deadline:
                    raise


def checked(seconds: float) -> float:
    if not 0 <= seconds < math.inf:
        raise IllegalError(f"{seconds} is no time; give seconds, 0 or more")
    return seconds


def milliseconds(seconds: float) -> int:
    return min(math.ceil(round(checked(seconds) * 1000, 3)), c.INT_MAX)


def attribute(blink: bool) -> int:
    return c.DT_BLINK if blink else c.DT_NORMAL


def texts_of(row: Row) -> tuple[bytes, bytes]:
    if isinstance(row, str):
        return c.c_string(row), b""
    if not isinstance(row, (tuple, list)) or len(row) != 2 or not (row[0] is None or isinstance(row[0], str)):
        raise TypeError(f"a row is a str, or a pair of a str and an amount; got {row!r}")
    label, amount = row
    return c.c_string(label or ""), c.c_string(amount if isinstance(amount, str) else written(amount))


def written(amount: int | Decimal) -> str:
    if isinstance(amount, bool) or not isinstance(amount, (int, Decimal)):
        raise TypeError(f"an amount is a str, an int or a Decimal; format {amount!r} first")
    return f"{amount:f}" if isinstance(amount, Decimal) else str(amount)
