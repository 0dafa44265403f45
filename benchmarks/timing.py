"""What the benchmarks share: a row of results, and ways to measure time and memory."""

import os
import subprocess
import time
import tracemalloc
from collections.abc import Callable
from typing import NamedTuple


class Row(NamedTuple):
    name: str
    measured: str
    target: str


def best_time(work: Callable[[], object], *, budget: float = 1.0) -> float:
    """The shortest run, in seconds, of as many as start within `budget` seconds; at least one."""
    stop = time.perf_counter() + budget
    times: list[float] = []
    while not times or time.perf_counter() < stop:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def command_time(*command: str, budget: float = 2.0) -> float:
    """`best_time` of a command that must succeed, with its output thrown away."""
    return best_time(
        lambda: subprocess.run(command, check=True, stdout=subprocess.DEVNULL), budget=budget
    )


def cpu_time(work: Callable[[], object]) -> float:
    """The processor time of one run, with that of every process that it starts and waits for."""

    def used() -> float:
        times = os.times()
        return time.process_time() + times.children_user + times.children_system

    start = used()
    work()
    return used() - start


def peak_megabytes(work: Callable[[], object]) -> float:
    """The most memory that `work` holds at once, NumPy's arrays included."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{seconds:.3g} s"
    return f"{seconds * 1e3:.3g} ms"
