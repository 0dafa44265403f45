"""The `statics` command.

Each command is a module of this package with `configure(parser)` and `run(args) -> int`. Only the
one asked for is imported, which keeps `statics --help` near a bare Python start.
"""

import argparse
import gc
import io
import os
import sys
from importlib import import_module

from echelon_statics.cli.flags import Parser
from echelon_statics.cli.process import INTERRUPTED, CtrlC, guard_streams, settle_stdout
from echelon_statics.shadowing import shadowing

DONE, REFUTED, BAD_INPUT, UNDECIDED = 0, 1, 2, 3
GC_THRESHOLD = 3_000_000  # SymPy makes many objects and few cycles; the default, 700, rescans them
PIPE_CLOSED = 141

COMMANDS = {
    "check": "audit the paper's claims, or those of a model file",
    "prove": "decide one claim",
    "derive": "print a closed form or its derivative, with its sign",
    "table": "the sign of every quantity in every parameter",
    "verify": "recheck a saved certificate",
    "example": "write a worked model file to start from, or list them",
    "solve": "exact optimum, bounds and heuristics of the systems in a file",
    "sensitivity": "which parameter matters most at a given system",
    "simulate": "simulate a policy, with confidence intervals",
    "sweep": "solve a grid or a table of systems, on all cores",
    "study": "rerun the paper's numerical studies",
    "plot": "sweeps, regions, tornadoes and the paper's figures",
    "report": "write an audit as LaTeX, PDF, Markdown or HTML",
}


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = Parser(
        prog="statics",
        description="Derive, prove and refute comparative statics.",
        epilog="Exit status: 0 done or proved, 1 refuted or invalid, 2 bad input, 3 undecided.",
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, description=summary, add_help=name == chosen
        )
        if name == chosen:
            import_module(f"{__name__}.{name}").configure(command)
    return parser


def _dispatch(argv: list[str]) -> int:
    if fault := shadowing():
        raise ValueError(fault)
    parser = _parser(argv[0] if argv else None)
    args = parser.parse_args(argv)
    if args.command and args.version:
        raise ValueError("--version takes no command")
    if args.command:
        return int(import_module(f"{__name__}.{args.command}").run(args))
    if not args.version:
        parser.print_help()
        return BAD_INPUT
    from importlib.metadata import version

    print(version("echelon-statics"))
    return DONE


def main(argv: list[str] | None = None) -> int:
    """Run one command. Without `argv` it is the whole process, and takes charge of Ctrl-C."""
    ctrl_c = CtrlC()
    if argv is None:
        guard_streams()
        ctrl_c.listen()
        # Our arrays are too short to share out, and each idle thread spins as NumPy loads.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        os.environ.setdefault("SYMPY_CACHE_SIZE", "20000")  # One repair can overrun its 1,000.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    gc.set_threshold(GC_THRESHOLD)
    try:
        status = _dispatch(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except (Exception, KeyboardInterrupt) as error:
        # A library that is interrupted as it loads may raise an error of its own.
        status = _report(KeyboardInterrupt() if ctrl_c.pressed else error)
        settle_stdout()
    ctrl_c.exit_if_pressed()
    if argv is None:
        gc.freeze()  # or Python spends a tenth of a second on SymPy's objects as it exits
    return status


def _report(error: BaseException) -> int:
    """Say what went wrong, with no traceback. Bad input is any `ValueError` or `OSError`."""
    match error:
        case BrokenPipeError():
            return PIPE_CLOSED
        case KeyboardInterrupt():
            cause, status = "interrupted", INTERRUPTED
        case OSError() if error.filename:
            cause, status = f"{error.filename}: {error.strerror}", BAD_INPUT
        case OSError() | ValueError():
            cause, status = str(error), BAD_INPUT
        case _ if os.environ.get("STATICS_DEBUG"):
            raise error
        case _:
            # Python's own status for a crash is 1, which a caller would read as "refuted".
            cause = f"internal error, {error!r}; set STATICS_DEBUG=1 for the trace"
            status = UNDECIDED
    print(f"statics: {cause}", file=sys.stderr)
    return status
