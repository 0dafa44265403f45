"""`statics prove`: decide one claim."""

import argparse
import json
import sys
from collections.abc import Callable
from threading import Thread
from typing import TYPE_CHECKING

from echelon_statics.api import prove
from echelon_statics.cli import DONE, REFUTED, UNDECIDED
from echelon_statics.cli.options import add_model, add_timeout, options, waiting_for
from echelon_statics.cli.terminal import print_json
from echelon_statics.cli.typeset import add_latex, print_latex
from echelon_statics.files.atomic import protect_inputs, write_atomic

if TYPE_CHECKING:
    from symbolic.result import Result

STATUS = {"proved": DONE, "tested": DONE, "refuted": REFUTED, "undecided": UNDECIDED}
_SEEKING = "Seeking a condition under which it holds..."


class _EarlyVerdict:
    """Prints a refutation while its repair is still being sought, and later only what is new."""

    def __init__(self, stop_waiting: Callable[[], None]) -> None:
        self._stop_waiting = stop_waiting
        self._lines: list[str] = []
        self._printer: Thread | None = None

    def show(self, result: "Result") -> None:
        # The time limit stops the thread that calls this, and must not cut the printing short.
        printer = Thread(target=self._print, args=(result,), daemon=True)
        printer.start()
        self._printer = printer
        printer.join()

    def _print(self, result: "Result") -> None:
        self._lines = str(result).splitlines()
        self._stop_waiting()
        print(*self._lines, sep="\n", flush=True)
        print(_SEEKING, end="\r", flush=True)

    def finish(self, result: "Result") -> None:
        if self._printer:
            self._printer.join()
            print(" " * len(_SEEKING), end="\r")
        for line in str(result).splitlines():
            if line not in self._lines:
                print(line)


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
    about = options(args)
    at_terminal = sys.stdout.isatty() and not (args.json or args.latex or args.document)
    with waiting_for(about) as stop_waiting:
        early = _EarlyVerdict(stop_waiting)
        result = prove(
            args.claim,
            timeout=args.timeout,
            seed=args.seed,
            cases=args.cases,
            on_verdict=early.show if at_terminal else None,
            **about,
        )
    try:
        _print(result, args, early)
        sys.stdout.flush()
    finally:  # even if nobody reads the output
        if args.certificate:
            _save_certificate(result, args.certificate)
    return STATUS[result.verdict]


def _print(result: "Result", args: argparse.Namespace, early: _EarlyVerdict) -> None:
    if args.json:
        print_json(result.to_dict())
    elif args.latex or args.document:
        print_latex(result, args)
    else:
        early.finish(result)


def _save_certificate(result: "Result", path: str) -> None:
    if result.certificate:
        write_atomic(path, json.dumps(result.certificate, indent=1) + "\n")
    else:
        print(f"statics: a claim that is {result.verdict} has no certificate", file=sys.stderr)
