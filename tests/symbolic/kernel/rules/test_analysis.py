"""Each step below would prove a false claim. It must be refused, or leave a goal that is false."""

import pytest

import echelon_statics as es
from echelon_statics import arguments
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import goals
from symbolic.kernel.rules import subgoals
from symbolic.models.problem import problems
from symbolic.search.tactics.prover import Prover


def applied(claim, step, **options):
    (problem,) = problems(arguments.question(claim, **{"model": "free"} | options))
    left = subgoals(problem, goals(problem.hyps, problem.holds)[-1], step)
    return Prover(problem, {}, 1), left


def limit(point, side, **more):
    return {"rule": "limit", "x": "x", "from": point, "side": side, "strict": "slope"} | more


def expansion(point, side, start):
    return {"rule": "expansion", "x": "x", "from": point, "side": side, "start": start}


def crossing(low, high, *signs):
    return {"rule": "crossing", "x": "x", "from": low, "to": high, "signs": list(signs)}


def power(u, p, v, q):
    return {"rule": "power", "bases": [u, v], "exponents": [str(p), str(q)]}


def box(low, high):
    return {"rule": "interval", "box": {"x": [low, high]}, "order": 8}


@pytest.mark.parametrize(
    ("claim", "assume", "step"),
    [
        ("exp(-x) > 1e-9", "x > 0", limit("∞", -1)),
        ("1/x > 0", "x != 0", limit("∞", -1)),
        ("1/x^2 + log(x^2) > 2", "x > 0", limit("0", 1)),
        ("log(x) > 0", "x > 0", limit("0", 1)),
        ("exp(x) > x^2", "x < 9", limit("∞", 1)),
        ("where(x - 1, 1, -1)/x > 0", "x > 0", limit("∞", -1)),
        ("exp(-a*x) - exp(-x) > 0", "x > 0", limit("∞", -1)),
        ("x > 100*log(x)", "x > 200", expansion("∞", -1, "200")),
        ("x > 100*log(x)", "x > 200", expansion("∞", -1, "100000")),
        ("exp(x) > 1 + x + x^2/2", "-1/9 < x < 0", expansion("0", -1, "8")),
        ("x*log(x)^2 > 0", "0 < x <= 1", expansion("0", 1, "1")),
        ("1 - Phi(x) < phi(x)*(1/x - 1/x^3 + 2.9/x^5)", "x > 9", expansion("∞", -1, "9")),
        ("x*(x - 1)*(x - 2)*(3 - x) >= 0", "0 < x < 3", crossing("0", "3", "3/2 - x")),
        ("x*(x - 1) >= 0", "0 < x < 1", crossing("0", "1", "2*x - 1")),
        ("x*(1 - x) >= 0", "0 < x < 2", crossing("0", "1", "1 - 2*x")),
        ("x*(1 - x) > 0", "0 < x <= 1", crossing("0", "1", "1 - 2*x")),
        ("x*(1 - x) >= 0", "0 < x < 2", crossing("0", "2", "1 - 2*x")),
        ("x^2*(1 - x) >= x/9", "0 < x < 1/2", crossing("0", "1/2", "2*x - 3*x^2 - 1/9", "2 - 6*x")),
        ("x^10 > a^10", "x > a", power("x", 10, "a", 10)),
        ("x^30 > a^11", "x > a > 0", power("x", 30, "a", 11)),
        ("x^11 > a^30", "x > a > 0", power("x", 11, "a", 30)),
        ("x^30 > a^11", "x >= a >= 1", power("x", 30, "a", 11)),
        ("x^11 > a^11", "x > 2*a", power("x", 11, "2*a", 11)),
        ("exp(x) < 1 + x + x^2/2 + x^3/6 + 4.25e-6", "0 <= x <= 0.1", box("0", "1/10")),
        ("where(x, x - 1/100, x + 2) > 0", "-1 <= x <= 3", box("-1", "3")),
    ],
)
def test_a_step_to_a_false_claim_is_refused_or_leaves_a_false_goal(claim, assume, step):
    try:
        prover, left = applied(claim, step, assume=[assume], real=["x", "a"])
    except InvalidCertificate:
        return
    assert any(map(prover.samples.refute, left))


@pytest.mark.parametrize(
    ("of", "name", "low", "reason"),
    [
        ("F(t)", "t", "-y", "outside the range"),
        ("F(y)", "y", "x", "new name"),
        ("F((t - x)*(t - y) + t)", "t", "x", "may fail on the way"),
        ("F(t) + abs(t - 1)", "t", "x", "corner"),
    ],
)
def test_the_mean_value_stays_between_points_that_the_claim_reads(of, name, low, reason):
    step = {"rule": "mean value", "of": of, "x": name, "from": low, "to": "y", "strict": True}
    with pytest.raises(InvalidCertificate, match=reason):
        applied("F(y) > F(x)", step, model=es.Model(functions={"F(t)": ["F'(t) > 0"]}))
