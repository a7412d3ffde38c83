"""The display as a till program sees it."""

from __future__ import annotations

import math
import operator
import os
import time
from contextlib import AbstractContextManager, ExitStack
from decimal import Decimal
from types import TracebackType
from typing import Union

from . import _handle as c
from ._errors import IllegalError, OfflineError, TimedOutError

Amount = Union[str, int, Decimal]
"""Shown as it is written. A float is refused, since it does not say how many decimals to show."""

Row = Union[str, tuple[str, Amount]]
"""A text, or a label and an amount."""

# The longest wait in one call of libvfd. Ctrl-C and other threads get their turn in between.
WAIT_SLICE = 0.1


class Display:
    """A display of vfdd. Rows count from 0, times are in seconds, and no text is interpreted.

    It outlasts a replug and a restart of vfdd, and threads may share it.
    """

    def __init__(self, name: str | os.PathLike[str] | None = None, *, timeout: float = 5) -> None:
        """Opens a display such as "vfd1", the one behind a node's path, or else the first.

        Later calls wait for vfdd for `timeout` at most.
        """
        self._handle = c.Handle(name)
        self._handle.set(c.PROP_TIMEOUT, milliseconds(timeout))
        self._has_windows = False

    def show(self, *rows: Row) -> None:
        """Replaces all rows at once, from the top; those not given become blank.

        An amount stands at the right end, and its label is shortened to fit. If an amount is wider
        than the display, its row fills with "#", the others are shown, and IllegalError is raised.
        """
        self._replace(dict(enumerate(map(texts_of, rows))), clear=True)

    def line(self, row: int, label: str, amount: Amount = "", *, blink: bool = False) -> None:
        """Replaces one row as `show` does, and leaves the others."""
        self._replace({operator.index(row): texts_of((label, amount))}, blink=blink)

    def centre(self, row: int, text: str, *, blink: bool = False) -> None:
        """Replaces one row with `text` in its middle."""
        text, _ = texts_of((text, ""))
        self._replace({operator.index(row): (text,)}, blink=blink)

    def clear(self) -> None:
        """Blanks all rows."""
        self.show()

    def marquee(self, row: int, text: str, *, step: float = 0.2) -> None:
        """Scrolls `text` through a row, a column each `step`, until the row is replaced.

        vfdd moves the text, so this returns at once, and the marquee outlives the program.
        """
        text, _ = texts_of((text, ""))
        handle = self._handle
        with handle.transaction():
            self._check(operator.index(row))
            self._has_windows = True
            columns = self.columns
            # The blanks after the text let it leave the row before it comes again.
            self._renew_window(row, columns, columns + max(len(text), 1))
            handle.set(c.PROP_MARQUEE_UNIT_WAIT, milliseconds(step))
            handle.set(c.PROP_MARQUEE_TYPE, c.MT_INIT)
            handle.write_line(0, (text, ""))
            handle.set(c.PROP_MARQUEE_TYPE, c.MT_LEFT)
            handle.set(c.PROP_CURRENT_WINDOW, 0)

    @property
    def brightness(self) -> int:
        """In percent. At 0 the display is dark, and keeps its text."""
        return self._handle.get(c.PROP_DEVICE_BRIGHTNESS)

    @brightness.setter
    def brightness(self, percent: int) -> None:
        self._handle.set(c.PROP_DEVICE_BRIGHTNESS, operator.index(percent))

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
        """
        self._wait("claim", timeout)
        block = ExitStack()
        block.callback(lambda: None if self._handle.closed else self.release())
        return block

    def release(self) -> None:
        """Ends the claim."""
        self._handle.call("release")

    def flush(self, timeout: float | None = 5) -> None:
        """Waits until the glass shows what was written, or raises OfflineError or TimedOutError."""
        self._wait("flush", timeout)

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
        self.close()

    def _replace(
        self, lines: dict[int, tuple[str, ...]], *, clear: bool = False, blink: bool = False
    ) -> None:
        """A row that libvfd refuses becomes a row of "#", so that no old price stays up."""
        handle, writing = self._handle, None
        try:
            with handle.transaction():
                self._check(max(lines, default=0))
                if self._has_windows:
                    for row in range(self.rows) if clear else lines:
                        self._renew_window(row, 1, 1)
                    handle.set(c.PROP_CURRENT_WINDOW, 0)
                if clear:
                    handle.call("clear_text")
                for writing, texts in lines.items():
                    handle.write_line(writing, texts, blink=blink)
        except IllegalError:
            if writing is not None and lines[writing] != (hashes := ("", "#" * self.columns)):
                self._replace(lines | {writing: hashes}, clear=clear)
            raise

    def _check(self, row: int) -> None:
        rows = self.rows
        if not 0 <= row < rows:
            raise IllegalError(f"there is no row {row}; this display has {rows}, counted from 0")

    def _renew_window(self, row: int, viewport: int, columns: int) -> None:
        """Gives a row a new window, which ends its marquee, and makes that window the current one.

        Row N has window N + 1, since a new window takes the lowest free number. So nothing has to
        be remembered here that a failed call or a fork could make untrue.
        """
        handle = self._handle
        while True:
            handle.call("create_window", 0, 0, 1, 1, 1, 1)
            if handle.get(c.PROP_CURRENT_WINDOW) > row + 1:
                break
        handle.call("destroy_window")
        handle.set(c.PROP_CURRENT_WINDOW, row + 1)
        handle.call("destroy_window")
        handle.call("create_window", row, 0, 1, viewport, 1, columns)

    def _wait(self, function: str, timeout: float | None) -> None:
        deadline = math.inf if timeout is None else time.monotonic() + milliseconds(timeout) / 1000
        while True:
            left = max(deadline - time.monotonic(), 0)
            try:
                return self._handle.call(function, milliseconds(min(left, WAIT_SLICE)))
            except (TimedOutError, OfflineError):
                if time.monotonic() >= deadline:
                    raise
            # Python's locks are not fair, so a waiting thread needs this to get the handle.
            time.sleep(0.001)


def milliseconds(seconds: float) -> int:
    if not 0 <= seconds < math.inf:
        raise IllegalError(f"{seconds} is no time; give seconds, 0 or more")
    return math.ceil(round(seconds * 1000, 3))


def texts_of(row: Row) -> tuple[str, str]:
    if isinstance(row, str):
        return row, ""
    if not isinstance(row, (tuple, list)) or len(row) != 2 or not isinstance(row[0], str):
        raise TypeError(f"a row is a str, or a pair of a str and an amount; got {row!r}")
    label, amount = row
    if isinstance(amount, bool) or not isinstance(amount, (str, int, Decimal)):
        raise TypeError(f"an amount is a str, an int or a Decimal; format {amount!r} first")
    return label, f"{amount:f}" if isinstance(amount, Decimal) else str(amount)
