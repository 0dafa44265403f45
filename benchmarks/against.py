"""This tree beside another version, in processor time. Their runs alternate, so both meet the
same load on the machine."""

import io
import os
import random
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.commands import CLAIMS
from benchmarks.timing import Row, cpu_time, duration

ROOT = Path(__file__).resolve().parent.parent
STATICS = ("-m", "echelon_statics")
NO_SLOWER = "1 or less"

# Run in each tree. It prints the least processor time of a few solutions of one system.
SOLVE = """
import sys, time
from echelon_statics import System, solve
from numeric.demand import forget
N, changes, times = int(sys.argv[1]), eval(sys.argv[2]), []
while len(times) < 3 or sum(times) < 0.3:
    forget()
    start = time.process_time()
    solve(System(**dict(h=[0.25] * N, L=[0.25] * N, b=9, lam=16) | changes))
    times.append(time.process_time() - start)
print(min(times))
"""
SYSTEMS = {
    "4 stages": (4, {}),
    "1,000 stages": (1000, {}),
    "mean lead-time demand 1e7": (4, {"lam": 1e7}),
    "q* near 1e6": (4, {"k": 8e9}),
}


def rows(other: str) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        try:
            trees = (ROOT, _checkout(other, folder / "other"))
        except (OSError, subprocess.CalledProcessError):
            yield Row(f"Against {other}", "not measured: it is no folder and no revision", "")
            return
        python = partial(_python, folder / "bytecode")
        many = str(_table(folder / "systems.csv"))
        commands = [
            ("`statics --help`", ["--help"], 9, NO_SLOWER),
            ("`statics solve --json`, 2,000 systems", ["solve", "--json", many], 5, "0.5"),
            *((f"`statics prove` of `{c[0]}`", ["prove", *c], 7, NO_SLOWER) for c in CLAIMS),
            ("`statics check 7 8 12 13`", ["check", "7", "8", "12", "13"], 3, "0.4"),
        ]
        for title, argv, runs, aim in commands:
            times = [
                [cpu_time(partial(python, tree, *STATICS, *argv)) for tree in trees]
                for _ in range(runs)
            ]
            yield _compared(title, times, aim)
        for title, (N, changes) in SYSTEMS.items():
            argv = ["-c", SOLVE, str(N), repr(changes)]
            times = [[float(python(tree, *argv)) for tree in trees] for _ in range(7)]
            yield _compared(f"`solve()`, {title}", times, NO_SLOWER)


def _compared(title: str, times: list[list[float]], aim: str) -> Row:
    ours, theirs = map(min, zip(*times, strict=True))
    return Row(title, f"{ours / theirs:.2f} ({duration(ours)} against {duration(theirs)})", aim)


def _checkout(other: str, folder: Path) -> Path:
    if Path(other).is_dir():
        return Path(other).resolve()
    command = ["git", "archive", "--format=zip", "--end-of-options", other]
    archive = subprocess.run(command, cwd=ROOT, check=True, capture_output=True).stdout
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder


def _python(bytecode: Path, tree: Path, *argv: str) -> bytes:
    """Run in a tree, with compiled modules kept for both alike. Status 1 is a refutation."""
    settings = {"PYTHONPATH": str(tree), "PYTHONPYCACHEPREFIX": str(bytecode)}
    settings |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONUNBUFFERED": ""}
    run = subprocess.run(
        [sys.executable, *argv], cwd=tree, env=os.environ | settings, capture_output=True
    )
    if run.returncode not in (0, 1) or not run.stdout:
        raise RuntimeError(f"{argv} failed in {tree}: {run.stderr.decode()[-500:]}")
    return run.stdout


def _table(path: Path) -> Path:
    """Three-stage systems, all different, of the two models in turn."""
    rng, lines = random.Random(0), ["name,b,lam,h1,h2,h3,L1,L2,L3,k,q1,q2,q3"]
    for n in range(2000):
        numbers = [rng.uniform(5, 50), rng.uniform(2, 30), *(rng.uniform(0.1, 2) for _ in range(6))]
        q, ratio = rng.choice([1, 2, 4]), rng.choice([1, 2, 3])
        order = f"{rng.uniform(5, 100):.2f},,," if n % 2 else f",{q},{q * ratio},{2 * q * ratio}"
        lines.append(",".join([f"s{n}", *(f"{x:.3f}" for x in numbers), order]))
    path.write_text("\n".join(lines))
    return path
