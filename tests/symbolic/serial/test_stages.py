"""The finitely many cases cover every N, j and i."""

from itertools import product
from random import Random

import pytest

import echelon_statics as es
from echelon_statics.arguments import question
from propositions.paper.claims import paper_claims
from symbolic.language.parse import parse
from symbolic.models.problem import problems
from symbolic.models.question import Question
from symbolic.serial.indices import value
from symbolic.serial.stages import cases_of

CLAIMS = [
    "increasing(r_plus, h[i])",
    "d(cost_upper, L[i]) > d(cost_upper, L[i+1])",
    "h[j+2] + h[i-1] > h[3] or i == N - 1",
    "h[2,j-1] + L[i+1,N-1] >= 0 or N > 9",
]


def fits(layout, system):
    """Whether the layout's segments tile the system's stages, each with a size that it allows."""
    stage = 1
    for segment in layout.segments:
        first, last = value(segment.first, system), value(segment.last, system)
        size = last - first + 1
        marks = all(value(mark, system) == first for mark in segment.marks)
        allowed = (
            size == 1 or (size == 0 and segment.may_be_empty) or (size > 1 and segment.several)
        )
        if first != stage or not (marks and allowed):
            return False
        stage = last + 1
    return stage == system["N"] + 1


@pytest.mark.parametrize("claim", CLAIMS)
def test_each_system_falls_in_a_layout(claim):
    cases = cases_of(question(claim))
    layouts, names = cases.layouts, sorted(cases.used)
    systems = [
        dict(zip(names, values, strict=True)) for values in product(range(1, 25), repeat=len(names))
    ]
    admitted = list(filter(cases.admits, systems))
    assert len(admitted) > 200
    assert all(any(fits(layout, system) for layout in layouts) for system in admitted)


@pytest.mark.parametrize(
    ("claim", "options", "verdict"),
    [
        ("omega_l < omega_u", {}, "refuted"),
        ("omega_l < omega_u", {"assume": "j > 1"}, "proved"),
        ("omega_l < omega_u", {"stages": 5, "stage": 3}, "proved"),
        ("omega_l == omega_u", {"stage": 1}, "proved"),
        ("h[1,N] > h[j]", {"assume": "N > 1"}, "proved"),
        ("tau > 0", {}, "refuted"),
        ("tau <= lam*h[1,j]*L[1,j]", {}, "proved"),
        ("tau == 0", {"assume": "j <= 2"}, "refuted"),
        ("tau == lam*h[2]*L[1]", {"stage": 2}, "proved"),
        ("N < 30", {}, "refuted"),
        ("h[1,1] <= h[2,j+2]", {}, "refuted"),
        ("constant(r_plus, h[i])", {"stages": 40, "assume": "i < j"}, "proved"),
    ],
)
def test_claims_that_turn_on_the_stages(claim, options, verdict):
    assert es.prove(claim, **options).verdict == verdict


def test_a_proof_may_name_a_block_of_stages():
    result = es.prove("L[j,N] > L[j+2]")
    assert result.verdict == "proved" and result.steps


def test_a_counterexample_is_a_whole_system():
    found = es.prove("constant(r_minus, h[i])", assume="i > j").counterexample
    assert {"N", "j", "i", "b", "lam", "q", "h[1]", "h[2]", "L[1]", "L[2]"} == set(found)
    assert (found["N"], found["j"], found["i"]) == ("2", "1", "2")


def read(claim, model):
    return [(case.hyps, case.holds) for case in problems(Question(parse(claim), model))]


def test_a_form_that_claims_share_reads_as_it_does_alone():
    """A model with a name of its own shares nothing."""
    claims = list(paper_claims())
    Random(0).shuffle(claims)
    compared = 0
    for claim in (claim for claim in claims if claim.model.serial):
        alone = claim.model.changed({"definitions": {**claim.model.definitions, "unused": "1"}})
        try:
            expected = read(claim.statement, alone)
        except es.ClaimError:  # It is about an exact quantity.
            continue
        assert read(claim.statement, claim.model) == expected, claim.id
        compared += 1
    assert compared > 150


def test_an_argument_reaches_a_form_that_another_claim_has_read():
    plain = es.Model(kind="R")
    assert es.prove("increasing(r_plus, b)", model=plain).verdict == "proved"
    fixed = plain.changed({"definitions": {"at(b)": "r_plus"}})
    assert es.prove("constant(at(1), b)", model=fixed).verdict == "proved"
    assert es.prove("constant(r_plus, b)", model=plain).verdict == "refuted"
