"""`statics sweep FILE`: a table or a grid of systems, to CSV or JSON lines."""

import argparse
import sys
from contextlib import ExitStack

from echelon_statics.cli import BAD_INPUT, DONE
from echelon_statics.cli.solve import add_rounding, report
from echelon_statics.cli.terminal import progress
from echelon_statics.files.keys import parse_keys
from echelon_statics.sweeps.grid import parse_axis
from echelon_statics.sweeps.run import sweep
from echelon_statics.sweeps.workers import dask_cluster


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", help="one system or many: TOML, JSON, CSV or xlsx")
    add(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=VALUES",
        help="b=1,9,39 or h2=FROM:TO:COUNT or lam=FROM:TO:COUNT:log; repeat it for a grid",
    )
    add("-o", "--out", help="a .csv or .jsonl file, resumed if it exists (default: stdout)")
    add("--format", choices=("csv", "jsonl"), help="default: by the name of --out, else csv")
    add("--json", action="store_const", dest="format", const="jsonl", help="--format jsonl")
    add("--overwrite", action="store_true", help="start again in place of resuming")
    add("--workers", type=int, help="default: all cores")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add_rounding(parser)


def run(args: argparse.Namespace) -> int:
    axes = [parse_axis(text) for text in args.vary]
    parse_keys((name for name, _ in axes), "parameter")  # A repeat would vanish in the dict.
    with ExitStack() as stack:
        executor, threads = None, None
        if args.scheduler:
            executor, threads = stack.enter_context(dask_cluster(args.scheduler))
        # A bar would tangle with the rows on the same terminal.
        shown = args.out is not None or not sys.stdout.isatty()
        try:
            summary = sweep(
                args.file,
                args.out,
                vary=dict(axes),
                format=args.format,
                rounding=args.rounding,
                workers=threads if args.workers is None else args.workers,
                executor=executor,
                overwrite=args.overwrite,
                on_error=report,
                progress=stack.enter_context(progress("solving")) if shown else None,
            )
        except KeyboardInterrupt:
            if args.out is not None:
                again = "the command without --overwrite" if args.overwrite else "the same command"
                print(f"Finished rows are in {args.out}; {again} resumes.", file=sys.stderr)
            raise
    if args.out is not None:
        notes = [f"{summary.rows:,} {'row' if summary.rows == 1 else 'rows'} in {args.out}"]
        if summary.resumed:
            notes.append(f"{summary.resumed:,} from an earlier run")
        if summary.failed:
            notes.append(f"{summary.failed:,} with an error")
        print(", ".join(notes), file=sys.stderr)
    return BAD_INPUT if summary.failed else DONE
