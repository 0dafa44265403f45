"""Imports run one way, heavy ones are lazy, and the public names are those the docs teach."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import pytest

import echelon_statics as es

ROOT = Path(__file__).parents[1]
FORBIDDEN = {
    "numeric": ("symbolic", "propositions", "echelon_statics", "sympy"),
    "symbolic": ("numeric", "propositions", "echelon_statics"),
    "symbolic/kernel": ("symbolic.search", "symbolic.explain"),
    "propositions": ("echelon_statics",),
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_run_one_way(package):
    files = list((ROOT / package).rglob("*.py"))
    wrong = [
        (f.name, name) for f in files for name in imports(f) if name.startswith(FORBIDDEN[package])
    ]
    assert files
    assert not wrong


@pytest.mark.parametrize(
    ("argv", "unloaded"),
    [
        (["--help"], {"sympy", "numpy", "rich"}),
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


def test_the_public_names_are_those_of_the_api_page():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    cells = re.findall(r"^\| (`.*?) \|", page, flags=re.MULTILINE)
    listed = [name for cell in cells for name in re.findall(r"`(\w+)", cell)]
    assert set(es.__all__) == set(listed)
    assert all(callable(getattr(es, name)) for name in es.__all__)
