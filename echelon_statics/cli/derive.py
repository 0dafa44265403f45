"""`statics derive`: a form or a derivative, with its sign."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from echelon_statics.api import derive
from echelon_statics.arguments import Options
from echelon_statics.cli import DONE
from echelon_statics.cli.options import add_model, add_timeout, options, waiting_for
from echelon_statics.cli.terminal import print_json
from echelon_statics.cli.typeset import add_latex, print_latex
from propositions.model import Model

if TYPE_CHECKING:
    from numeric.system import System


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", metavar="EXPR", help="a name such as r_plus, or any formula")
    parser.add_argument(
        "variables", metavar="VAR", nargs="*", help="differentiate in each, in turn"
    )
    add_model(parser)
    add_timeout(parser)
    parser.add_argument("--elasticity", action="store_true", help="the elasticity in one parameter")
    parser.add_argument(
        "--at",
        metavar="FILE",
        help="a system file, or for your own symbols a file of name = number",
    )
    add_latex(parser, "one math-mode LaTeX fragment")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(args: argparse.Namespace) -> int:
    about = options(args)
    point: Any = _point(args.at, about) if args.at else None
    with waiting_for(about):
        found = derive(
            args.formula, *args.variables, elasticity=args.elasticity, timeout=args.timeout, **about
        )
    value = {"value": found.at(point)} if args.at else {}
    if is_system := hasattr(point, "N"):
        found = replace(found, notes=(*found.notes, *_readings(point)))
    if args.json:
        print_json(found.to_dict() | value)
    elif args.document:
        print_latex(found, args)
    elif args.latex:
        print(found.latex)
    else:
        print(found)
        for number in value.values():
            stage = f", at stage {args.stage or point.N}" if is_system else ""
            print(f"value: {number:.10g}{stage}")
    return DONE


def _point(path: str, about: Options) -> Any:
    """A system also settles the model and the demand, unless the flags do."""
    from echelon_statics.files.systems import read_system
    from echelon_statics.files.text import read_json, read_toml
    from propositions.planning.closed import demand_of

    model = about["model"]
    if (model.kind if isinstance(model, Model) else model) == "free":
        return read_json(path) if path.lower().endswith(".json") else read_toml(path)
    system = read_system(path)
    about["model"] = model or system.model
    if demand_of(system) == "compound":
        if about["demand"] == "poisson":
            raise ValueError(f"--demand poisson does not fit {path}: its demand is {system.demand}")
        about["demand"] = "compound"
    return system


def _readings(system: "System") -> Iterator[str]:
    """How the fields that the paper's formulas lack are put into them."""
    if system.normal:
        moments = f"λμ = mean = {system.rate:g} and λ(μ² + σ²) = sd² = {system.spread:g}"
        yield f"The system's normal demand enters as {moments}."
    if system.service is not None:
        implied = f"The service target implies b = {system.b:g}"
        yield f"{implied}, which stays fixed as other parameters move."
