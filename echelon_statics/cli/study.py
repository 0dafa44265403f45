"""`statics study`: rerun the paper's numerical studies."""

import argparse
import textwrap

from echelon_statics.cli import DONE
from echelon_statics.cli.terminal import print_json, print_table
from echelon_statics.cli.typeset import add_latex, print_latex


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help="3.4, 4.3 or 5 (default: all three)"
    )
    parser.add_argument(
        "--rounding",
        choices=("half-up", "truncate"),
        default="half-up",
        help="half-up gives the paper's tables (default); truncate follows its text",
    )
    add_latex(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> int:
    from propositions.paper.study import study

    tables = study(*args.sections, rounding=args.rounding)
    if args.json:
        print_json({"rounding": args.rounding, "tables": [table.to_dict() for table in tables]})
        return DONE
    if args.latex or args.document:
        print_latex(tables, args)
        return DONE
    for n, table in enumerate(tables):
        if n:
            print()
        print(table.title, end="\n\n")
        print_table(table.header, table.rows)
        print()
        for note in table.notes:
            print(textwrap.fill(note, 88, initial_indent="* ", subsequent_indent="  "))
    return DONE
