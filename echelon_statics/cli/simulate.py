"""`statics simulate FILE`: a policy's simulated cost beside its exact one."""

import argparse
import sys

from echelon_statics.cli import DONE
from echelon_statics.cli.solve import describe, figure, listed
from echelon_statics.cli.terminal import print_json, print_table, progress
from echelon_statics.files.cells import number
from echelon_statics.files.systems import read_system
from numeric.optimum import Policy, evaluate, optimize
from numeric.simulation import DEFAULT_CUSTOMERS, Simulation, simulate

_MEASURES = ("cost", "holding", "in_transit", "backorder", "ordering", "backorder_probability")
_ENOUGH_RUNS = 30  # with a backorder, for the normal approximation behind the intervals


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", help="a system: TOML, JSON, CSV or xlsx")
    add("--name", help="the system to take from a file of many")
    add("--r", nargs="+", metavar="R", help="reorder points, stage 1 first (default: optimal)")
    add("--q", nargs="+", metavar="Q", help="batches; in model RQ, the last stage's is enough")
    add("--customers", type=float, default=DEFAULT_CUSTOMERS, help="default: 2e6")
    add("--seed", type=int, default=0, help="default: 0")
    add("--confidence", type=float, default=0.95, help="of the intervals (default: 0.95)")
    add("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> int:
    system = read_system(args.file, name=args.name)
    if args.r is None and args.q is not None:
        raise ValueError("--q needs --r: give both, or neither for the optimal policy")
    if args.r is None:
        exact = optimize(system)
    else:
        q = _numbers(args.q or [], "q")
        exact = evaluate(system, _numbers(args.r, "r"), q[0] if len(q) == 1 else q or None)
    with progress("simulating") as update:
        found = simulate(
            system,
            exact.r,
            exact.q,
            customers=args.customers,
            seed=args.seed,
            confidence=args.confidence,
            progress=update,
        )
    if exact.backorder > 0 and found.runs_with_backorders < _ENOUGH_RUNS:
        seen = f"only {found.runs_with_backorders} of {found.runs} runs saw a backorder"
        print(f"statics: {seen}, so the intervals are too narrow: add --customers", file=sys.stderr)
    if args.json:
        print_json({"name": system.name, "simulated": found.to_dict(), "exact": exact.to_dict()})
    else:
        print(describe(system))
        print(f"{'policy' if args.r else 'optimal policy'}: r = {listed(found.r)}, ", end="")
        print(f"q = {listed(found.q)}")
        _print_estimates(found, exact, "customers" if system.lam else "draws of demand")
    return DONE


def _numbers(words: list[str], field: str) -> list[float]:
    cells = " ".join(words).replace(",", " ").split()
    return [number(cell, field, j, ".") for j, cell in enumerate(cells, 1)]


def _print_estimates(found: Simulation, exact: Policy, counted: str) -> None:
    print(f"{found.customers:,} {counted} in {found.runs:,} runs, seed {found.seed}\n")
    rows = []
    for name in _MEASURES:
        estimate, value = getattr(found, name), getattr(exact, name)
        if name != "ordering" or value:
            numbers = (estimate.mean, estimate.low, estimate.high, value)
            rows.append((name.replace("_", " "), *map(figure, numbers)))
    level = f"{100 * found.confidence:g}%"
    print_table(("", "simulated", f"{level} from", "to", "exact"), rows)
