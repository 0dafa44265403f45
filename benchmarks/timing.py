"""What the benchmarks share: a row of results, and ways to measure time and memory."""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

Clock = Callable[[Callable[[], object]], float]


class Row(NamedTuple):
    name: str
    measured: str
    target: str


def cpu_time(work: Callable[[], object]) -> float:
    """The processor time of one run, with that of every process that it starts and waits for."""
    if sys.platform == "win32":  # which does not count a child's time
        return wall_time(work)
    import resource

    def used() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    start = used()
    work()
    return used() - start


def wall_time(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def best_time(work: Callable[[], object], *, budget: float = 1.0, clock: Clock = cpu_time) -> float:
    """The shortest run, in seconds, of as many as start within `budget` seconds; at least one."""
    stop = time.perf_counter() + budget
    times: list[float] = []
    while not times or time.perf_counter() < stop:
        times.append(clock(work))
    return min(times)


def command_time(*command: str, budget: float = 2.0, clock: Clock = cpu_time) -> float:
    """`best_time` of a command that must succeed, with its output thrown away."""
    run = partial(subprocess.run, command, check=True, stdout=subprocess.DEVNULL)
    return best_time(run, budget=budget, clock=clock)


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
