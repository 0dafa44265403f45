"""`statics solve FILE`: the exact optimum, with its bounds and the paper's heuristics."""

import argparse
import json
import math
import sys
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from echelon_statics.cli import BAD_INPUT, DONE, equilibrium
from echelon_statics.cli.terminal import print_table, progress
from echelon_statics.cli.typeset import add_latex
from echelon_statics.files.cells import one_line
from echelon_statics.files.records import BadRow, Record
from echelon_statics.files.systems import read_records
from echelon_statics.sweeps.solving import outcomes
from numeric.heuristics import ROUNDINGS, Rounding
from numeric.system import System
from propositions.planning.solution import Solution

_HEURISTICS = {"ssh": "SSH", "ssh_weighted": "SSH, weighted", "cfh": "CFH"}
_DEMANDS = {
    "poisson": "Poisson",
    "compound": "compound Poisson",
    "normal": "normal",
    "tabulated": "tabulated",
}
_STAGES_SHOWN = 12
_AT_ONCE = 200  # rows whose closed forms are worked out together

Solved = Iterator[tuple[int, Solution]]


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", help="one system or many (TOML, JSON, CSV or xlsx), or a model file"
    )
    parser.add_argument("--name", help="solve only the system with this name")
    add_rounding(parser)
    parser.add_argument("--json", action="store_true", help="print everything, as JSON")
    limit = "time limit for each scenario of a model (default: as for prove)"
    parser.add_argument("--timeout", type=float, metavar="SECONDS", help=limit)
    add_latex(parser, "the equilibrium of a model, as a LaTeX fragment")


def add_rounding(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rounding",
        choices=list(ROUNDINGS),
        default="half-up",
        help="of the heuristics: half-up (the default) gives the paper's tables, "
        "truncate follows its text",
    )


def report(error: BadRow) -> None:
    print(f"statics: {error}", file=sys.stderr)


def run(args: argparse.Namespace) -> int:
    if equilibrium.is_model_file(args.file):
        if args.name is not None:
            raise ValueError(f"--name picks a system, and {args.file} is a model")
        from echelon_statics.api import TIMEOUT  # which loads SymPy, as a system must not

        args.timeout = TIMEOUT if args.timeout is None else args.timeout
        return equilibrium.run(args)
    if args.latex or args.document:
        flag = "--document" if args.document else "--latex"
        raise ValueError(f"{flag} is for a model file; for a system, use --json")
    records = read_records(args.file, name=args.name)
    start = list(islice(records, 2))
    errors: list[BadRow] = []
    if len(start) == 1:
        (found,) = outcomes(start, args.rounding)
        if isinstance(found, BadRow):
            raise found
        if args.json:
            _print_json(iter([(start[0].row, found)]), errors)
        else:
            _print_one(found)
    else:
        solved = _solved(chain(start, records), args.rounding, errors)
        if args.json:
            _print_json(solved, errors)
        else:
            _print_many(solved)
    return BAD_INPUT if errors else DONE


def _solved(records: Iterator[Record], rounding: Rounding, errors: list[BadRow]) -> Solved:
    """The rows that can be solved; the others are reported and added to `errors`."""
    row, damage = 0, None
    while damage is None:
        some: list[Record] = []
        try:
            some.extend(islice(records, _AT_ONCE))
        except ValueError as error:  # The file itself is damaged from here on.
            damage = str(error)
        for record, found in zip(some, outcomes(some, rounding), strict=True):
            row = record.row
            if isinstance(found, BadRow):
                report(found)
                errors.append(found)
            else:
                yield row, found
        if not some and damage is None:
            return
    errors.append(BadRow(damage, damage, row + 1))
    report(errors[-1])


def _print_json(solved: Solved, errors: list[BadRow]) -> None:
    """One system a line, printed as it is solved."""
    import msgspec  # which writes floats four times as fast as `json`

    encode = msgspec.json.Encoder(enc_hook=float).encode
    print('{"systems": [', end="")
    for count, (row, solution) in enumerate(solved):
        found = {"row": row, **solution.to_dict()}
        if solution.system.name.isascii():
            line = msgspec.json.format(encode(found), indent=0).decode()
        else:  # `json` escapes the name, so that it reads the same in every encoding.
            line = json.dumps(found)
        sys.stdout.write((",\n" if count else "\n") + line)
    print(f'\n], "errors": {json.dumps([error.to_dict() for error in errors])}}}')


