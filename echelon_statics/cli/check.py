"""`statics check`: audit the paper, or a model file."""

import argparse
import sys

from echelon_statics.api import check
from echelon_statics.cli import DONE, UNDECIDED
from echelon_statics.cli.options import add_timeout
from echelon_statics.cli.terminal import print_json, progress
from echelon_statics.cli.typeset import add_latex, print_latex
from echelon_statics.files.cells import one_line
from propositions.audit.finding import Finding
from propositions.audit.summary import listing


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "which",
        metavar="WHICH",
        nargs="*",
        help="a model file; numbers such as 12; or one claim's id, for its full evidence",
    )
    add_timeout(parser, " for each claim")
    parser.add_argument("--all", action="store_true", help="list every claim, not only the summary")
    parser.add_argument("--seed", type=int, default=0, help="for claims about exact quantities")
    parser.add_argument("--workers", type=int, help="processes to use (default: every core)")
    add_latex(parser)
    parser.add_argument("--json", action="store_true", help="print every finding as JSON")


def run(args: argparse.Namespace) -> int:
    known: list[str] = []
    at_terminal = sys.stderr.isatty()  # asked now, since the bar replaces the stream

    def show(found: Finding) -> None:
        line = f"{found.result.verdict:9}  {found.claim.id}: {found.result.claim}"
        known.append(one_line(line))

    with progress("Checking", known) as update:
        audit = check(
            *args.which,
            timeout=args.timeout,
            seed=args.seed,
            workers=args.workers,
            progress=update,
            on_verdict=show if at_terminal else None,
        )
    one = len(audit.findings) == 1
    if args.json:
        print_json(audit.to_dict(steps=one))
    elif args.latex or args.document:
        print_latex(audit.findings[0] if one else audit, args)
    elif one:
        print(audit.findings[0])
    elif args.which or args.all:
        print(listing(audit.title, audit.findings))
    else:
        print(audit)
        example = next((f for f in audit.findings if f.result.repair), audit.findings[0]).claim.id
        print(f"\nMore: statics check 12, statics check {example}, statics check --all")
    return UNDECIDED if audit.counts["undecided"] else DONE
