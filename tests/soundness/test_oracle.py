"""The oracle agrees with tables and with calculus, and the generators with the oracle."""

import ast
import random
from fractions import Fraction
from pathlib import Path

import pytest

from tests.soundness import oracle
from tests.soundness.families import models
from tests.soundness.oracle import normal
from tests.soundness.oracle.domain import Domain
from tests.soundness.oracle.notation import definitions, tree
from tests.soundness.oracle.point import UNDEFINED, Point


@pytest.mark.parametrize(
    ("claim", "x", "expected"),
    [
        ("0.97500 < Phi(x) < 0.97501", "1.96", True),
        ("1.64485 < Phi_inv(x) < 1.64486", "0.95", True),
        ("0.0833 < loss(x) < 0.0834", "1", True),
        ("0.56714 < lambertw(x) < 0.56715", "1", True),
        ("0.41510 < d(erf(x), x) < 0.41511", "1", True),
        ("d(x^3, x) == 12 and d(x^3, x, x) == 12", "2", True),
        ("d(x^3, x) > 12.001", "2", False),
        ("1.772 < integral(exp(-t^2), t, -inf, inf) < 1.773", "1", True),
        ("11.999 < d(integral(x*t, t, 0, x), x)*2 < 12.001", "2", True),
        ("7.389 < limit((1 + x/t)^t, t, inf) < 7.39", "2", True),
        ("x/x == 1", "0", UNDEFINED),
        ("lambertw(x) < 0", "-1/2", UNDEFINED),
        ("x <= 0 or log(x) < x", "0", True),
        ("x > 1 implies x > 3", "2", False),
        ("x > 3 iff x > 4", "2", True),
        ("sqrt(x)^2 > x", "2", None),
    ],
)
def test_the_oracle_agrees_with_tables(claim, x, expected):
    assert Point({"x": Fraction(x)}).truth(tree(claim)) == expected


def test_the_normal_optimum_agrees_with_its_limits():
    """With little noise it is the EOQ with backorders, and with a small batch the newsvendor."""
    assert normal.optimum(1, 3, 10, 0.02, 0, 24) == pytest.approx((8, 8, 6), abs=1e-3)
    assert normal.optimum(1, 39, 10, 2, 0.01, 0) == pytest.approx((13.915, 0.01, 4.676), abs=1e-3)


def test_an_argument_reaches_the_definitions_that_a_body_uses():
    model = definitions({"D": "10 - 2*p", "profit(p)": "(p - 1)*D"})
    point = Point({"p": Fraction(1)}, model)
    assert [point.value(tree(text)) for text in ("profit(2)", "profit'(3)", "D")] == [6, 0, 8]


def test_each_generated_branch_solves_its_conditions():
    exact = 0
    for seed in range(400):
        rng = random.Random(seed)
        trial = models.implicit(rng)
        if point := Domain(trial).sample(rng):
            point = point.given({name: point.value(name) for name in trial.model["unknowns"]})
            found = [point.truth(tree(condition)) for condition in trial.model["conditions"]]
            assert False not in found, trial
            exact += True in found
    assert exact > 40


def test_the_oracle_imports_nothing_of_the_product():
    for path in Path(oracle.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                root = getattr(node, "module", node.names[0].name).split(".")[0]
                assert root not in ("echelon_statics", "symbolic", "propositions", "numeric")
