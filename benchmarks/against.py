"""This tree beside another version, in processor time. Their runs alternate, so both meet the
same load on the machine."""

import io
import json
import os
import random
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from benchmarks.commands import CLAIMS
from benchmarks.prover import derivatives
from benchmarks.timing import Row, cpu_time, duration
from tests.symbolic.search.textbook import claims

ROOT = Path(__file__).resolve().parent.parent
STATICS = ("-m", "echelon_statics")
NO_SLOWER = "1 or less"

# Run in each tree. It prints the least processor time of a few runs of one statement.
REPEATED = """
import sys, time
import numpy as np
from echelon_statics import System, optimize, solve
from numeric.demand import forget
def chain(N, **changes):
    return System(**dict(h=[0.25] * N, L=[0.25] * N, b=9, lam=16) | changes)
exec(sys.argv[1])
work, times = compile(sys.argv[2], "work", "exec"), []
while len(times) < 3 or sum(times) < 0.3:
    forget()
    start = time.process_time()
    exec(work)
    times.append(time.process_time() - start)
print(min(times))
"""
FORM = """
from echelon_statics import lambdify
form = lambdify("r_minus", model="RQ", stages=1)
b, lam, k, h, L = np.random.default_rng(0).uniform(0.1, 50, (5, 10**6))
"""
STATEMENTS = [
    ("`solve()`, 4 stages", "", "solve(chain(4))"),
    ("`solve()`, 1,000 stages", "", "solve(chain(1000))"),
    ("`optimize()`, 1,000 stages", "", "optimize(chain(1000))"),
    ("`solve()`, mean lead-time demand 1e7", "", "solve(chain(4, lam=1e7))"),
    ("`solve()`, demand 1e6 in geometric sizes", "", "solve(chain(4, lam=5e5, beta=0.5))"),
    ("`solve()`, q* near 1e6", "", "solve(chain(4, k=8e9))"),
    ("`r_minus` on a million points", FORM, "form(b=b, lam=lam, k=k, h=[h], L=[L])"),
]

# It prints the processor time of each question, or null for one that this tree does not decide.
QUESTIONS = """
import json, sys, time
import echelon_statics as es
for function, words, options in json.loads(sys.argv[1]):
    start = time.process_time()
    try:
        found = getattr(es, function)(*words, timeout=10, **options)
        word = found.sign if function == "derive" else found.verdict
    except ValueError:
        word = "undecided"
    print("null" if word == "undecided" else time.process_time() - start)
"""

Python = Callable[..., bytes]  # runs in one tree, and gives what it prints


def rows(other: str) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        try:
            trees = (ROOT, _checkout(other, folder / "other"))
        except (OSError, subprocess.CalledProcessError):
            yield Row(f"Against {other}", "not measured: it is no folder and no revision", "")
            return
        pythons = [partial(_python, folder / "bytecode", tree) for tree in trees]
        yield from _commands(pythons, folder)
        for title, *code in STATEMENTS:
            times = [[float(python("-c", REPEATED, *code)) for python in pythons] for _ in range(7)]
            yield _compared(title, times, NO_SLOWER)
        signs = [("derive", [form, x], about) for form, x, about in derivatives()]
        yield _questions(pythons, "signs of derivatives", signs)
        textbook = [("prove", [c.claim], c.options) for c in claims() if c.verdict != "undecided"]
        yield _questions(pythons, "textbook claims", textbook)


def _commands(pythons: Sequence[Python], folder: Path) -> Iterator[Row]:
    many = str(_table(folder / "systems.csv"))
    for title, argv, runs, aim in [
        ("`statics --help`", ["--help"], 9, NO_SLOWER),
        ("`statics solve --json`, 2,000 systems", ["solve", "--json", many], 5, "0.5"),
        ("`statics solve`, the same", ["solve", many], 3, NO_SLOWER),
        ("`statics sweep`, the same", ["sweep", many, "--workers", "1"], 3, NO_SLOWER),
        *((f"`statics prove` of `{c[0]}`", ["prove", *c], 7, NO_SLOWER) for c in CLAIMS),
        ("`statics check 7 8 12 13`", ["check", "7", "8", "12", "13"], 5, "0.4"),
        ("`statics check`", ["check"], 1, NO_SLOWER),
    ]:
        times = [
            [cpu_time(partial(python, *STATICS, *argv)) for python in pythons] for _ in range(runs)
        ]
        yield _compared(title, times, aim)


def _questions(pythons: Sequence[Python], what: str, questions: Sequence[object]) -> Row:
    """The time of those that both trees decide."""
    printed = (python("-c", QUESTIONS, json.dumps(questions)).split() for python in pythons)
    decided = [[*map(float, pair)] for pair in zip(*printed, strict=True) if b"null" not in pair]
    totals = [sum(column) for column in zip(*decided, strict=True)]
    return _compared(f"{len(decided)} {what}", [totals], NO_SLOWER)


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
