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

DONE, REFUTED, BAD_INPUT, UNDECIDED = 0, 1, 2, 3
GC_THRESHOLD = 50_000  # SymPy makes many objects and few cycles; the default of 700 rescans them
INTERRUPTED, PIPE_CLOSED = 130, 141

COMMANDS = {
    "check": "audit the paper's claims, or those of a model file",
    "prove": "decide one claim",
    "derive": "print a closed form or its derivative, with its sign",
    "table": "the sign of every quantity in every parameter",
    "verify": "recheck a saved certificate",
    "solve": "exact optimum, bounds and heuristics of the systems in a file",
    "sensitivity": "which parameter matters most at a given system",
    "simulate": "simulate a policy, with confidence intervals",
    "sweep": "solve a grid or a table of systems, on all cores",
    "study": "rerun the paper's numerical studies",
    "plot": "sweeps, regions, tornadoes and the paper's figures",
    "report": "write an audit as LaTeX, PDF, Markdown or HTML",
}


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="statics",
        description="Derive, prove and refute comparative statics.",
        epilog="Exit status: 0 done or proved, 1 refuted or invalid, 2 bad input, 3 undecided.",
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if name == chosen:
            import_module(f"{__name__}.{name}").configure(command)
    return parser


def _dispatch(argv: list[str]) -> int:
    parser = _parser(argv[0] if argv else None)
    args = parser.parse_args(argv)
    if args.command:
        return int(import_module(f"{__name__}.{args.command}").run(args))
    if args.version:
        from importlib.metadata import version

        print(version("echelon-statics"))
    else:
        parser.print_help()
    return DONE


def main(argv: list[str] | None = None) -> int:
    """Run one command. Bad input is any `ValueError` or `OSError`, shown without a traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    gc.set_threshold(GC_THRESHOLD)
    try:
        status = _dispatch(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes stdout once more on exit, and would complain about the same pipe.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except KeyboardInterrupt:
        print("statics: interrupted", file=sys.stderr)
        return INTERRUPTED
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else error
        print(f"statics: {cause}", file=sys.stderr)
        return BAD_INPUT
    except ValueError as error:
        print(f"statics: {error}", file=sys.stderr)
        return BAD_INPUT
    except Exception as error:
        # Python's own status for a crash is 1, which a caller would read as "refuted".
        if os.environ.get("STATICS_DEBUG"):
            raise
        print(
            f"statics: internal error, {error!r}; set STATICS_DEBUG=1 for the trace",
            file=sys.stderr,
        )
        return UNDECIDED
    return status
