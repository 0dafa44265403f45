"""`statics report`: an audit as LaTeX, PDF, Markdown or HTML."""

import argparse
import sys

from echelon_statics.api import check
from echelon_statics.cli import DONE, UNDECIDED
from echelon_statics.cli.options import add_timeout
from echelon_statics.cli.terminal import progress
from echelon_statics.files.atomic import protect_inputs


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("which", metavar="WHICH", nargs="*", help="a model file, numbers such as 12, or claim ids")
    add("-o", "--output", metavar="FILE", help="default: Markdown on standard output")
    add("--format", metavar="tex|pdf|md|html", help="default: as the file's name ends")
    add("--findings-only", action="store_true", help="only what fails, and when it holds")
    add_timeout(parser, " for each claim")
    add("--seed", type=int, default=0, help="for claims about exact quantities")
    add("--workers", type=int, help="processes to use (default: every core)")


def run(args: argparse.Namespace) -> int:
    from echelon_statics.reports.report import format_for, rendered, report

    protect_inputs(args.output, *args.which)
    format = format_for(args.output, args.format)
    with progress("Checking") as update:
        audit = check(
            *args.which, timeout=args.timeout, seed=args.seed, workers=args.workers, progress=update
        )
    if args.output is None:
        print(rendered(audit, format, args.findings_only), end="")
    else:
        report(audit, args.output, format=format, findings_only=args.findings_only)
        print(f"Wrote {args.output}", file=sys.stderr)
    return UNDECIDED if audit.counts["undecided"] else DONE
