"""`statics plot KIND`: sweeps, regions, tornadoes and the paper's figures, as PNG, SVG or PDF."""

import argparse
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from echelon_statics.cli import DONE
from echelon_statics.cli.equilibrium import is_model_file
from echelon_statics.cli.options import add_model, add_timeout, options
from echelon_statics.cli.sensitivity import add_moves, add_system, add_target, analyse
from echelon_statics.files.atomic import protect_inputs
from echelon_statics.files.cells import number
from echelon_statics.files.systems import read_system
from echelon_statics.sweeps.grid import parse_axis

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_USUAL_COUNT = 41  # of the systems in a sweep whose count is not given


def configure(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="kind", metavar="KIND", required=True)

    def kind(name: str, summary: str, draw: object) -> argparse.ArgumentParser:
        added = kinds.add_parser(name, help=summary, description=summary)
        added.add_argument("-o", "--out", help=f"a .png, .svg or .pdf file (default: {name}.png)")
        added.set_defaults(draw=draw)
        return added

    sweep = kind("sweep", "an optimum or a model's quantities, as a parameter moves", _sweep)
    add = sweep.add_argument
    add("file", help="a system or a model file; or a formula, with --model")
    add("--name", help="the system with this name, in a file of many")
    add(
        "--vary",
        required=True,
        action="append",
        metavar="NAME=VALUES",
        help="c=FROM:TO or b=1,9,39 or h2=FROM:TO:COUNT or lam=FROM:TO:COUNT:log",
    )
    add(
        "--of",
        action="append",
        default=[],
        metavar="QUANTITY",
        help="of a system: cost (the default), r or q. "
        "Of a model: a formula or a claim; repeatable (default: its decisions)",
    )
    _add_at(sweep)
    add_timeout(sweep, " for solving a model")
    add_model(sweep)

    region = kind("region", "where a claim holds, or a quantity, over two parameters", _region)
    add = region.add_argument
    add("claim", help='for example "increasing(r_plus, sigma)", or a quantity')
    for flag in "xy":
        add(f"--{flag}", required=True, metavar="AXIS", help="b or b=FROM:TO or b=FROM:TO:log")
    add("--system", metavar="FILE", help="take the other parameters from this system")
    add("--name", help="the system with this name, in a file of many")
    _add_at(region)
    add_timeout(region, " for the proof")
    add_model(region)

    tornado = kind("tornado", "the elasticities at a system, largest first", _tornado)
    add_system(tornado)
    add_target(tornado, "cost")
    add_moves(tornado)

    figure = kind("figure", "Figure 1 or 2 of the paper", _figure)
    figure.add_argument("number", type=int, choices=(1, 2))


def _add_at(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--at", action="append", default=[], metavar="NAME=VALUE", help="fix one; repeatable"
    )


def run(args: argparse.Namespace) -> int:
    from echelon_statics.plots.canvas import image_format, offscreen, save_plot

    image_format(out := args.out or f"{args.kind}.png")
    protect_inputs(out, *(getattr(args, flag, None) for flag in ("file", "system", "model")))
    save_plot(args.draw(args, offscreen()), out)
    print(f"Wrote {out}", file=sys.stderr)
    return DONE


def _sweep(args: argparse.Namespace, ax: "Axes") -> "Axes":
    from echelon_statics.plots.sweep import plot_sweep

    if len(args.vary) > 1:
        raise ValueError("a plot varies one parameter; statics sweep solves a grid of several")
    name, values = parse_axis(_with_count(args.vary[0]))
    subject: Any = args.file
    if is_model_file(args.file):
        if args.model:
            raise ValueError(f"{args.file} is itself the model, so leave out --model")
        subject = Path(args.file)
    elif os.path.exists(args.file) or not args.model:
        subject = read_system(args.file, name=args.name)
    return plot_sweep(
        subject,
        name,
        values,
        of=args.of,
        at=_at(args),
        timeout=args.timeout,
        ax=ax,
        **options(args),
    )


def _with_count(text: str) -> str:
    """`c=0:1` and `c=1:100:log` leave the number of points to us."""
    parts = text.split(":")
    if len(parts) > 1 and parts[2:] in ([], ["log"]):
        parts.insert(2, str(_USUAL_COUNT))
    return ":".join(parts)


def _at(args: argparse.Namespace) -> dict[str, float]:
    at = {}
    for text in args.at:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not equals:
            raise ValueError(f"--at takes NAME=VALUE, as in b=9, not {text!r}")
        at[name] = number(value, name, None, ".")
    return at


def _region(args: argparse.Namespace, ax: "Axes") -> "Axes":
    from echelon_statics.plots.region import plot_region

    at = _at(args)
    system = read_system(args.system, name=args.name) if args.system else None
    x, y = _axis(args.x), _axis(args.y)
    return plot_region(
        args.claim, x, y, system=system, at=at, timeout=args.timeout, ax=ax, **options(args)
    )


def _axis(text: str) -> list[str | float]:
    name, equals, ends = (part.strip() for part in text.partition("="))
    parts = ends.split(":") if equals else []
    if equals and (len(parts) < 2 or parts[2:] not in ([], ["log"])):
        raise ValueError(f"an axis is NAME, NAME=FROM:TO or NAME=FROM:TO:log, not {text!r}")
    return [name, *(number(part, name, None, ".") for part in parts[:2]), *parts[2:]]


def _tornado(args: argparse.Namespace, ax: "Axes") -> "Axes":
    from echelon_statics.plots.tornado import plot_tornado

    return plot_tornado(analyse(args), of=args.of, top=args.top, ax=ax)


def _figure(args: argparse.Namespace, ax: "Axes") -> "Axes":
    from echelon_statics.plots.figures import plot_figure

    return plot_figure(args.number, ax=ax)
