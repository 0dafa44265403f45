"""The rule that reads a direction off a formula takes true arguments, and refuses near-misses."""

import pytest

import echelon_statics as es
from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import Shape
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import goals
from symbolic.kernel.rules.structure import monotone
from symbolic.language.parse import parse
from symbolic.models.problem import problems
from symbolic.models.question import Question


def left_by(claim, form=None, model=None, **step):
    """The claims that the step leaves open."""
    (problem, *_) = problems(Question(parse(claim), model or es.Model(real=["y"])))
    goal = goals(problem.hyps, problem.holds)[-1]
    form = form or claim.partition("(")[2].rpartition(",")[0]
    left = monotone(problem, goal, {"form": form, "where": {}, "parts": [], "negative": []} | step)
    claims = [sub.claim for sub in (*left.premises, *left.rest)]
    return [f"{c.kind} {c.f}" if isinstance(c, Shape) else f"{c.expr} {c.op} 0" for c in claims]


@pytest.mark.parametrize(
    "claim",
    [
        "increasing(sqrt(x)*exp(x) + max(x, a), x)",
        "decreasing(a/(x + log(1 + x)^2 + 1) - x^a, x)",
        "increasing(1 - a/x, x)",
        "increasing(a*y + Phi(y), y)",
    ],
)
def test_sums_products_and_compositions_are_read_off(claim):
    assert set(left_by(claim)) <= {"Log(x + 1) >= 0"}


@pytest.mark.parametrize(
    "claim",
    [
        "decreasing(exp(x), x)",
        "increasing(x*exp(-x), x)",
        "increasing(x - sqrt(x), x)",
        "increasing(1/x, x)",
        "increasing(phi(x), x)",
        "increasing(abs(y), y)",
        "increasing(a^x, x)",
        "increasing(x^x, x)",
        "convex(sqrt(x), x)",
        "not increasing(sqrt(x), x)",
        "increasing(d(min(x, 1), x), x)",
    ],
)
def test_a_direction_that_the_formula_does_not_give_is_refused(claim):
    with pytest.raises(InvalidCertificate):
        left_by(claim, form="x" if "d(" in claim or "not" in claim else None)


@pytest.mark.parametrize(
    ("claim", "step", "needed"),
    [
        ("increasing(y*exp(y), y)", {}, "y >= 0"),
        ("increasing(y^2, y)", {}, "y >= 0"),
        ("decreasing(y^2, y)", {"negative": ["y"]}, "-y >= 0"),
        ("increasing(y*x, x)", {}, "y >= 0"),
        ("decreasing(1/(x - 1), x)", {}, "x - 1 > 0"),
        ("increasing(x^y, x)", {}, "y >= 0"),
        ("decreasing(a*x, x)", {"negative": ["a"]}, "-a >= 0"),
        ("increasing(-x, x)", {"form": "x"}, "-2*x == 0"),
        ("increasing(x, x)", {"form": "x + 0*log(x - 1)", "parts": []}, "x - 1 > 0"),
        ("increasing(exp(x - x^2), x)", {"parts": ["x - x^2"]}, "increasing -x**2 + x"),
        ("decreasing(-x, x)", {"form": "-x", "where": {"x": "a"}}, "a - x == 0"),
    ],
)
def test_what_the_reading_needs_is_left_to_show(claim, step, needed):
    assert needed in left_by(claim, **step)


def test_an_odd_power_of_a_negative_base_is_refused():
    with pytest.raises(InvalidCertificate):
        left_by("decreasing(y^3, y)", negative=["y"])


def test_a_model_s_own_function_is_not_taken_for_a_built_in():
    with pytest.raises(InvalidCertificate):
        left_by("increasing(lambertw(x), x)", model=es.Model(functions={"lambertw(u)": []}))


def test_an_unknown_is_no_constant():
    model = es.Model(unknowns=["u"], conditions=["u*x == 1"])
    with pytest.raises(InvalidCertificate):
        left_by("increasing(u + x, x)", model=model)


def test_a_discrete_bound_moves_only_as_its_laws_say():
    (problem, *_) = problems(Question(parse("r_l"), es.Model(kind="R")))
    rising = text_of(problem.value)
    assert left_by("increasing(r_l, lam)", rising, es.Model(kind="R")) == []
    with pytest.raises(InvalidCertificate):
        left_by("increasing(r_l, q)", rising, es.Model(kind="R"))


def test_one_step_s_names_do_not_reach_the_next():
    claim, step = "increasing(exp(x), x)", {"form": "exp(u)"}
    assert left_by(claim, **step, where={"u": "x"}) == []
    assert left_by(claim, **step, where={"u": "x + 1"}) == ["Exp(x) - Exp(x + 1) == 0"]


def test_a_part_that_is_read_again_still_has_to_be_defined():
    for _ in range(2):
        assert "x - 3 > 0" in left_by("increasing(x, x)", form="x + 0*log(x - 3)")
