"""Many small systems: what the command adds to the arithmetic, and how a sweep scales."""

import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.timing import Row, best_time, command_time, duration, peak_megabytes, wall_time
from echelon_statics import read_systems, solve, sweep
from echelon_statics.sweeps.workers import cores

SYSTEMS = 5_000


def table(folder: Path, size: int) -> Path:
    """Two-stage systems, all different, of the two models in turn."""
    lines = ["name,b,lam,k,h1,h2,L1,L2,q1,q2"]
    for n in range(size):
        k, q = ("20", ",") if n % 2 else ("", "3,12")
        lines.append(f"s{n},{5 + n % 35},{4 + 12 * n / size},{k},0.5,0.25,0.25,1,{q}")
    path = folder / f"{size}.csv"
    path.write_text("\n".join(lines))
    return path


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from _command(table(folder, SYSTEMS))
        yield from _sweeps(folder)


def _command(path: Path) -> Iterator[Row]:
    systems = read_systems(path)

    def arithmetic() -> None:
        for system in systems:
            solve(system)

    bare = best_time(arithmetic)
    for flags in ([], ["--json"]):
        whole = command_time(sys.executable, "-m", "echelon_statics", "solve", str(path), *flags)
        yield Row(
            " ".join(["statics solve", *flags, f"on {SYSTEMS:,} systems"]),
            f"{whole / bare:.2f} times a bare loop over solve() ({duration(whole)})",
            "under 2 times",
        )


def _sweeps(folder: Path) -> Iterator[Row]:
    small, large = SYSTEMS // 5, 2 * SYSTEMS
    run = partial(sweep, out=folder / "out.csv", overwrite=True)
    paths = table(folder, small), table(folder, large)
    short, long = (best_time(partial(run, path, workers=1), clock=wall_time) for path in paths)
    sizes = f"{large:,} rows against {small:,}"
    yield Row(f"sweep time, {sizes}", f"{long / short:.1f} times ({duration(long)})", "10 times")

    shared = best_time(partial(run, paths[1]), clock=wall_time)
    yield Row(f"sweep on {cores()} cores against one", f"{long / shared:.2f} times as fast", "")

    # Only the process that reads and writes is measured: a worker holds one task at a time.
    little, much = (peak_megabytes(partial(run, path, workers=2)) for path in paths)
    yield Row(f"sweep memory, {sizes}", f"{much / little:.2f} times ({much:.1f} MB)", "constant")
