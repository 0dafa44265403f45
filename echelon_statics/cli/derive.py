"""`statics derive`: a form or a derivative, with its sign."""

import argparse
from typing import Any

from echelon_statics.api import derive
from echelon_statics.arguments import Options
from echelon_statics.cli import DONE
from echelon_statics.cli.options import add_model, add_timeout, options, waiting_for
from echelon_statics.cli.terminal import print_json
from echelon_statics.cli.typeset import add_latex, print_latex
from propositions.model import Model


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
    point = _point(args.at, about) if args.at else None
    with waiting_for(about):
        found = derive(
            args.formula, *args.variables, elasticity=args.elasticity, timeout=args.timeout, **about
        )
    value = {"value": found.at(point)} if args.at else {}
    if args.json:
        print_json(found.to_dict() | value)
    elif args.document:
        print_latex(found, args)
    elif args.latex:
        print(found.latex)
    else:
        print(found)
        for number in value.values():
            stage = f", at stage {args.stage or point.N}" if hasattr(point, "N") else ""  # type: ignore[union-attr]
            print(f"value: {number:.10g}{stage}")
    return DONE


def _point(path: str, about: Options) -> Any:
    """A system also settles the model and the demand, unless the flags do."""
    from echelon_statics.files.systems import read_system
    from echelon_statics.files.text import read_json, read_toml

    model = about["model"]
    if (model.kind if isinstance(model, Model) else model) == "free":
        return read_json(path) if path.lower().endswith(".json") else read_toml(path)
    system = read_system(path)
    about["model"] = model or system.model
    about["demand"] = about["demand"] or ("compound" if system.compound else None)
    return system
