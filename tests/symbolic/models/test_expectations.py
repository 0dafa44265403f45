"""Expectations under the named laws, against quadrature of their densities."""

from fractions import Fraction
from itertools import pairwise
from math import exp, log, sqrt

import pytest
import sympy as sp
from flint import arb
from scipy import integrate, stats

import echelon_statics as es
from symbolic.algebra.balls import Point, rational
from symbolic.language.parse import parse
from symbolic.models.problem import problems
from symbolic.models.question import Question
from symbolic.search.decide import Attempt

LAWS = {
    "normal(m, s)": stats.norm(1.5, 0.75),
    "uniform(m - s, m + 2*s)": stats.uniform(0.75, 2.25),
    "exponential(s)": stats.expon(scale=1 / 0.75),
    "lognormal(log(m) - s^2/2, s)": stats.lognorm(0.75, scale=1.5 * exp(-(0.75**2) / 2)),
}
INTEGRANDS = {
    "min(k, X)": lambda x, k, a: min(k, x),
    "3*pos(k - X) + a*pos(X - k)^2": lambda x, k, a: 3 * max(k - x, 0) + a * max(x - k, 0) ** 2,
    "abs(a*X - k)*X": lambda x, k, a: abs(a * x - k) * x,
    "min(k, max(X - 1, a), 2)": lambda x, k, a: min(k, max(x - 1, a), 2),
    "max(X + a, X + k) + abs(min(X, 1) - k)": lambda x, k, a: x + max(a, k) + abs(min(x, 1) - k),
    "X^3 + where(k - a*X, X, 2)": lambda x, k, a: x**3 + (x if k >= a * x else 2),
}
# The level k lies below, inside and above each support, and the slope a has every sign.
POINTS = [(-1, 2), (0, -1), (1.25, 0), (2, 1), (4, -0.5), (0, 0)]


def reading(text, **random):
    model = es.Model(real=("k", "a"), random=random)
    (problem,) = problems(Question(parse(text), model))
    return problem


def value(problem, **given):
    """None where the quantity is undefined."""
    given = {"m": 1.5, "s": 0.75} | given
    point = Point({sp.Symbol(name): rational(Fraction(v)) for name, v in given.items()})
    return float(arb(point.value(problem.value))) if point.truth(problem.holds) else None


def by_quadrature(law, g, corners):
    low, high = law.ppf(1e-17), law.isf(1e-17)
    edges = sorted({low, high, *(t for t in (*corners, 1, 3, 10, 40) if low < t < high)})
    nodes = [integrate.fixed_quad(lambda xs: [g(x) for x in xs] * law.pdf(xs), a, b, n=150)[0]
             for a, b in pairwise(edges)]  # fmt: skip
    return sum(nodes)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize("body", INTEGRANDS)
def test_a_piecewise_polynomial_has_its_mean_at_every_sign(law, body):
    problem = reading(f"E({body})", X=law)
    for k, a in POINTS:
        corners = [k, k + 1, a + 1, k / a if a else 0]
        expected = by_quadrature(LAWS[law], lambda x, k=k, a=a: INTEGRANDS[body](x, k, a), corners)
        assert value(problem, k=k, a=a) == pytest.approx(expected, abs=1e-7), (k, a)


@pytest.mark.parametrize("law", LAWS)
def test_variances_and_probabilities(law):
    own = LAWS[law]
    mean, square = (by_quadrature(own, lambda x, n=n: min(x, 2) ** n, [2]) for n in (1, 2))
    expected = {
        "Var(k*X + m)": 4 * own.var(),
        "Var(min(X, k))": square - mean**2,
        "E((X - E(X))^2)": own.var(),
        "Pr(1 < X <= k)": own.cdf(2) - own.cdf(1),
        "Pr(X < 1 or not X < k)": own.cdf(1) + own.sf(2),
        "Pr(abs(X - k) > 1)": own.cdf(1) + own.sf(3),
        "Pr(X == k)": 0,
        "Pr(min(X, k) == k)": own.sf(2),
        "Pr(min(X, k) > k)": 0,
        "Pr(min(X, k) != k)": own.cdf(2),
    }
    for text, number in expected.items():
        assert value(reading(text, X=law), k=2) == pytest.approx(number, abs=1e-8), text


