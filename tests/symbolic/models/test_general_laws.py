"""The example laws against SciPy's, and the facts about a general law on each of them."""

import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import sympy as sp
from flint import arb
from scipy import integrate, stats

import echelon_statics as es
from symbolic.algebra.balls import Point, rational
from symbolic.algebra.statements import both, mapped
from symbolic.functions.general import GeneralLaw
from symbolic.models.random.examples import STANDARD, Example, Y, read_example, with_examples
from symbolic.models.variable_laws import LOG_ORDER, LOGNORMAL, NORMAL_ORDER, facts_of, u, v

SCIPY = {
    "uniform(0, 1)": stats.uniform(),
    "beta(2, 1)": stats.beta(2, 1),
    "beta(1/4, 1)": stats.beta(1 / 4, 1),
    "exponential(1)": stats.expon(),
    "weibull(2)": stats.weibull_min(2),
    "weibull(1/2)": stats.weibull_min(1 / 2),
    "weibull(8)": stats.weibull_min(8),
    "lomax(3)": stats.lomax(3),
    "lognormal(0, 1/10)": stats.lognorm(1 / 10),
    "lognormal(0, 2)": stats.lognorm(2),
    "birnbaum_saunders(4)": stats.fatiguelife(4),
    "normal(0, 1)": stats.norm(),
    "gumbel(0, 1)": stats.gumbel_r(),
    "johnson_su(1, 1)": stats.johnsonsu(1, 1),
}
MOVES = [(0, 1), (3, -2), (1, 2)]
LEVELS = (0.01, 0.3, 0.7, 0.995)


def moved(name, shift, scale):
    example = Example(name, sp.Integer(shift), sp.Integer(scale))
    return example, GeneralLaw("X", "F", "f", *example.support)


def at(formula, y):
    return float(arb(Point({Y: rational(Fraction(y))}).value(formula)))


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("name", STANDARD)
@pytest.mark.parametrize(("shift", "scale"), MOVES[:2])
def test_an_example_has_the_formulas_of_its_law(name, shift, scale):
    (example, law), own = moved(name, shift, scale), SCIPY[name]
    assert read_example(law, str(example)) == example
    low, high = own.support()
    for p in (0.2, 0.9):
        y = own.ppf(p)
        t = shift + scale * y
        expected = {
            law.density(): own.pdf(y) / abs(scale),
            law.mean.func: shift + scale * own.mean(),
            law.variance.func: scale**2 * own.var(),
            law.partial(0): p if scale > 0 else 1 - p,
        }
        # E[(t − X)ⁿ; X ≤ t]/n!, by parts. The tail above y is what lies below t in a mirror.
        tail, ends = (own.cdf, (low, y)) if scale > 0 else (own.sf, (y, high))
        for n in (1, 2):
            area = integrate.quad(
                lambda z, n=n, y=y, S=tail: abs(y - z) ** (n - 1) * S(z), *ends, epsrel=1e-6
            )
            expected[law.partial(n)] = abs(scale) ** n * area[0]
        for function, number in expected.items():
            if (formula := example.formula(function)) is not None:
                assert at(formula, t) == pytest.approx(number, rel=1e-5, abs=1e-9), function
        level = expected[law.partial(0)]
        assert at(example.formula(law.quantile), level) == pytest.approx(t)


@pytest.mark.parametrize("name", STANDARD)
def test_an_example_has_the_property_that_the_table_gives_it_and_no_better(name):
    own = SCIPY[name]
    y = own.ppf(np.linspace(0.001, 0.999, 400))
    y = np.append(y, [3, 4, 5]) if name == "lognormal(0, 1/10)" else y  # its tail is far out
    slopes = np.diff(own.logpdf(y)) / np.diff(y)
    concave = np.all(np.diff(slopes) < 1e-6)
    igfr = y[0] > 0 and np.all(np.diff(y * own.pdf(y) / own.sf(y)) > 0)
    assert STANDARD[name].best == ("log-concave" if concave else "IGFR" if igfr else "")


@pytest.mark.parametrize("name", STANDARD)
@pytest.mark.parametrize(("shift", "scale"), MOVES[:2])
def test_no_fact_fails_for_a_real_law(name, shift, scale):
    example, plain = moved(name, shift, scale)
    best = example.standard.best
    law = GeneralLaw("X", "F", "f", plain.low, plain.high, (best,) if best else ())
    law = law if example.fits(law) else plain
    points = [Fraction(shift + scale * SCIPY[name].ppf(p)) for p in LEVELS]
    ends = [Fraction(int(end)) for end in example.support if end.is_finite]
    points += [*ends, *(end + side for end in ends for side in (-2, 2)), Fraction(1, 2)]
    places = [Point({u: rational(a), v: rational(b)}) for a, b in product(points, repeat=2)]
    confirmed = 0
    for title, fact in facts_of(law).items():
        given, claim = (
            mapped(part, lambda expr: with_examples(expr, {"X": example}))
            for part in (both(*fact.premises), fact.conclusion)
        )
        own = places if len(fact.variables) == 2 else places[:: len(points)]
        truths = [place.truth(claim) for place in own if place.truth(given)]
        assert False not in truths, title
        confirmed += any(truths)
    assert confirmed >= 10


@pytest.mark.parametrize(
    ("text", "on", "properties"),
    [
        ("weibull(1/2)", (0, math.inf), ("IFR",)),
        ("1 + weibull(1/2)", (1, math.inf), ("IGFR",)),
        ("birnbaum_saunders(4)", (0, math.inf), ("IGFR",)),
        ("uniform(0, 1)", (0, math.inf), ()),
        ("exponential(1)^2", (0, math.inf), ()),
        ("0*exponential(1)", (0, math.inf), ()),
        ("x*exponential(1)", (0, math.inf), ()),
        ("cauchy(0, 1)", (-math.inf, math.inf), ()),
    ],
)
def test_a_law_without_what_the_model_states_is_no_example(text, on, properties):
    law = GeneralLaw("X", "F", "f", *map(sp.sympify, on), properties)
    with pytest.raises(es.ClaimError, match="not a known law"):
        read_example(law, text)


@pytest.mark.parametrize("fact", LOGNORMAL, ids=lambda fact: fact.name)
def test_the_bounds_on_a_lognormal_leftover(fact):
    for k, s in product(("1/20", "9/10", "1", "3/2", "30"), ("1/5", "1", "8")):
        at = {u: rational(Fraction(k)), v: rational(Fraction(s))}
        assert Point(at, 512).truth(fact.conclusion), (k, s)


@pytest.mark.parametrize("fact", NORMAL_ORDER + LOG_ORDER, ids=lambda fact: fact.name)
def test_a_rising_function_keeps_the_order(fact):
    places = [
        Point({u: rational(a), v: rational(b)}) for a, b in product((-2, 0, 1, 2, 9), repeat=2)
    ]
    truths = [place.truth(fact.conclusion) for place in places if place.truth(both(*fact.premises))]
    assert len(truths) >= 3 and all(truths)
