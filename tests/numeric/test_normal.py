import math

import mpmath
import pytest
from scipy import integrate, optimize, stats

from numeric.normal import optimize_normal
from numeric.system import InvalidSystem


def newsvendor(h, b, y, mean=16, deviation=4):
    """G(y), at the working precision of mpmath."""
    z = (mpmath.mpf(y) - mean) / deviation
    return deviation * (h * z + (mpmath.mpf(h) + b) * (mpmath.npdf(z) - z * mpmath.ncdf(-z)))


@pytest.mark.parametrize("b", [1e-9, 0.2, 1, 9, 1e12])
@pytest.mark.parametrize(
    "order", [{"q": 1e-5}, {"q": 3.9}, {"q": 100}, {"q": 1e6}, {"k": 1e-9}, {"k": 5}, {"k": 1e6}]
)
def test_first_order_conditions_and_cost_in_high_precision(b, order):
    best = optimize_normal(h=1, b=b, mean=16, deviation=4, lam=16, **order)
    with mpmath.workdps(60):
        r, q = mpmath.mpf(best.r), mpmath.mpf(best.q)

        def area(y):  # an antiderivative of G
            z = (y - 16) / 4
            second_loss = (z * z + 1) * mpmath.ncdf(-z) - z * mpmath.npdf(z)
            return 8 * (z * z - (1 + mpmath.mpf(b)) * second_loss)

        def slope(r):
            return newsvendor(1, b, r + q) - newsvendor(1, b, r)

        step = 1e-9 + 1e-13 * abs(r)
        assert slope(r - step) < 0 < slope(r + step)
        root = mpmath.findroot(slope, (r - step, r + step), solver="illinois", verify=False)
        fixed = 16 * order.get("k", 0)
        cost = (fixed + area(root + q) - area(root)) / q
        assert best.cost == pytest.approx(float(cost), rel=1e-10, abs=0)
        if fixed:  # Zheng (1992): the area between G and its chord is k λ
            chord = q * newsvendor(1, b, root) - area(root + q) + area(root)
            assert float(chord) == pytest.approx(fixed, rel=1e-8, abs=0)


def test_against_plain_quadrature_and_search():
    def cost(policy):
        r, q = policy
        return (80 + integrate.quad(lambda y: float(newsvendor(2, 7, y)), r, r + q)[0]) / q

    found = optimize.minimize(cost, [10, 10], method="Nelder-Mead")
    best = optimize_normal(h=2, b=7, mean=16, deviation=4, k=5, lam=16)
    assert (best.r, best.q) == pytest.approx(tuple(found.x), abs=1e-3)
    assert best.cost == pytest.approx(found.fun)


def test_no_batch_is_the_newsvendor():
    best, z = optimize_normal(h=1, b=9, mean=16, deviation=4), stats.norm.ppf(0.9)
    assert (best.r, best.q, best.cost) == pytest.approx((16 + 4 * z, 0, 40 * stats.norm.pdf(z)))


@pytest.mark.parametrize("deviation", [0, 1e-60, 1e-12])
@pytest.mark.parametrize(("h", "b"), [(1, 9), (9, 1)])
def test_no_deviation_is_the_economic_order_quantity(h, b, deviation):
    best = optimize_normal(h=h, b=b, mean=16, deviation=deviation, k=5, lam=16)
    q = math.sqrt(160 / 0.9)
    assert (best.r, best.q, best.cost) == pytest.approx((16 - h * q / 10, q, 0.9 * q))


@pytest.mark.parametrize(
    ("changes", "field"),
    [({"h": 0}, "h"), ({"deviation": -1}, "deviation"), ({"k": 1}, "lam"), ({"k": 1, "q": 1}, "q")],
)
def test_bad_input_names_its_field(changes, field):
    with pytest.raises(InvalidSystem, match=f"^{field} "):
        optimize_normal(**{"h": 1, "b": 9, "mean": 16, "deviation": 4} | changes)
