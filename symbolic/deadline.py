"""A time limit that needs neither signals nor fork, so that it works on every system."""

import ctypes
import math
import sys
import threading
from collections.abc import Callable
from functools import cache
from time import monotonic
from typing import TypeVar

from symbolic.language.errors import ClaimError

T = TypeVar("T")


class OutOfTime(BaseException):
    """Not an `Exception`, so that no library swallows it on its way out."""


def check_timeout(seconds: object) -> float:
    if (
        isinstance(seconds, bool)
        or not isinstance(seconds, int | float)
        or not 0 < seconds < math.inf
    ):
        raise ClaimError(f"the timeout must be a positive number of seconds, not {seconds!r}")
    return float(seconds)


@cache
def _quieten() -> None:
    """Keep Python from printing a stop that a finalizer dropped. All else is reported as before."""
    report = sys.unraisablehook
    sys.unraisablehook = lambda event: None if event.exc_type is OutOfTime else report(event)


def _stop(worker: threading.Thread, done: threading.Event) -> None:
    """Python drops an exception that lands in a finalizer, so raise it until it is heard."""
    _quieten()
    while not done.is_set() and worker.is_alive():
        interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
        interrupt(ctypes.c_ulong(worker.ident or 0), ctypes.py_object(OutOfTime))
        done.wait(0.5)


def within(seconds: float, work: Callable[[], T]) -> T:
    """Run the work in a thread, and stop both waiting and the thread when the time is up."""
    outcome: list[T] = []
    failure: list[BaseException] = []
    done = threading.Event()

    def run() -> None:
        try:
            try:
                outcome.append(work())
            except Exception as error:
                failure.append(error)
            done.set()
        except OutOfTime:
            done.set()

    worker, end = threading.Thread(target=run, daemon=True), monotonic() + seconds
    worker.start()
    try:
        # Short waits keep Ctrl-C working on Windows.
        while not done.wait(min(0.1, max(0.0, end - monotonic()))):
            if monotonic() >= end:
                raise OutOfTime
    finally:
        if not done.is_set():
            threading.Thread(target=_stop, args=(worker, done), daemon=True).start()
            worker.join(0.2)
    if failure:
        raise failure[0]
    return outcome[0]
