"""A certificate with any one field altered is rejected."""

import json
import subprocess
import sys
from functools import cache

import pytest

import echelon_statics as es

CLAIMS = {
    "square": ("a/x + b*x >= 2*sqrt(a*b)", {"model": "free"}),
    "queue": ("increasing(x/(m - x), x)", {"model": "free", "assume": "x < m"}),
    "stages": ("increasing(h[1,j] + L[1,j]*h[i], h[i])", {}),
    "paper": ("increasing(r_plus, b)", {}),
    "kink": ("convex(max(x, 1/x), x)", {"model": "free"}),
    "lemma": ("exp(x) >= 1 + x", {"model": "free", "real": "x"}),
    "law": ("increasing(G(2*x), x)", {"model": "free", "functions": {"G(y)": "G'(y) > 0"}}),
    "point": ("x^2 >= x", {"model": "free"}),
    "pair": ("increasing(omega_l, h[i])", {}),
    "denied": ("not increasing(x^3 + x, x)", {"model": "free"}),
}


@cache
def saved(name):
    claim, options = CLAIMS[name]
    return json.dumps(es.prove(claim, **options).certificate)


def certificate(name):
    return json.loads(saved(name))


def rejected(altered):
    with pytest.raises(es.InvalidCertificate):
        es.verify(altered)


def places(value, path=()):
    """The path to every part of a JSON value."""
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield from places(value[key], (*path, key))


def part(value, path):
    return part(value[path[0]], path[1:]) if path else value


@pytest.mark.parametrize("name", CLAIMS)
def test_the_unaltered_certificate_is_valid_and_the_other_verdict_is_not(name):
    stored = certificate(name)
    assert es.verify(stored).verdict == stored["verdict"]
    rejected(stored | {"verdict": "refuted" if stored["verdict"] == "proved" else "proved"})


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("square", ["claim"], "a/x + b*x > 2*sqrt(a*b)"),
        ("square", ["claim"], "a/x + b*x >= 2.000000000001*sqrt(a*b)"),
        ("square", ["claim"], "a/x + b*x >= 2*sqrt(a*b)*(x - 3)/(x - 3)"),
        ("paper", ["claim"], "decreasing(r_plus, b)"),
        ("paper", ["claim"], "increasing(r_plus, q)"),
        ("kink", ["claim"], "convex(min(x, 1/x), x)"),
        ("point", ["claim"], "x^2 >= 0"),
        ("denied", ["claim"], "not increasing(x^3 - x, x)"),
        ("queue", ["model", "assume"], []),
        ("queue", ["model", "assume"], ["x <= m"]),
        ("queue", ["model", "assume"], ["x != m"]),
        ("queue", ["model", "assume"], ["x < m", "x > m"]),
        ("point", ["model", "assume"], ["x > 1"]),
        ("square", ["model", "real"], ["x"]),
        ("paper", ["model", "kind"], "free"),
        ("paper", ["model", "kind"], "RQ"),
        ("stages", ["model", "stages"], 3),
        ("law", ["model", "functions"], {"G(y)": ["G'(y) < 0"]}),
        ("law", ["model", "functions"], {"G(y)": []}),
        ("queue", ["witness", "point"], {"x": "2", "m": "1"}),
        ("queue", ["witness", "point"], {"x": "2"}),
        ("paper", ["witness", "stages"], {"N": 1, "j": 2}),
        ("point", ["counterexample", "point", "x"], "1"),
        ("point", ["counterexample", "point", "x"], "0"),
        ("point", ["counterexample", "point", "x"], "x/2"),
        ("point", ["counterexample", "point", "x"], "log(1 - exp(1))"),
        ("pair", ["counterexample", "point", "b"], "-1/1000"),
        ("pair", ["counterexample", "stages"], {"N": 2, "j": 1, "i": 2}),
        ("denied", ["counterexample", "shapes"], []),
        ("point", ["repair", "holds_if"], "x >= 1/2"),
        ("point", ["repair", "holds_if"], "x < 0"),
        ("point", ["repair", "cases"], []),
        ("point", ["repair", "witness", "point", "x"], "1/2"),
    ],
)
def test_an_altered_field_is_rejected(name, path, value):
    stored = certificate(name)
    part(stored, path[:-1])[path[-1]] = value
    rejected(stored)


@pytest.mark.parametrize("name", ["square", "queue", "stages", "paper", "kink", "lemma", "law"])
def test_no_case_and_no_step_can_be_dropped(name):
    lists = ("cases", "proof", "then")
    paths = [path for path in places(certificate(name)) if path[1:] and path[-2] in lists]
    assert len(paths) >= 2
    for path in paths:
        stored = certificate(name)
        del part(stored, path[:-1])[path[-1]]
        rejected(stored)


def test_one_case_cannot_stand_for_another():
    stored = certificate("stages")
    assert len(stored["cases"]) == 3
    rejected(stored | {"cases": [stored["cases"][0]] * 3})


@pytest.mark.parametrize("name", ["square", "paper"])
def test_no_coefficient_can_be_altered(name):
    paths = [path for path in places(certificate(name)) if "term" in path and path[-1] == 1]
    paths = [path for path in paths if isinstance(part(certificate(name), path), str)]
    assert paths
    for path in paths:
        stored = certificate(name)
        part(stored, path[:-1])[1] = f"2*({part(stored, path)}) + 1"
        rejected(stored)


def test_a_lemma_cannot_be_made_up():
    assert es.verify(certificate("lemma")).lemmas
    rejected(json.loads(saved("lemma").replace('"name": "', '"name": "my ')))


def test_z3_is_asked_again():
    stored = certificate("square") | {"claim": "a/x + b*x >= 3*sqrt(a*b)"}
    stored["cases"][0]["proof"] = [{"rule": "z3", "then": []}]
    rejected(stored)
    assert es.verify(stored | {"claim": "a/x + b*x >= sqrt(a*b)"}).uses_z3


@pytest.mark.parametrize("field", [{"version": 3}, {"version": True}, {"format": "other"}])
def test_another_format_is_refused(field):
    with pytest.raises(ValueError, match=next(iter(field))):
        es.verify(certificate("square") | field)


def test_the_checker_imports_nothing_of_the_search():
    script = (
        "import json, sys, echelon_statics as es\n"
        "for line in sys.stdin: es.verify(json.loads(line))\n"
        "print(*sys.modules)"
    )
    lines = "\n".join(map(saved, CLAIMS))
    done = subprocess.run(
        [sys.executable, "-c", script], input=lines, capture_output=True, text=True, check=True
    )
    assert "symbolic.kernel.rules" in done.stdout.split()
    assert "symbolic.search" not in done.stdout
    assert "symbolic.display" not in done.stdout
