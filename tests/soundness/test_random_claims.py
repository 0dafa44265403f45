"""A quick share of the long run, and checks that the referee can fail."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

import pytest

from tests.soundness import generator, oracle, referee
from tests.soundness.notation import tree


def test_no_verdict_is_wrong():
    counts = sum((referee.judge(seed, timeout=0.3) for seed in range(90)), Counter())
    assert counts["points at which a proved claim held"]
    assert counts["counterexamples confirmed"]


@pytest.mark.parametrize(
    ("claim", "x", "expected"),
    [
        ("0.97500 < Phi(x) < 0.97501", "1.96", True),
        ("1.64485 < Phi_inv(x) < 1.64486", "0.95", True),
        ("0.0833 < loss(x) < 0.0834", "1", True),
        ("d(x^3, x) > 12.001", "2", False),
        ("x/x == 1", "0", oracle.UNDEFINED),
        ("x <= 0 or log(x) < x", "0", True),
        ("sqrt(x)^2 > x", "2", None),
    ],
)
def test_the_oracle_agrees_with_tables(claim, x, expected):
    assert oracle.truth(tree(claim), {"x": Fraction(x)}) == expected


@pytest.mark.parametrize(
    ("asked", "answered"),
    [("x < 2", "x > 0"), ("convex(sqrt(x), x)", "x > 0"), ("x > 0", "x < 0"), ("x/0 > 0", "x > 0")],
)
def test_the_referee_notices_an_answer_to_another_claim(monkeypatch, asked, answered):
    case = generator.Case("planted", tree(asked))
    answer = referee.ask(replace(case, claim=tree(answered)), tree(answered), 30)
    monkeypatch.setattr(generator, "case", lambda seed: case)
    monkeypatch.setattr(referee, "ask", lambda *args, **options: answer)
    with pytest.raises(referee.Fault, match=", but "):
        referee.judge(1)
