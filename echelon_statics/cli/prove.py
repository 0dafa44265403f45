"""`statics prove`: decide one claim."""

import argparse
import json
import sys
from typing import TYPE_CHECKING

from echelon_statics.api import prove
from echelon_statics.cli import DONE, REFUTED, UNDECIDED
from echelon_statics.cli.options import add_model, add_timeout, options
from echelon_statics.cli.terminal import print_json
from echelon_statics.cli.typeset import add_latex, print_latex
from echelon_statics.files.atomic import protect_inputs, write_atomic

if TYPE_CHECKING:
    from symbolic.result import Result

STATUS = {"proved": DONE, "tested": DONE, "refuted": REFUTED, "undecided": UNDECIDED}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("claim", help='for example "increasing(r_plus, b)"')
    add_model(parser)
    add_timeout(parser)
    parser.add_argument(
        "--certificate", metavar="OUT", help="save the evidence, for statics verify"
    )
    parser.add_argument("--seed", type=int, default=0, help="for claims about exact quantities")
    parser.add_argument("--cases", type=int, help="how many systems to try such a claim on")
    add_latex(parser)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(args: argparse.Namespace) -> int:
    protect_inputs(args.certificate, args.model)
    result = prove(
        args.claim, timeout=args.timeout, seed=args.seed, cases=args.cases, **options(args)
    )
    try:
        _print(result, args)
        sys.stdout.flush()
    finally:  # even if nobody reads the output
        if args.certificate:
            _save_certificate(result, args.certificate)
    return STATUS[result.verdict]


def _print(result: "Result", args: argparse.Namespace) -> None:
    if args.json:
        print_json(result.to_dict())
    elif args.latex or args.document:
        print_latex(result, args)
    else:
        print(result)


def _save_certificate(result: "Result", path: str) -> None:
    if result.certificate:
        write_atomic(path, json.dumps(result.certificate, indent=1) + "\n")
    else:
        print(f"statics: a claim that is {result.verdict} has no certificate", file=sys.stderr)
