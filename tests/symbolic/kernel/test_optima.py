"""The envelope and Topkis rules, and optima under uncertainty, against textbook results."""

import pytest

import echelon_statics as es
from symbolic.algebra.statements import Shape
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import goals
from symbolic.kernel.root import Root
from symbolic.kernel.rules import subgoals
from symbolic.language.parse import parse
from symbolic.models.games import game_of
from symbolic.models.problem import problems
from symbolic.models.question import Question
from symbolic.prove import prove
from symbolic.search.solving import solved
from symbolic.search.tactics.prover import Prover

LAW = {"cdf": "F", "pdf": "f", "on": "[0, inf)"}
# The cost may be above the price, so that nothing is ordered.
NEWSVENDOR = es.Model(
    parameters={"p": "positive", "c": "positive"},
    random={"D": LAW},
    definitions={"profit": "p*E(min(q, D)) - c*q"},
    decisions={"q": {"max": "profit"}},
)
MONOPOLY = es.Model(
    parameters={"c": "positive"},
    random={"V": LAW | {"is": ["IGFR"]}},
    decisions={"p": {"max": "(p - c)*Pr(V >= p)", "in": "[c, inf)"}},
)
CAPPED = es.Model(
    parameters={"a": "positive", "k": "positive"},
    definitions={"gain": "a*x - x^2"},
    decisions={"x": {"max": "gain", "in": "[0, k]"}},
)


def question(claim, model):
    return Question(parse(claim), model)


@pytest.mark.parametrize(
    ("model", "claim", "verdict"),
    [
        (NEWSVENDOR, "decreasing(q, c) and convex(profit, c)", "proved"),
        (NEWSVENDOR, "q > 0 iff p > c", "proved"),
        (NEWSVENDOR, "concave(profit, c)", "refuted"),
        (NEWSVENDOR, "d(q, c) < 0", "refuted"),
        (MONOPOLY, "d(p, c) > 0", "proved"),
        (MONOPOLY, "d(p, c) <= 1", "refuted"),
    ],
)
def test_optima_under_any_law(model, claim, verdict):
    result = prove(question(claim, model), 120, repair=False)
    assert es.verify(result.certificate).verdict == verdict


def test_a_least_cost_under_a_product_of_powers_has_its_textbook_formula():
    decision = {"min": "w*L + K", "in": "(0, inf)", "subject_to": ["L^a*K^(1 - a) >= 1"]}
    model = es.Model(parameters={"w": "positive", "a": "(0, 1)"}, decisions={"L, K": decision})
    found = prove(question("L == (a/(w*(1 - a)))^(1 - a)", model), 120, repair=False)
    assert found.verdict == "proved"


def closes(claim, **step):
    """Whether the step is allowed, and all that it leaves is proved."""
    (problem,) = problems(solved(question(claim, CAPPED)))
    (goal,) = (g for g in goals(problem.hyps, problem.holds) if isinstance(g.claim, Shape))
    try:
        left = subgoals(problem, goal, {"scenario": "", "sign": 1} | step)
    except InvalidCertificate:
        return False
    return Prover(problem, {}, 1).prove_all(left) is not None


@pytest.mark.parametrize(
    ("claim", "step", "expected"),
    [
        ("convex(gain, a)", {"rule": "envelope"}, True),
        ("concave(-gain, a)", {"rule": "envelope", "sign": -1}, True),
        ("increasing(gain, k)", {"rule": "envelope"}, True),
        ("increasing(x, a)", {"rule": "topkis"}, True),
        # At each choice the gain is linear in a, and does not depend on k.
        ("concave(gain, a)", {"rule": "envelope"}, False),
        ("convex(-gain, a)", {"rule": "envelope", "sign": -1}, False),
        ("convex(gain, k)", {"rule": "envelope"}, False),
        ("decreasing(gain, k)", {"rule": "envelope"}, False),
        ("constant(x, k)", {"rule": "topkis"}, False),
        ("convex(x, a)", {"rule": "topkis"}, False),
        # These are not the value, or not the choice.
        ("convex(x, a)", {"rule": "envelope"}, False),
        ("increasing(x - a, a)", {"rule": "topkis"}, False),
    ],
)
def test_a_rule_gives_only_the_shapes_that_an_optimum_inherits(claim, step, expected):
    assert closes(claim, **step) == expected


@pytest.mark.parametrize(
    ("function", "point", "expected"),
    [
        ("best.x*(k - best.x)", "k/2", True),
        ("best.x", "k/2", False),
        ("best.x", "k", False),
        ("1/(best.x - k/3)^2", "k/2", False),
    ],
)
def test_rolle_needs_a_smooth_function_and_an_inner_point_above_both_ends(
    function, point, expected
):
    game = game_of(CAPPED, "", ())
    record = {"slope_of": function, "above_ends_at": point, "low": "0", "high": "k"}
    duties = Root(game, record | {"closed": ["low", "high"]}).exists()
    assert (Prover(game, {}, 0).prove_all([duty.goal for duty in duties]) is not None) == expected
