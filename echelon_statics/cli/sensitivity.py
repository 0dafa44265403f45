"""`statics sensitivity FILE`: which parameter matters most at one system."""

import argparse
import math
import sys

from echelon_statics.cli import DONE
from echelon_statics.cli.solve import describe, figure
from echelon_statics.cli.terminal import print_json, print_table, progress
from echelon_statics.files.systems import read_system
from propositions.planning.sensitivity import Effect, Sensitivity, sensitivity
from propositions.planning.targets import TARGETS

_HEADER = ("of", "in", "value", "derivative", "elasticity", "moved", "predicted", "exact change")


def configure(parser: argparse.ArgumentParser) -> None:
    add_system(parser)
    add_target(parser, None)
    add_moves(parser)
    parser.add_argument("--json", action="store_true", help="print everything, as JSON")


def add_system(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="a system: TOML, JSON, CSV or xlsx")
    parser.add_argument("--name", help="the system with this name, in a file of many")


def add_target(parser: argparse.ArgumentParser, default: str | None) -> None:
    what = f"the cost, a reorder point or, in model RQ, the batch (default: {default or 'all'})"
    parser.add_argument("--of", choices=TARGETS, default=default, help=what)
    parser.add_argument("--stage", type=int, metavar="J", help="of r (default: the last)")


def add_moves(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--step", type=float, default=0.1, help="the share moved each way (default: 0.1)")
    add(
        "--parameter",
        action="append",
        default=[],
        metavar="NAME",
        help="move only this one, such as b, h2, or L for every lead time; repeatable",
    )
    add("--top", type=int, default=15, metavar="COUNT", help="parameters shown (default: 15)")


def run(args: argparse.Namespace) -> int:
    if args.top < 1:
        raise ValueError("--top must be at least 1")
    found = analyse(args)
    if args.json:
        print_json(found.to_dict())
    else:
        _print(found, args.top)
    return DONE


def analyse(args: argparse.Namespace) -> Sensitivity:
    """The sensitivity that the flags ask for. Its warnings go to stderr."""
    system = read_system(args.file, name=args.name)
    with progress("solving") as update:
        found = sensitivity(
            system,
            of=args.of,
            stage=args.stage,
            step=args.step,
            parameters=args.parameter,
            progress=update,
        )
    for warning in found.warnings:
        print(f"statics: warning: {warning}", file=sys.stderr)
    return found


def _print(found: Sensitivity, top: int) -> None:
    print(describe(found.system))
    rows: list[list[str]] = []
    for name, response in found.quantities.items():
        closed = f"{response.form} = {figure(response.closed_form)}"
        print(f"{response.title} {figure(response.exact)}; closed form {closed}")
        label = name if name == "cost" else f"{name}[{response.stage}]"
        rows += [[""] * 9, *([label, *_cells(effect)] for effect in response.effects[:top])]
    print()
    print_table((*_HEADER, "exact elasticity"), rows[1:], left=2)
    print("\nDerivative, elasticity and predicted change are those of the closed form.")
    if (count := len(response.effects)) > top:
        print(f"The first {top} of {count} parameters are shown; --top {count} shows all.")
    for note in found.notes:
        print(f"Note: {note}.")


def _cells(e: Effect) -> list[str]:
    digits = 4
    while f"{e.low:.{digits}g}" == f"{e.high:.{digits}g}" and digits < 12:
        digits += 1
    moved = f"{e.low:.{digits}g} to {e.high:.{digits}g}" if e.high > e.low else "-"
    changes = (e.predicted_change, e.exact_change)
    return [
        e.parameter,
        figure(e.value),
        _short(e.derivative),
        figure(e.elasticity, 3),
        moved,
        *map(_short, changes),
        figure(e.exact_elasticity, 3),
    ]


def _short(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:z.4g}"
