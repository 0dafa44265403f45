"""`statics table`: the sign of every quantity in every parameter."""

import argparse

from echelon_statics.api import table
from echelon_statics.cli import DONE
from echelon_statics.cli.options import add_model, add_timeout, options
from echelon_statics.cli.terminal import progress
from echelon_statics.cli.typeset import add_latex, print_as_asked


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("quantities", metavar="EXPR", nargs="*", help="default: the model's own")
    parser.add_argument(
        "--in",
        dest="parameters",
        action="append",
        default=[],
        metavar="VAR",
        help="one column; repeatable",
    )
    add_model(parser)
    add_timeout(parser, " for each cell")
    add_latex(parser)
    parser.add_argument("--json", action="store_true", help="print the table as JSON")


def run(args: argparse.Namespace) -> int:
    if not args.model and args.quantities and _is_model_file(args.quantities[0]):
        args.model = args.quantities.pop(0)
    with progress("Signing") as update:
        signs = table(
            *args.quantities,
            parameters=args.parameters,
            timeout=args.timeout,
            progress=update,
            **options(args),
        )
    print_as_asked(signs, args)
    return DONE


def _is_model_file(text: str) -> bool:
    """As `solve` and `check` take it. With no model given, no quantity has a dot in its name."""
    return text.lower().endswith((".toml", ".json"))
