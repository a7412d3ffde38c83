"""A handle of libvfd. The names and numbers are those of vfd.h."""

from __future__ import annotations

import ctypes
import functools
import os
import sys
import threading
import weakref

from ._errors import IllegalError, NoServiceError, error_for

ALL_ROWS = -1
FOREVER = -1
WHILE_OPEN = -2
DT_NORMAL = 0
DT_BLINK = 1
E_CLOSED = 101
PS_ONLINE = 2001
PROP_CLAIMED = 2
PROP_POWER_STATE = 4
PROP_DEVICE_ROWS = 200
PROP_DEVICE_COLUMNS = 201
PROP_DEVICE_BRIGHTNESS = 204
PROP_PHYSICAL_DEVICE_NAME = 402
PROP_SHOWN_TEXT = 408

STRING_BYTES = 65536
INT_MAX = 2**31 - 1


@functools.cache
def library() -> ctypes.CDLL:
    try:
        loaded = ctypes.CDLL("libvfd.so.1")
    except OSError as error:
        fix = "install the package vfd, or name the file's directory in LD_LIBRARY_PATH"
        raise NoServiceError(f"cannot load libvfd ({error}); {fix}") from error
    if not hasattr(loaded, "vfd_display_packed_rows"):
        raise NoServiceError("libvfd is older than this Python package; upgrade the package vfd")
    loaded.vfd_last_error.restype = ctypes.c_char_p
    return loaded


class Pointer(ctypes.c_void_p):
    """A vfd_display, which is closed once nothing refers to it."""


def close_unless_exiting(pointer: ctypes.c_void_p) -> None:
    """A close at exit would hide from vfdd that the program has failed.

    `sys.exit` frees a function's variables before any exit handler runs. No code is running then, so
    the finalizer that calls this has no caller of its own. That is also so when a thread ends.
    """
    if sys._getframe(1).f_back or threading.get_ident() != threading.main_thread().ident:
        library().vfd_close(pointer)


def check(result: int) -> None:
    if result == E_CLOSED:
        raise error_for(result, "the display is closed; make a new Display")
    if result != 0:
        raise error_for(result, library().vfd_last_error().decode())


class Handle:
    """Takes no lock, so a signal handler and a forked child can use it at any moment.

    Each method is one call of libvfd, which makes threads take turns.
    """

    def __init__(self, name: str | os.PathLike[str] | None, timeout_ms: int) -> None:
        path = b"" if name is None else os.fsencode(name)
        if b"\0" in path:
            raise IllegalError("the display's name has a NUL in it; give one such as 'vfd0'")
        pointer, self._library = Pointer(), library()
        check(self._library.vfd_open_timeout(path, timeout_ms, ctypes.byref(pointer)))
        closer = weakref.finalize(pointer, close_unless_exiting, ctypes.c_void_p(pointer.value))
        closer.atexit = False
        self._pointer: Pointer | None = pointer

    def close(self) -> None:
        """A call in another thread keeps the handle open until it returns."""
        self._pointer = None

    @property
    def closed(self) -> bool:
        return self._pointer is None

    def call(self, function: str, *arguments: object) -> None:
        check(getattr(self._library, function)(self._pointer, *arguments))

    def get(self, number: int) -> int:
        value = ctypes.c_int()
        self.call("vfd_get_property", number, ctypes.byref(value))
        return value.value

    def get_string(self, number: int) -> str:
        buffer = ctypes.create_string_buffer(STRING_BYTES)
        self.call("vfd_get_property_string", number, buffer, ctypes.c_size_t(len(buffer)))
        return buffer.value.decode()


def c_int(number: int) -> int:
    """ctypes would pass the low 32 bits in silence."""
    if abs(number) > INT_MAX:
        raise IllegalError(f"a number is too large; keep it within {INT_MAX}")
    return number


def c_string(text: str) -> bytes:
    """A NUL would end the string, perhaps inside an amount. It shows as other controls do."""
    return text.replace("\0", " ").encode("utf-8", "replace")
