"""`statics example`: list the worked models, or write one out to start from."""

import argparse
import shlex
import sys
import tomllib
from pathlib import Path

from echelon_statics.cli import DONE
from echelon_statics.cli.terminal import print_table
from echelon_statics.files.atomic import write_atomic
from symbolic.language.errors import nearest, quoted

_PACKAGE = Path(__file__).parents[1]
# A checkout has them at its top, and a wheel inside the package.
_FOLDERS = (_PACKAGE / "worked_models", _PACKAGE.parent / "examples" / "models")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("name", metavar="NAME", nargs="?", help="default: list the examples")
    add("-o", "--out", metavar="FILE", help="default: NAME.toml; - for standard output")
    add("--overwrite", action="store_true", help="replace the file if it exists")


def run(args: argparse.Namespace) -> int:
    examples = _examples()
    if args.name is None:
        rows = [(name, tomllib.loads(text).get("name", "")) for name, text in examples.items()]
        print_table(("example", "model"), rows, left=2)
        print("\nstatics example NAME writes one to NAME.toml.")
        return DONE
    name = args.name.lower().removesuffix(".toml").replace("-", "_")
    if name not in examples:
        hint = nearest(name, examples) or f"; there are {', '.join(examples)}"
        raise ValueError(f"no example is named {quoted(args.name)}{hint}")
    if args.out == "-":
        print(examples[name], end="")
    else:
        _save(examples[name], args.out or f"{name}.toml", args.overwrite)
    return DONE


def _examples() -> dict[str, str]:
    folder = next((folder for folder in _FOLDERS if folder.is_dir()), _FOLDERS[0])
    paths = sorted(folder.glob("*.toml"))
    return {path.stem.replace("-", "_"): path.read_text(encoding="utf-8") for path in paths}


def _save(text: str, out: str, overwrite: bool) -> None:
    if not overwrite and Path(out).is_file() and Path(out).read_bytes() != text.encode():
        raise ValueError(f"{out} exists: choose another name with -o, or give --overwrite")
    write_atomic(out, text)
    print(f"Wrote {out}. Next: statics check {shlex.quote(out)}", file=sys.stderr)
