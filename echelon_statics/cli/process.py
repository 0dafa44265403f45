"""What the command does to its own process: the standard streams, and Ctrl-C."""

from __future__ import annotations

import _thread
import io
import os
import signal
import sys
import time
from contextlib import suppress
from types import FrameType

TYPE_CHECKING = False  # as in `echelon_statics/__init__.py`
if TYPE_CHECKING:
    from typing import Any, NoReturn

INTERRUPTED = 130
_SECONDS_TO_TIDY_UP = 1.5


class _Unfailing(io.FileIO):
    """A message that cannot be shown changes no result."""

    def write(self, data: Any, /) -> int:
        with suppress(OSError):
            super().write(data)
        return len(data)


def guard_streams() -> None:
    """Let the command finish with either stream closed, or with a full disk behind stderr."""
    if sys.stdout is None:
        sys.stdout = _unfailing(os.open(os.devnull, os.O_WRONLY))
    if sys.stderr is None:
        sys.stderr = _unfailing(os.open(os.devnull, os.O_WRONLY))
    elif not sys.stderr.isatty():
        with suppress(io.UnsupportedOperation):  # It is no file.
            sys.stderr = _unfailing(sys.stderr.fileno())


def _unfailing(descriptor: int) -> io.TextIOWrapper:
    return io.TextIOWrapper(_Unfailing(descriptor, "w", closefd=False), write_through=True)


def settle_stdout() -> None:
    """Drop what cannot be written, or Python complains of it once more as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class CtrlC:
    """The first press raises `KeyboardInterrupt`, and a second ends the process at once.

    So does a short wait, since Python drops an exception that lands in a finalizer. Its report of
    that is kept quiet.
    """

    pressed = False

    def listen(self) -> None:
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, self._first)
            report = sys.unraisablehook
            sys.unraisablehook = lambda event: None if self.pressed else report(event)

    def exit_if_pressed(self) -> None:
        """Python's own exit is slow, and gives Ctrl-C back to the system before it is over."""
        if self.pressed:
            os._exit(INTERRUPTED)

    def _first(self, number: int, frame: FrameType | None) -> NoReturn:
        self.pressed = True
        signal.signal(signal.SIGINT, lambda number, frame: os._exit(INTERRUPTED))
        _thread.start_new_thread(_exit_soon, ())  # `threading` takes locks that may be held now.
        raise KeyboardInterrupt


def _exit_soon() -> NoReturn:
    time.sleep(_SECONDS_TO_TIDY_UP)
    os._exit(INTERRUPTED)
