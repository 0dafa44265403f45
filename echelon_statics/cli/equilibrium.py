"""`statics solve MODEL`: the equilibrium of each scenario of a model file."""

import argparse
from pathlib import Path

from echelon_statics.cli import DONE, UNDECIDED
from echelon_statics.cli.terminal import waiting
from echelon_statics.cli.typeset import print_as_asked
from echelon_statics.files.text import read_json, read_toml

_MODEL_KEYS = {"decisions", "scenarios", "unknowns", "definitions", "claims"}


def is_model_file(path: str) -> bool:
    """Whether a file is a model, and not a system. What cannot be read is left to their readers."""
    read = {".toml": read_toml, ".json": read_json}.get(Path(path).suffix.lower())
    try:
        document = read(path) if read else None
    except (OSError, ValueError):
        return False
    return isinstance(document, dict) and bool(_MODEL_KEYS & document.keys())


def run(args: argparse.Namespace) -> int:
    from echelon_statics.files.models import read_model
    from symbolic.deadline import check_timeout
    from symbolic.solve import equilibria

    with waiting("Solving the model..."):
        found = equilibria(read_model(args.file), check_timeout(args.timeout))
    print_as_asked(found, args)
    return DONE if all(outcome.regimes for outcome in found.scenarios) else UNDECIDED