def _print_many(solved: Solved) -> None:
    rows = []
    with progress("solving") as update:
        for row, solution in solved:
            best, found = solution.optimal, solution.heuristics
            gaps = (figure(found[n].error, 2) if n in found else "-" for n in ("ssh", "cfh"))
            system = (str(row), one_line(solution.system.name)[:40], solution.system.model)
            rows.append((*system, listed(best.r), listed(best.q), figure(best.cost), *gaps))
            update(len(rows), None)
    if rows:
        print_table(("row", "name", "model", "r*", "q*", "cost", "SSH %", "CFH %"), rows, left=5)


def _print_one(solution: Solution) -> None:
    best, bounds, forms = solution.optimal, solution.bounds, solution.closed_form
    normal = solution.system.normal
    print(describe(solution.system), end="\n\n")
    stages = [
        [str(j + 1)]
        + [level(values[j]) for values in (best.r, best.q, bounds.r_l, bounds.r_u)]
        + [figure(forms[name][j], None if normal else 2) for name in ("r_minus", "r_plus")]
        for j in range(solution.system.N)
    ]
    if len(stages) > _STAGES_SHOWN:
        stages[_STAGES_SHOWN - 5 : -4] = [["..."] + [""] * 6]
    print_table(("stage", "r*", "q*", "r_l", "r_u", "r_minus", "r_plus"), stages, left=0)

    parts = {"holding": best.holding, "in transit": best.in_transit, "backorder": best.backorder}
    if solution.system.model == "RQ":
        parts["ordering"] = best.ordering
    summed = " + ".join(f"{name} {figure(cost)}" for name, cost in parts.items())
    print(f"\noptimal cost {figure(best.cost)} = {summed}")
    print(f"single-stage bounds on it: {figure(bounds.cost_l)} to {figure(bounds.cost_u)}")
    print(f"backorder probability {best.backorder_probability:.4g}\n")

    policies = []
    for name, found in solution.heuristics.items():
        policy, error = found.policy, figure(found.error, 2)
        label = _HEURISTICS.get(name, name)
        policies.append((label, listed(policy.r), listed(policy.q), figure(policy.cost), error))
    if policies:
        print_table(("heuristic", "r", "q", "cost", "error %"), policies, left=3)
    if not normal:
        print(
            "\nr_l <= r* <= r_u is exact. r_minus and r_plus assume normal demand, and can miss r*."
        )
        return
    print("\nr_l <= r* <= r_u is exact. r_plus can miss r* where omega_u < 1/2.")
    if not all(best.q):
        print("A stage with q = 0 holds base stock, and r is its echelon level.")


def describe(system: System) -> str:
    name = f"{one_line(system.name)}: " if system.name else ""
    model = "fixed batches" if system.model == "R" else f"fixed cost k = {system.k:g}"
    stages = "1 stage" if system.N == 1 else f"{system.N} stages"
    text = f"{name}{stages}, model {system.model} ({model}), {_DEMANDS[system.demand]} demand"
    if system.review == "periodic":
        text += ", periodic review"
    if system.service is not None:
        text += f"\nservice target {100 * system.service:.12g}%, which implies b = {system.b:g}"
    return text


def listed(values: Sequence[float]) -> str:
    if len(values) > 6:
        return f"{listed(values[:3])} ... {listed(values[-2:])}"
    return " ".join(map(level, values))


def level(value: float) -> str:
    """A reorder point or a batch: every digit of a whole one."""
    return str(value) if isinstance(value, int) else figure(value)


def figure(value: float, decimals: int | None = None) -> str:
    """Six significant digits, or so many decimals; a dash for what is undefined."""
    if math.isnan(value):
        return "-"
    if decimals is None:
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"
    return f"{value:z.{decimals}f}" if abs(value) < 1e15 else f"{value:.6g}"
