"""The flags `--latex` and `--document`, which several commands share."""

import argparse
from typing import Any


def add_latex(parser: argparse.ArgumentParser, fragment: str = "a LaTeX fragment to input") -> None:
    parser.add_argument("--latex", action="store_true", help=f"print {fragment}")
    parser.add_argument("--document", action="store_true", help="print a whole LaTeX document")


def print_latex(thing: Any, args: argparse.Namespace) -> None:
    from echelon_statics.reports.report import latex

    print(latex(thing, document=args.document), end="")
