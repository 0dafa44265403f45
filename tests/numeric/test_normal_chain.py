"""Normal demand in a chain, against quadrature of the paper's recursion and published figures."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr

import echelon_statics as es

TEXTBOOK = es.System(h=[3, 2, 2], L=[1, 1, 2], b=37.12, mean=5, sd=1)
TWO = es.System(h=[1.5, 0.5], L=[0.5, 2], b=11, mean=6, sd=2.5)


def two_stage_cost(s, r, q):
    """Equation (4) for two stages, as one integral over the net stock x of echelon 2."""
    (m1, m2), (d1, d2) = (s.mean * L for L in s.L), (s.sd * math.sqrt(L) for L in s.L)

    def short(y):
        if not d1:
            return max(-y, 0)
        z = (y - m1) / d1
        return d1 * (math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * math.erfc(z / 2**0.5) / 2)

    def density(x):
        if not d2:
            return 1 / q[1]
        z = (r[1] - x - m2) / d2
        if not q[1]:
            return math.exp(-(z**2) / 2) / (d2 * math.sqrt(2 * math.pi))
        return (ndtr(-z) - ndtr(-z - q[1] / d2)) / q[1]

    def cost(x):
        y = x if x <= r[0] else r[0] + ((x - r[0]) % q[0] if q[0] else 0)
        return (s.h[1] * x + s.h[0] * (y - m1) + (s.b + sum(s.h)) * short(y)) * density(x)

    low, high = r[1] - m2 - 11 * d2, r[1] + q[1] - m2 + 11 * d2
    kinks = [0, r[0], *(np.arange(r[0], high, q[0]) if q[0] else ())]
    ends = sorted({low, high, *(x for x in kinks if low < x < high)})
    total = sum(quad(cost, a, c, epsabs=1e-12, epsrel=1e-10)[0] for a, c in pairwise(ends))
    return total + (s.k * s.mean / q[1] if s.k else 0)


def test_the_textbook_chain():
    """Example 6.1 of Snyder and Shen (2019)."""
    best = es.optimize(TEXTBOOK)
    assert round(best.cost, 3) == 47.660
    assert [round(s, 2) for s in best.echelon_levels] == [6.49, 12.02, 22.71]
    assert best.q == (0, 0, 0)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"q": [4, 12]},
        {"q": [0, 7.5]},
        {"q": None, "k": 30},
        {"b": 0.05, "q": [2.5, 5]},
        {"b": 1e9},
        {"L": [0, 2], "q": [4, 8]},
        {"L": [1, 0], "q": [4, 20]},
        {"L": [2, 1e-4]},
    ],
    ids=str,
)
def test_the_optimum_has_its_cost_by_quadrature_and_no_neighbour_is_cheaper(changes):
    system = replace(TWO, **changes)
    best = es.optimize(system)
    assert best.cost == pytest.approx(two_stage_cost(system, best.r, best.q), rel=1e-8)
    moves = [(0.3, 0, 0), (-0.3, 0, 0), (0, 0.02, 0), (0, -0.02, 0)]
    for a, c, d in moves + ([(0, 0, 0.02), (0, 0, -0.02)] if system.k else []):
        r, q = (best.r[0] + a, best.r[1] + c), (best.q[0], best.q[1] + d)
        assert es.evaluate(system, r, q).cost > best.cost * (1 - 1e-10)
    assert es.evaluate(system, r, q).cost == pytest.approx(two_stage_cost(system, r, q), rel=1e-8)


@pytest.mark.parametrize("order", [{}, {"q": 7}, {"k": 1e-6}, {"k": 8}, {"k": 1e7}], ids=str)
@pytest.mark.parametrize("b", [1e-6, 7.5, 1e12])
def test_one_stage_agrees_with_the_single_stage_solver(b, order):
    best = es.optimize(es.System(h=0.25, L=4, b=b, mean=100, sd=15, **order))
    rate = {"lam": 100} if "k" in order else {}
    expected = es.optimize_normal(h=0.25, b=b, mean=400, deviation=30, **order, **rate)
    assert best.cost == pytest.approx(expected.cost, rel=1e-8)
    assert (best.r[0], best.q[0]) == pytest.approx((expected.r, expected.q), rel=1e-7)


def random_chain(seed):
    rng = random.Random(seed)
    N, q = rng.randint(2, 4), [10 ** rng.uniform(-1, 2)]
    while len(q) < N:
        q.append(q[-1] * rng.choice([1, 2, 3, 7]))
    return es.System(
        h=[1, *(rng.choice([0, 0.3, 2]) for _ in range(N - 2)), 0.5],
        L=[1, *(rng.choice([0, 1e-6, 0.5, 20]) for _ in range(N - 1))],
        b=10 ** rng.uniform(-3, 10),
        mean=10 ** rng.uniform(0, 3),
        sd=10 ** rng.uniform(-1, 1),
        **rng.choice([{}, {"q": q}, {"k": 10 ** rng.uniform(-3, 4)}]),
    )


@pytest.mark.parametrize("seed", range(16))
def test_the_newsvendor_equation_and_the_bounds_hold(seed):
    """At the optimum P(B > 0) = h'_1/(b + h'_1), which neither recursion is told."""
    system = random_chain(seed)
    found, held = es.solve(system), sum(system.h)
    best, bounds = found.optimal, found.bounds
    assert best.backorder_probability == pytest.approx(held / (system.b + held), rel=1e-7)
    assert bounds.cost_l * (1 - 1e-9) <= best.cost <= bounds.cost_u * (1 + 1e-9)
    assert all(each.policy.cost >= best.cost * (1 - 1e-9) for each in found.heuristics.values())
    for low, r, high in zip(bounds.r_l, best.r, bounds.r_u, strict=True) if system.q else ():
        assert low - 1e-7 * abs(low) <= r <= high + 1e-7 * abs(high)


def test_free_holding_passes_everything_down_even_with_returns():
    system = es.System(h=[0, 1], L=[1, 3], b=9, mean=1, sd=10)
    expected = es.optimize_normal(h=1, b=9, mean=4, deviation=20)
    assert es.optimize(system).cost == pytest.approx(expected.cost + 1, rel=1e-9)


def test_the_closed_forms_are_exact_at_a_base_stock_stage():
    found = es.solve(TEXTBOOK)
    assert found.closed_form["r_plus"] == pytest.approx(found.bounds.r_u)
    assert found.closed_form["s_l"] == pytest.approx(found.bounds.r_l)
    middle = [(a + c) / 2 for a, c in zip(found.bounds.r_l, found.bounds.r_u, strict=True)]
    assert found.heuristics["ssh"].policy.r == pytest.approx(middle)


@pytest.mark.parametrize("q", [[0, 0], [4, 4]])
def test_the_curves_are_the_costs_of_a_fixed_position(q):
    system = replace(TWO, q=q)
    found, best = es.curves(system), es.optimize(system)
    for n in (0, len(found.y) // 2, -1):
        expected = two_stage_cost(system, (best.r[0], found.y[n]), (q[0], 0))
        assert found.exact[n] == pytest.approx(expected, rel=1e-6)
    assert found.local + found.tau == pytest.approx(found.exact)
    assert found.y[0] < best.r[1] < found.y[-1]


@pytest.mark.parametrize("changes", [{}, {"q": [4, 12]}, {"q": None, "k": 30}], ids=str)
def test_simulation_agrees(changes):
    system = replace(TWO, **changes)
    best = es.optimize(system)
    found = es.simulate(system, best.r, best.q, customers=300_000, confidence=0.999)
    assert found.cost.half_width < 0.02 * best.cost
    for part in ("cost", "holding", "in_transit", "backorder", "backorder_probability"):
        assert getattr(best, part) in getattr(found, part), part


@pytest.mark.parametrize("changes", [{}, {"q": [4, 12]}, {"q": None, "k": 30}], ids=str)
def test_sensitivity_moves_the_mean_and_the_deviation(changes):
    system = replace(TWO, **changes)
    found = es.sensitivity(system, step=1e-4)
    assert {"mean", "sd", "b"} < {effect.parameter for effect in found["cost"].effects}
    for name in ("mean", "sd"):
        e = found["r"][name]
        low, high = (es.solve(replace(system, **{name: x})) for x in (e.low, e.high))
        form = found["r"].form
        change = high.closed_form[form][-1] - low.closed_form[form][-1]
        assert e.predicted_change == pytest.approx(change, rel=1e-6)
        assert e.exact_change == pytest.approx(high.optimal.r[-1] - low.optimal.r[-1])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"lam": 5}, "mean and lam are both given"),
        ({"sd": None}, "sd is missing"),
        ({"sd": 0}, "sd must be positive"),
        ({"beta": 0.5}, "goes with lam"),
        ({"q": [2.5, 6]}, r"q\[2\] must be an integer multiple"),
        ({"q": [2, 0]}, r"q\[2\] must be an integer multiple"),
    ],
)
def test_bad_fields_are_named(changes, cause):
    with pytest.raises(es.InvalidSystem, match=cause):
        replace(TWO, **changes)
