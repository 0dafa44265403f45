"""Claims about integrals with no closed form and about general laws, each beside a false one."""

import pytest

import echelon_statics as es
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import goals
from symbolic.kernel.rules import subgoals
from symbolic.language.parse import parse
from symbolic.models.problem import problems
from symbolic.models.question import Question
from symbolic.search.decide import Attempt

FREE = es.Model(real=("k",))
RISING = es.Model(functions={"G(y)": ["G'(y) > 0"]})
AREA = "integral(exp(t^2), t, 0, x)"
TAIL = "integral(exp(-t)/t, t, x, inf)"


def general(*properties, on="[0, inf)"):
    return es.Model(real=("k",), random={"D": {"cdf": "F", "pdf": "f", "on": on, "is": properties}})


def decided(claim, model):
    return Attempt(Question(parse(claim), model)).decide(2)


@pytest.mark.parametrize(
    ("true", "false", "model"),
    [
        (f"{AREA} > x", f"{AREA} > 1.001*x", FREE),
        ("k*integral(exp(t^2), t, 0, k) >= 0", "integral(exp(t^2), t, 0, k) >= 0", FREE),
        ("integral(exp(t^2), t, 0, 1) > 1.4626", "integral(exp(t^2), t, 0, 1) > 1.4627", FREE),
        (f"{TAIL} < exp(-x)/x", f"{TAIL} < exp(-x)/(x + 1)", FREE),
        ("0 < E(D) < B and F(B) == 1", "E(D) <= B/2", general(on="[0, B]")),
        ("E(min(q, D)) < q", "E(min(k, D)) < k", general()),
        ("E(min(q, D)) <= E(D)", "E(min(q, D)) < E(D)", general(on="[0, 1]")),
        ("concave(E(min(q, D)), q)", "concave(F(q), q)", general()),
        ("Var(min(q, D)) <= Var(D)", "Var(D) <= E(D)^2", general()),
        ("increasing(x*f(x)/(1 - F(x)), x)", "increasing(f(x)/(1 - F(x)), x)", general("IGFR")),
        ("integral((t - q)*f(t), t, q, inf) == E(pos(D - q))", "E(D) > 1/2", general()),
    ],
)
def test_a_true_claim_is_proved_and_its_neighbour_refuted(true, false, model):
    assert es.verify(decided(true, model)).verdict == "proved"
    assert es.verify(decided(false, model)).verdict == "refuted"


def test_without_a_property_its_consequence_fails_for_a_real_law():
    found = decided("increasing(x*f(x)/(1 - F(x)), x)", general())
    assert found["counterexample"]["functions"] == {"D": "birnbaum_saunders(4)"}
    found["model"]["random"]["D"]["is"] = ["IGFR"]
    with pytest.raises(es.InvalidCertificate, match="not a known law"):
        es.verify(found)


@pytest.mark.parametrize(
    "claim", ["d(F(k), k) >= 0", "f(k) >= 0", "limit(F(x)/sqrt(x), x, 0) == 0"]
)
def test_nothing_is_known_of_the_density_at_an_end_of_the_support(claim):
    try:
        assert decided(claim, general().assuming("k >= 0")) is None
    except es.ClaimError as error:
        assert "limit" in claim and "limit" in str(error)


def test_an_undefined_function_is_integrated_by_its_laws():
    assert decided("integral(G(t), t, 0, x) < x*G(x)", RISING)["verdict"] == "proved"


def left_by(claim, **step):
    (problem,) = problems(Question(parse(claim), FREE))
    *_, goal = goals(problem.hyps, problem.holds)
    usual = {"rule": "integrand", "x": "t", "from": "0", "to": "x", "primitive": "0"}
    return subgoals(problem, goal, usual | step)


@pytest.mark.parametrize(
    ("claim", "step"),
    [
        (f"{AREA}^2 >= {AREA}", {}),
        (f"log(1 + {AREA}) >= x", {}),
        (f"{AREA} >= 0", {"x": "x"}),
        (f"{AREA} >= 0", {"to": "1"}),
        (f"{AREA} >= 2*x", {"primitive": "where(t - x, 2*x, 0)"}),
        (f"{AREA} == 0", {}),
    ],
)
def test_the_rule_refuses_a_step_outside_its_theorem(claim, step):
    with pytest.raises(InvalidCertificate):
        left_by(claim, **step)


def test_the_rule_asks_for_the_order_of_the_ends_and_a_primitive_without_poles():
    backwards = left_by(f"-{AREA} >= 0", **{"from": "x", "to": "0"})
    assert [str(goal.claim.expr) for goal in backwards] == ["-x"]
    pole = left_by(f"{AREA} >= 0", primitive="1/(t - 1)")
    assert (str(pole[0].claim.expr), pole[0].claim.op) == ("t - 1", "!=")
