"""The exact solvers beside stockpyl, and at large sizes."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.timing import Row, best_time, duration, peak_megabytes
from numeric.demand import forget
from numeric.optimum import Policy, evaluate, optimize
from numeric.system import System
from propositions.planning.solution import solve

ROOT = Path(__file__).resolve().parent.parent
PEER = ROOT / ".venv-stockpyl"  # its serial solver needs NumPy below 2

TEXTBOOK = System(h=[3, 2, 2], L=[1, 1, 2], b=37.12, mean=5, sd=1)
NORMAL = {"lam": None, "mean": 16, "sd": 4}

# Run by the peer's Python. It prints the best time, and the policy or the cost found.
PEER_SCRIPT = """
import json, sys
from benchmarks.timing import best_time
from stockpyl.demand_source import DemandSource
from stockpyl.rq import r_q_poisson_exact
from stockpyl.ssm_serial import optimize_base_stock_levels

s, found = json.loads(sys.argv[1]), {}

def serial():
    levels, _ = optimize_base_stock_levels(
        num_nodes=len(s["h"]), echelon_holding_cost=s["h"], lead_time=s["L"],
        stockout_cost=s["b"], demand_source=DemandSource(type="P", mean=s["lam"]))
    found.update(levels=[int(levels[j]) for j in sorted(levels)], q=1)

def single_stage():
    r, q, _ = r_q_poisson_exact(s["h"][0], s["b"], s["k"], s["lam"], s["L"][0])
    found.update(levels=[int(r + q)], q=int(q))

def normal():
    _, cost = optimize_base_stock_levels(  # Its lists start at the last stage.
        num_nodes=len(s["h"]), echelon_holding_cost=s["h"][::-1], lead_time=s["L"][::-1],
        stockout_cost=s["b"], demand_mean=s["mean"], demand_standard_deviation=s["sd"])
    found.update(cost=float(cost))

seconds = best_time(normal if "sd" in s else single_stage if "k" in s else serial, budget=3)
print(json.dumps({"seconds": seconds, **found}))
"""


def rows() -> Iterator[Row]:
    yield from _against_stockpyl()
    yield from _large_systems()


def _chain(N: int = 4, **changes: Any) -> System:
    fields: dict[str, Any] = {"h": [0.25] * N, "L": [0.25] * N, "b": 9, "lam": 16}
    return System(**fields | changes)


def _cold(system: System) -> Policy:
    """Check the fields and optimise, with no demand law left over from an earlier run."""
    forget()
    return optimize(System(**system.to_dict()))


def _against_stockpyl() -> Iterator[Row]:
    try:
        python = _peer_python()
    except subprocess.CalledProcessError:
        yield Row("Solvers against stockpyl", "not measured: stockpyl could not be installed", "")
        return
    cases = [(f"Base stock, {N} stages", _chain(N), 500) for N in (4, 16, 64)]
    cases.append(("Single-stage (r, Q), Q* near 150", System(h=1, L=1, b=9, lam=16, k=600), 2000))
    cases.append(("Normal demand, the textbook's 3 stages", TEXTBOOK, 100))
    for name, system, target in cases:
        command = [python, "-c", PEER_SCRIPT, json.dumps(system.to_dict())]
        peer = json.loads(subprocess.check_output(command, cwd=ROOT))
        seconds = best_time(partial(_cold, system))
        yield Row(
            f"{name}, against stockpyl",
            f"{peer['seconds'] / seconds:,.0f} times as fast ({duration(seconds)} against "
            f"{duration(peer['seconds'])}), {_agreement(system, peer)}",
            f"{target:,} times, at no less accuracy",
        )


def _agreement(system: System, peer: dict[str, Any]) -> str:
    best = optimize(system)
    if system.normal:
        return f"cost {best.cost:.6f} against its {peer['cost']:.6f}"
    levels, q = peer["levels"], peer["q"]
    theirs = evaluate(system, [level - q for level in levels], [1] * (system.N - 1) + [q])
    differing = sum(a != b for a, b in zip(best.r, theirs.r, strict=True))
    if not differing and best.q == theirs.q:
        return "same policy"
    excess = 100 * (theirs.cost / best.cost - 1)
    return f"its policy differs at {differing} of {system.N} stages and costs {excess:.2g}% more"


def _peer_python() -> str:
    python = str(PEER / ("Scripts" if os.name == "nt" else "bin") / "python")
    ready = PEER / ".ready"
    if not ready.exists():
        subprocess.run([sys.executable, "-m", "venv", str(PEER)], check=True)
        install = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*install, "stockpyl==1.0.2", "numpy<2"], check=True, stdout=sys.stderr)
        ready.touch()
    return python


def _large_systems() -> Iterator[Row]:
    usual, tenfold = "about 1 s, 500 MB", "near linear growth"
    for name, system, target in [
        ("100 stages", _chain(100), usual),
        ("1,000 stages", _chain(1000), tenfold),
        ("Normal demand, 10 stages", _chain(10, **NORMAL), usual),
        ("Normal demand, 100 stages", _chain(100, **NORMAL), tenfold),
        ("Normal demand, 1,000 stages", _chain(1000, **NORMAL), tenfold),
        ("Mean lead-time demand 1e6", _chain(lam=1e6), usual),
        ("Mean lead-time demand 1e7", _chain(lam=1e7), tenfold),
        ("Mean lead-time demand 1e6, geometric sizes", _chain(lam=5e5, beta=0.5), usual),
        ("q* near 1e5", _chain(k=8e7), usual),
        ("q* near 1e6", _chain(k=8e9), tenfold),
    ]:

        def everything(system: System = system) -> None:
            forget()
            solve(system)

        optimum, whole = best_time(partial(_cold, system)), best_time(everything, budget=2)
        measured = f"optimum {duration(optimum)}; with bounds and heuristics {duration(whole)}"
        yield Row(name, f"{measured}, {peak_megabytes(everything):.1f} MB", target)
