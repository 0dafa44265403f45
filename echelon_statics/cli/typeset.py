"""The flags `--latex` and `--document`, which several commands share."""

import argparse
from typing import Any

from echelon_statics.cli.terminal import print_json


def add_latex(parser: argparse.ArgumentParser, fragment: str = "a LaTeX fragment to input") -> None:
    parser.add_argument("--latex", action="store_true", help=f"print {fragment}")
    parser.add_argument("--document", action="store_true", help="print a whole LaTeX document")


def print_as_asked(thing: Any, args: argparse.Namespace) -> None:
    """As JSON, as LaTeX or as text, by the flags."""
    if args.json:
        print_json(thing.to_dict())
    elif args.latex or args.document:
        print_latex(thing, args)
    else:
        print(thing)


def print_latex(thing: Any, args: argparse.Namespace) -> None:
    from echelon_statics.reports.report import latex

    print(latex(thing, document=args.document), end="")
