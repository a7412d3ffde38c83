"""A handle of libvfd. The names and numbers are those of vfd.h."""

from __future__ import annotations

import ctypes
import functools
import os
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager

from ._errors import IllegalError, NoServiceError, error_for

DT_NORMAL = 0
DT_BLINK = 1
E_CLOSED = 101
MT_LEFT = 3
MT_INIT = 5
PS_ONLINE = 2001
PROP_POWER_STATE = 4
PROP_TIMEOUT = 5
PROP_DEVICE_ROWS = 200
PROP_DEVICE_COLUMNS = 201
PROP_DEVICE_BRIGHTNESS = 204
PROP_CURRENT_WINDOW = 209
PROP_MARQUEE_TYPE = 306
PROP_MARQUEE_UNIT_WAIT = 308
PROP_PHYSICAL_DEVICE_NAME = 402

INT_MAX = 2**31 - 1


@functools.cache
def library() -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL("libvfd.so.1")
    except OSError as error:
        fix = "install the package vfd, or name the file's directory in LD_LIBRARY_PATH"
        raise NoServiceError(f"cannot load libvfd ({error}); {fix}") from error
    if not hasattr(loaded, "vfd_display_line_styled"):
        raise NoServiceError("libvfd is older than this Python package; upgrade the package vfd")
    loaded.vfd_last_error.restype = ctypes.c_char_p
    return loaded


def check(result: int) -> None:
    if result != 0:
        raise error_for(result, library().vfd_last_error().decode())


class Handle:
    def __init__(self, name: str | os.PathLike[str] | None) -> None:
        path = b"" if name is None else os.fsencode(name)
        if b"\0" in path:
            raise IllegalError("the display's name has a NUL in it; give one such as 'vfd0'")
        self._pointer = ctypes.c_void_p()
        check(library().vfd_open(path, ctypes.byref(self._pointer)))
        self._lock = threading.RLock()
        self._close = weakref.finalize(self, library().vfd_close, self._pointer)
        # A daemon thread may still be in a call at exit.
        self._close.atexit = False

    def close(self) -> None:
        with self._lock:
            self._close()

    @property
    def closed(self) -> bool:
        return not self._close.alive

    def call(self, function: str, *arguments: object) -> None:
        # ctypes would pass the low 32 bits in silence.
        if any(isinstance(number, int) and abs(number) > INT_MAX for number in arguments):
            raise IllegalError(f"a number is too large; keep it within {INT_MAX}")
        with self._lock:
            if self.closed:
                raise error_for(E_CLOSED, "the display is closed; make a new Display")
            check(getattr(library(), f"vfd_{function}")(self._pointer, *arguments))

    def get(self, number: int) -> int:
        value = ctypes.c_int()
        self.call("get_property", number, ctypes.byref(value))
        return value.value

    def get_string(self, number: int) -> str:
        buffer = ctypes.create_string_buffer(256)
        self.call("get_property_string", number, buffer, ctypes.c_size_t(len(buffer)))
        return buffer.value.decode()

    def set(self, number: int, value: int) -> None:
        self.call("set_property", number, value)

    def write_line(self, row: int, texts: tuple[str, ...], *, blink: bool = False) -> None:
        """Two texts go to the ends of the row, and one to its middle."""
        # A NUL would end the C string, perhaps inside an amount. It shows as other controls do.
        strings = (text.replace("\0", " ").encode(errors="replace") for text in texts)
        function = "display_line_styled" if len(texts) == 2 else "display_line_centred"
        self.call(function, row, *strings, DT_BLINK if blink else DT_NORMAL)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """Keeps other threads out, whose calls would become part of it."""
        with self._lock:
            try:
                self.call("begin")
                yield
                self.call("commit")
            except BaseException:
                # KeyboardInterrupt can come at any point, so there may be nothing to roll back.
                if not self.closed:
                    library().vfd_rollback(self._pointer)
                raise
