"""An exception for each result of libvfd that a program can act on."""

from __future__ import annotations


class Error(OSError):
    """A call failed. The text gives the cause and the fix, and `code` the VFD_E_ number."""

    code: int = 111


class ClaimedError(Error):
    """Another program has claimed the display."""

    code = 102


class NoServiceError(Error, ConnectionError):
    """libvfd is not installed, vfdd is not running, or this user may not use it."""

    code = 104


class IllegalError(Error, ValueError):
    """An argument is out of range, or the display cannot do that."""

    code = 106


class OfflineError(Error):
    """The display is unplugged, off or silent. It shows the latest rows on its return."""

    code = 107


class NoDisplayError(Error, LookupError):
    """No display has that name."""

    code = 109


class TimedOutError(Error, TimeoutError):
    """The time ran out."""

    code = 112


def error_for(code: int, message: str) -> Error:
    kinds = (
        ClaimedError,
        NoServiceError,
        IllegalError,
        OfflineError,
        NoDisplayError,
        TimedOutError,
    )
    error = next((kind for kind in kinds if kind.code == code), Error)(message)
    error.code = code
    return error
