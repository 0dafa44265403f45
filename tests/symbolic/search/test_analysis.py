"""Limits, crossings, chains of bounds and general functions, on claims whose truth is classical."""

import json
from pathlib import Path

import pytest

import echelon_statics as es
from echelon_statics import arguments
from symbolic import prove as proving
from tests.symbolic.search.textbook import claims

RISING, CONCAVE = {"F(t)": ["F'(t) > 0"]}, {"F(t)": ["F''(t) <= 0"]}
COMPLEMENTS = {"F(s, t)": ["d(F(s, t), s, t) >= 0"]}


def verdict(claim, **options):
    result = proving.prove(arguments.question(claim, **options), 60, repair=False)
    assert result.steps
    return es.verify(json.loads(json.dumps(result.certificate))).verdict


@pytest.mark.parametrize(
    "entry", list(claims(Path(__file__).with_name("analysis.txt"))), ids=lambda entry: entry.claim
)
def test_the_verdict_is_the_known_one(entry):
    assert verdict(entry.claim, **entry.options) == entry.verdict


@pytest.mark.parametrize(
    ("claim", "assume", "functions"),
    [
        ("x < y", "F(x) < F(y)", RISING),
        ("x == y", "F(x) == F(y)", RISING),
        ("F(y) <= F(x)", "F'(x) == 0", CONCAVE),
        ("F(y) <= F(x) + F'(x)*(y - x)", "x > 0", CONCAVE),
        ("F(x + y) <= F(x) + F(y)", "F(0) == 0", CONCAVE),
        ("F(x) - F(y) <= x - y", "x > y", {"F(t)": ["F'(t) <= 1"]}),
        ("F(b, y) - F(a, y) >= F(b, x) - F(a, x)", "a < b and x < y", COMPLEMENTS),
    ],
)
def test_a_claim_about_a_general_function(claim, assume, functions):
    assert verdict(claim, model=es.Model(functions=functions), assume=[assume]) == "proved"


def test_an_interval_in_the_parameters_is_as_strong_as_an_assumption():
    model = es.Model(parameters={"x": "(1/2, 2]", "a": "[0, 1)", "c": "(0, x)"})
    for claim in ("log(x)*exp(x) > -1.15", "a^70*x <= 2", "exp(c) < 7.4"):
        assert verdict(claim, model=model) == "proved", claim


def test_the_lower_reorder_point_rises_with_the_lead_time():
    assume = ["b >= h[1,N]", "lam*L[1,N] >= 1"]
    assert verdict("increasing(r_minus, L[1,N])", model="RQ", assume=assume) == "proved"
