"""A lambdified function against mpmath at 400 digits, where floats would cancel or underflow."""

import mpmath as mp
import numpy as np
import pytest
import sympy as sp

import echelon_statics as es

WIDE = [-30, -9, -1e-12, 1e-12, 0.5, 6, 9, 26]
SMALL = [1e-200, 1e-17, 1e-9, 0.3]


@pytest.mark.parametrize(
    ("formula", "exact", "points"),
    [
        ("erfc(x)", mp.erfc, WIDE),
        ("1 - erf(x)", mp.erfc, WIDE),
        ("(1 + erf(x))/2", lambda x: mp.erfc(-x) / 2, [-26, -6, 0.5]),
        ("3*x - 3*x*Phi(x)", lambda x: 3 * x * mp.ncdf(-x), WIDE),
        ("2*Phi(x) - 1", lambda x: 2 * mp.ncdf(x) - 1, WIDE),
        ("Phi(x + 1) - Phi(x)", lambda x: mp.ncdf(x + 1) - mp.ncdf(x), WIDE),
        ("erf(x + 1) - erf(x)", lambda x: mp.erf(x + 1) - mp.erf(x), [-20, -7, 0.5, 6, 20]),
        ("hazard(x)", lambda x: mp.npdf(x) / mp.ncdf(-x), [*WIDE, 50, 1e4]),
        ("phi(x)/(1 - Phi(x))", lambda x: mp.npdf(x) / mp.ncdf(-x), [*WIDE, 50]),
        ("loss(x)", lambda x: mp.npdf(x) - x * mp.ncdf(-x), WIDE),
        ("log(1 - Phi(x))", lambda x: mp.log(mp.ncdf(-x)), [*WIDE, 50]),
        ("1 - exp(-x)", lambda x: -mp.expm1(-x), SMALL),
        ("log(1 + x)", mp.log1p, SMALL),
        ("log(1 - 1/(1 + x))", lambda x: mp.log(x / (1 + x)), SMALL),
        ("Phi_inv(1 - x)", lambda x: mp.sqrt(2) * mp.erfinv(1 - 2 * x), SMALL[1:]),
        ("pi()*lambertw(x)", lambda x: mp.pi * mp.lambertw(x), SMALL),
    ],
)
def test_digits_in_the_tails(formula, exact, points):
    found = es.lambdify(formula, model="free", real="x")(x=np.array(points))
    with mp.workdps(400):
        expected = [float(exact(mp.mpf(x))) for x in points]
    np.testing.assert_allclose(found, expected, rtol=1e-10)


@pytest.mark.filterwarnings("error")
def test_a_branch_that_is_not_taken_gives_no_warning():
    x = sp.Symbol("x", real=True)
    pieces = sp.Piecewise((sp.sqrt(x), x > 0), (7, True))
    assert list(es.lambdify(pieces)(x=[-1, 0, 4])) == [7, 7, 2]
    assert list(es.lambdify(pieces, x)(x=[-1, 4])) == [0, 0.25]


def test_a_positional_call_is_told_the_keywords():
    with pytest.raises(TypeError, match=r"keyword.*f\(x=1.0, y=1.0\)"):
        es.lambdify("x*y^2", model="free")(1.0, 2.0)


def test_an_integral_with_no_formula_is_computed():
    x, t = sp.symbols("x t", positive=True)
    found = es.lambdify(sp.Integral(sp.exp(-x * t**3), (t, 0, 1)))(x=[1, 8])
    expected = [float(mp.gammainc(mp.mpf(1) / 3, 0, n**3) / (3 * n)) for n in (1, 2)]
    np.testing.assert_allclose(found, expected)
