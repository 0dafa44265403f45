"""Whole commands from a cold start, beside what Python and SymPy take to start."""

import sys
from collections.abc import Iterator

from benchmarks.timing import Row, command_time, duration, wall_time
from echelon_statics.sweeps.workers import cores

STATICS = (sys.executable, "-m", "echelon_statics")
CLAIMS = (
    ("increasing(r_plus, b)",),
    ("decreasing(r_minus, k)", "--model", "RQ"),
    ("convex(K*D/Q + h*Q/2, Q)", "--model", "free"),
)


def rows() -> Iterator[Row]:
    bare, seconds = command_time(sys.executable, "-c", "pass"), command_time(*STATICS, "--help")
    measured = f"{seconds / bare:.1f} times a bare Python start ({duration(seconds)})"
    yield Row("`statics --help`", measured, "5 times")

    sympy = command_time(sys.executable, "-c", "import sympy", budget=4)
    for claim, *flags in CLAIMS:
        seconds = command_time(*STATICS, "prove", claim, *flags, budget=4)
        measured = f"{seconds / sympy:.1f} times `import sympy` ({duration(seconds)})"
        yield Row(f"`statics prove` of `{claim}`", measured, "2 times")

    on = f"on {cores()} cores"
    four = command_time(*STATICS, "check", "7", "8", "12", "13", clock=wall_time)
    yield Row(f"`statics check 7 8 12 13`, {on}", duration(four), "30 s on two cores")
    whole = command_time(*STATICS, "check", clock=wall_time)
    yield Row(f"`statics check`, {on}", duration(whole), "30 s on two cores")
