"""Heavy imports are lazy, `verify` loads only what it trusts, and the API page is whole."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import echelon_statics as es

ROOT = Path(__file__).parents[1]
TRUSTED = ("language", "functions", "algebra", "models", "kernel")


@pytest.mark.parametrize(
    ("argv", "unloaded"),
    [
        (["--help"], {"sympy", "numpy", "rich", "typing"}),
        (["solve", "examples/systems/figure1.toml"], {"sympy", "matplotlib"}),
        (["prove", "increasing(r_plus, b)"], {"scipy", "numpy", "z3", "matplotlib"}),
    ],
)
def test_a_command_loads_only_what_it_needs(argv, unloaded):
    script = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr));"
        f"from echelon_statics.cli import main; sys.exit(main({argv}))"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, check=True)
    assert not unloaded & set(run.stderr.decode().split())


def test_checking_a_free_claim_loads_nothing_of_the_paper_the_search_or_typesetting():
    script = (
        "import sys, echelon_statics as es;"
        "es.verify('tests/stored/1/certificates/log_mean.proved.json'); print(*sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, check=True)
    loaded = {name.split(".")[1] for name in run.stdout.decode().split() if "symbolic." in name[:9]}
    assert loaded == {*TRUSTED, "deadline", "inputs"}


def test_the_public_names_are_those_of_the_api_page():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    cells = re.findall(r"^\| (`.*?) \|", page, flags=re.MULTILINE)
    listed = [name for cell in cells for name in re.findall(r"`(\w+)", cell)]
    assert set(es.__all__) == set(listed)
    assert all(callable(getattr(es, name)) for name in es.__all__)