@pytest.mark.parametrize(
    ("law", "body", "g"),
    [
        ("normal(m, s)", "X*exp(-k*min(X, 1))", lambda x: x * exp(-2 * min(x, 1))),
        ("normal(m, s)", "k^X", lambda x: 2**x),
        ("uniform(m - s, m + 2*s)", "log(X) + 1/X", lambda x: log(x) + 1 / x),
        ("uniform(m - s, m + 2*s)", "sqrt(pos(k - X))", lambda x: sqrt(max(2 - x, 0))),
        (
            "lognormal(log(m) - s^2/2, s)",
            "min(X, 1)^k*log(3*X)",
            lambda x: min(x, 1) ** 2 * log(3 * x),
        ),
    ],
)
def test_exponentials_powers_and_logarithms(law, body, g):
    expected = by_quadrature(LAWS[law], g, [2])
    assert value(reading(f"E({body})", X=law), k=2) == pytest.approx(expected, abs=1e-6)


def test_independent_variables():
    laws = {"X": "normal(m, s)", "Y": "normal(1, 2)", "U": "uniform(0, 2)", "V": "uniform(0, 2)"}
    total = stats.norm(1.5 - 2, sqrt(0.75**2 + 16))
    expected = {
        "E(pos(X - 2*Y - k))": by_quadrature(total, lambda x: max(x - 2, 0), [2]),
        "E(X*Y*U)": 1.5,
        "Var(X - k*U)": 0.75**2 + 4 / 3,
        "E(max(U, V))": 4 / 3,
        "Pr(U + V < 1)": 1 / 8,
        "Pr(X > Y)": stats.norm(0.5, sqrt(0.75**2 + 4)).sf(0),
        "E(X/(1 + U))": 1.5 * log(3) / 2,
    }
    for text, number in expected.items():
        assert value(reading(text, **laws), k=2) == pytest.approx(number, abs=1e-8), text


@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("E(log(X))", "normal(m, s)"),
        ("E(1/X)", "uniform(k - 3, k)"),
        ("E(sqrt(X - 1))", "exponential(s)"),
        ("E(X)", "normal(m, 1 - k)"),
        ("E(X)", "uniform(k, 1)"),
        ("Pr(log(X) > 0)", "uniform(-1, 1)"),
    ],
)
def test_a_mean_is_undefined_without_its_law_or_its_integrand(text, law):
    assert value(reading(text, X=law), k=2) is None


def test_a_spread_written_as_zero_is_certainty():
    assert value(reading("E(min(X, k)) + Var(X)", X="normal(m, 0)"), k=2) == 1.5


@pytest.mark.parametrize(
    ("claim", "random", "message"),
    [
        ("X > 0", {"X": "normal(0, 1)"}, "X is random"),
        ("E(X) > 0", {"X": "poisson(3)"}, "poisson is not supported"),
        ("E(X) > 0", {"X": "normal(1)"}, r"write normal\(mean, deviation\)"),
        ("E(X) > 0", {"X": "normal(Y, 1)", "Y": "normal(0, 1)"}, "independent"),
        ("Pr(X) > 0", {"X": "normal(0, 1)"}, "Pr takes a comparison"),
        ("E(pos(X^2 - 1)) > 0", {"X": "normal(0, 1)"}, "not linear"),
        ("E(X^3) > 0", {"X": {"on": "[0, inf)"}}, "power above 2"),
        ("E(X^3*Y) == 0", {"X": {"on": "[0, inf)"}, "Y": "normal(0, 1)"}, "power above 2"),
        ("E(X) > 0", {"X": {"on": "[0, inf)", "is": ["DFR"]}}, "DFR"),
        ("E(X) > 0", {"X": {"on": "real", "is": ["IGFR"]}}, "never negative"),
        ("E(X) > 0", {"X": {"on": "[a, b]", "is": ["IGFR"]}}, "low end is 0"),
        ("E(X) > 0", {"X": {"on": "[0, 1]", "cdf": "Phi"}}, "already a function"),
        ("E(x) > 0", {}, "declares a random variable"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(claim, random, message):
    with pytest.raises(es.ClaimError, match=message):
        es.prove(claim, model=es.Model(random=random))


def test_a_models_own_function_hides_the_operator():
    model = es.Model(random={"X": "normal(0, 1)"}, definitions={"E(y)": "y + 1"})
    assert es.prove("E(x) == x + Var(X)", model=model, timeout=60).verdict == "proved"


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("d(E(min(q, X)), q) == Pr(X > q)", "proved"),
        ("convex(E(min(q, X)), q)", "refuted"),
    ],
)
def test_the_prover_decides_claims_about_sales(law, claim, verdict):
    assert (
        Attempt(Question(parse(claim), es.Model(random={"X": law}))).decide()["verdict"] == verdict
    )
