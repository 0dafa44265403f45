"""The balls must contain what mpmath finds by other means, and be narrow."""

import mpmath
import pytest
from flint import arb, ctx, fmpq

from numeric.certified import duals as balls
from numeric.certified.chain import Chain
from numeric.certified.duals import Unsure, derivative
from numeric.certified.normal import normal_optimum
from numeric.system import System
from tests.numeric.reference import Reference


@pytest.fixture(autouse=True)
def _digits(monkeypatch):
    monkeypatch.setattr(ctx, "prec", 160)
    with mpmath.workdps(60):
        yield


def assert_encloses(ball, value, width=1e-30):
    assert ball.rad() < width
    assert ball.overlaps(arb(mpmath.nstr(value, 58), 1e-48))


def exact(x):
    return fmpq(*float(x).as_integer_ratio())


def chain_of(system, **changes):
    fields = {
        "h": [*map(exact, system.h)],
        "L": [*map(exact, system.L)],
        "b": exact(system.b),
        "lam": exact(system.lam),
        "q": system.q or [1] * system.N,
        "k": system.k and exact(system.k),
        "sizes": [*map(exact, system.size_pmf or [1])],
    }
    return Chain(**fields | changes)


@pytest.mark.parametrize(
    "system",
    [
        System(h=[1, 0.5], L=[0.5, 1], b=9, lam=2, q=[2, 4]),
        System(h=[4, 0.25, 2], L=[0.25, 0.5, 0.25], b=0.5, lam=1, q=[1, 4, 8]),
        System(h=[1, 2], L=[0.5, 0.25], b=20, lam=1.5, k=6),
        System(h=[1, 1], L=[0.25, 0.25], b=5, lam=0.5, k=2, size_pmf=[0.75, 0.25]),
    ],
)
def test_optimum_and_cost_against_brute_force_in_60_digits(system):
    reference = Reference(system, top=64, number=mpmath.mpf)
    r, q, cost = reference.optimum(range(-12, 14), range(1, 12))
    chain = chain_of(system)
    policy = chain.policy(system.N)
    assert policy == list(zip(r, q, strict=True))
    assert_encloses(chain.echelon(system.N)[1].cost, cost)
    assert_encloses(chain.cost(policy), cost)
    curve = reference.curve(system.N, r, q)
    for y in (-30, -1, 0, 3, 40):
        assert_encloses(chain.echelon(system.N)[0].at(y), curve(y))


def test_a_far_tail():
    chain = chain_of(System(h=[0.25] * 4, L=[0.25] * 4, b=1e9, lam=16))
    assert [r + 1 for r, _ in chain.policy(4)] == [22, 31, 39, 46]
    assert abs(chain.echelon(4)[1].cost - 31.25666221) < 5e-9


def test_a_large_mean_where_both_tails_go_into_the_radius():
    m, chain = 9000, chain_of(System(h=[1], L=[1], b=9, lam=9000))
    curve, best = chain.echelon(1)

    def cdf(y):
        return mpmath.gammainc(y + 1, m, regularized=True)

    assert cdf(best.r) < 0.9 < cdf(best.r + 1)
    for y in (100, 8800, best.r + 1, 12000):
        assert_encloses(curve.at(y), 10 * (y * cdf(y) - m * cdf(y - 1)) - 9 * (y - m))


def test_a_tie_is_not_broken():
    # P(D = 0) = 1/2 = ω, so the levels 0 and 1 cost the same.
    chain = Chain(h=[fmpq(1)], L=[arb(2).log()], b=fmpq(1), lam=fmpq(1), q=[1])
    with pytest.raises(Unsure):
        chain.policy(1)


def test_derivatives_of_the_cost():
    # With h = b = λ = L = 1 the level is 1, and the cost is (h + b) exp(−λL) + b (λL − 1).
    system = System(h=[1], L=[1], b=1, lam=1)

    def cost(**changes):
        return chain_of(system, **changes).echelon(1)[1].cost

    assert_encloses(derivative(lambda e: cost(lam=1 + e)), 1 - 2 / mpmath.e)
    mixed = derivative(lambda e: derivative(lambda f: cost(L=[1 + e], b=1 + f)))
    assert_encloses(mixed, 1 - 1 / mpmath.e)


def normal_cost(y, h, b):
    z = (y - 16) / 4
    return h * (y - 16) + (h + b) * 4 * (mpmath.npdf(z) - z * mpmath.ncdf(-z))


@pytest.mark.parametrize(("h", "b", "q"), [(1, 9, 100), (9, 1, 10), (1, 10**9, 1)])
def test_normal_optimum_for_a_batch(h, b, q):
    best = normal_optimum(h=fmpq(h), b=fmpq(b), mean=fmpq(16), deviation=fmpq(4), q=fmpq(q))
    r = mpmath.findroot(lambda r: normal_cost(r + q, h, b) - normal_cost(r, h, b), float(best.r))
    assert_encloses(best.r, r)
    area = mpmath.quad(lambda y: normal_cost(y, h, b), mpmath.linspace(r, r + q, 9))
    assert_encloses(best.cost, area / q, width=1e-25)


def test_normal_optimum_for_a_fixed_cost_and_its_envelope():
    def solved(fixed):
        return normal_optimum(h=fmpq(1), b=fmpq(9), mean=fmpq(16), deviation=fmpq(4), fixed=fixed)

    best = solved(fmpq(80))
    r, q = (mpmath.mpf(x.mid().str(48, radius=False)) for x in (best.r, best.q))
    average = (80 + mpmath.quad(lambda y: normal_cost(y, 1, 9), [r, r + q / 2, r + q])) / q
    assert abs(normal_cost(r, 1, 9) - average) + abs(normal_cost(r + q, 1, 9) - average) < 1e-35
    assert_encloses(best.cost, average)
    assert abs(derivative(lambda e: solved(80 + e).cost) - 1 / best.q) < 1e-25


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (balls.sqrt, mpmath.sqrt),
        (balls.log, mpmath.log),
        (balls.Phi, mpmath.ncdf),
        (balls.phi, mpmath.npdf),
        (balls.Phi_inv, lambda p: mpmath.sqrt(2) * mpmath.erfinv(2 * p - 1)),
        (lambda x: balls.power(x, fmpq(-3, 2)), lambda x: x**-1.5),
        (lambda x: balls.power(x, x), lambda x: x**x),
    ],
)
def test_functions_and_their_second_derivatives(ours, theirs):
    assert_encloses(ours(fmpq(3, 4)), theirs(mpmath.mpf(0.75)))
    second = derivative(lambda e: derivative(lambda f: ours(fmpq(3, 4) + e + f)))
    assert_encloses(arb(second), mpmath.diff(theirs, 0.75, 2))


def test_what_is_undefined_is_not_a_number():
    for undefined in (
        lambda: balls.log(fmpq(0)),
        lambda: balls.sqrt(fmpq(-4)),
        lambda: balls.inverse(arb(0, 1e-40)),
        lambda: balls.floor(arb(3, 1e-40)),
        lambda: derivative(lambda e: balls.larger(e, -e)),
    ):
        with pytest.raises(Unsure):
            undefined()
