import json
import math
import random
import tracemalloc
from dataclasses import replace
from itertools import product

import mpmath
import numpy as np
import pytest
from scipy import stats

from numeric.optimum import evaluate, optimize
from numeric.system import InvalidSystem, System
from tests.numeric.reference import Reference, even_system, small_system

# As quoted in the tests of stockpyl (L. V. Snyder), with r = S − 1.
PUBLISHED = {
    "Shang and Song 2003, Table 1, row 1": (even_system(), (7, 12, 17, 21), 1, 12.688, 1e-3),
    "Shang and Song 2003, Table 1, row 9": (
        even_system(h=[0.25, 2.5, 2.5, 0.25]),
        (8, 9, 12, 18),
        1,
        53.008,
        1e-3,
    ),
    "Snyder and Shen, Example 6.1 with Poisson demand": (
        System(h=[3, 2, 2], L=[1, 1, 2], b=37.12, lam=5),
        (8, 14, 25),
        1,
        72.0435433050749,
        1e-2,
    ),
    "Snyder and Shen, Example 5.8": (
        System(h=[20], L=[2], b=150, lam=1.5, k=100),
        (3,),
        5,
        107.9235806331498,
        1e-7,
    ),
}


@pytest.mark.parametrize("source", PUBLISHED)
def test_published_optima(source):
    system, r, q, cost, tolerance = PUBLISHED[source]
    policy = optimize(system)
    assert (policy.r, policy.q[-1]) == (r, q)
    assert policy.cost == pytest.approx(cost, abs=tolerance)


@pytest.mark.parametrize("seed", range(100))
def test_optimum_is_that_of_the_literal_recursion(seed):
    system = small_system(seed)
    r, q, cost = Reference(system).optimum()
    policy = optimize(system)
    assert (policy.r, policy.q) == (r, q)
    assert policy.cost == pytest.approx(cost, rel=1e-11, abs=1e-13)


@pytest.mark.parametrize(
    ("changes", "batches"),
    [
        ({"q": [2, 4]}, [(2, 4)]),
        ({"q": [3, 3], "b": 0.4}, [(3, 3)]),
        ({"q": [1, 3], "h": [0, 1]}, [(1, 3)]),
        ({"q": [2, 2], "size_pmf": [0.7, 0.3]}, [(2, 2)]),
        ({"k": 2}, [(1, q) for q in range(1, 7)]),
    ],
)
def test_no_policy_at_all_is_cheaper(changes, batches):
    system = System(**{"h": [1, 0.5], "L": [0.5, 1], "b": 6, "lam": 1, **changes})
    reference = Reference(system, top=28)
    policies = product(product(range(-4, 7), repeat=2), batches)
    best = min(reference.cost(r, q) for r, q in policies)
    assert optimize(system).cost == pytest.approx(best, rel=1e-11)


@pytest.mark.parametrize("seed", range(60))
def test_any_policy_has_the_cost_and_stocks_of_equation_3(seed):
    system, rng = small_system(seed), random.Random(seed)
    r = [rng.randint(-6, 12) for _ in range(system.N)]
    q = system.q or (1,) * (system.N - 1) + (rng.randint(1, 9),)
    reference, policy = Reference(system), evaluate(system, r, q)
    laws = reference.net_stocks(r, q)
    net = [sum(x * p for x, p in law.items()) for law in laws]
    moving = [system.lam * system.mu * L for L in system.L]
    backorders = sum(-x * p for x, p in laws[0].items() if x < 0)
    on_hand = [
        net[0] + backorders,
        *(net[j] - net[j - 1] - moving[j - 1] for j in range(1, len(r))),
    ]

    assert policy.cost == pytest.approx(reference.cost(r, q), rel=1e-11)
    assert policy.on_hand == pytest.approx(on_hand, abs=1e-11)
    assert policy.backorder == pytest.approx(system.b * backorders, abs=1e-11)
    assert policy.backorder_probability == pytest.approx(
        sum(p for x, p in laws[0].items() if x < 0)
    )
    assert policy.in_transit == pytest.approx(np.dot(system.h_local[1:], moving[:-1]))
    assert policy.ordering == pytest.approx((system.k or 0) * system.lam * system.mu / q[-1])


@pytest.mark.parametrize(
    ("b", "levels", "cost"),
    [(99_999, (16, 24, 31, 37), 23.65178291), (1e9, (22, 31, 39, 46), 31.25666221)],
)
def test_high_service_levels(b, levels, cost):
    policy = optimize(even_system(b=b))
    assert policy.echelon_levels == levels
    assert policy.cost == pytest.approx(cost, abs=5e-9)


@pytest.mark.parametrize("b", [2.0**-60, 2.0**-30, 2.0**30, 2.0**60])
@pytest.mark.parametrize("changes", [{"q": [2, 4]}, {"beta": 0.875}])
def test_extreme_cost_ratios_against_sixty_digits(b, changes):
    system = System(h=[0.5, 0.25], L=[1, 2], b=b, lam=2, **changes)
    policy = optimize(system)
    with mpmath.workdps(60):
        exact = replace(system)
        vars(exact).update(b=mpmath.mpf(b), beta=system.beta and mpmath.mpf(system.beta))
        r, _, cost = Reference(exact, top=110, number=mpmath.mpf).optimum(range(-8, 75))
    assert policy.r == r
    assert policy.cost == pytest.approx(float(cost), rel=1e-12)


@pytest.mark.parametrize("b", [1e-9, 9, 1e9])
def test_huge_demand_against_the_poisson_loss_function(b):
    # With free stock at stage 1 the chain is one stage, but is solved by convolving two.
    system = System(h=[0, 1], L=[0.5, 0.5], b=b, lam=1e6)
    policy = optimize(system)
    s = policy.echelon_levels[-1]
    with mpmath.workdps(40):
        mean = mpmath.mpf(10**6)
        pmf = mpmath.exp(s * mpmath.log(mean) - mean - mpmath.loggamma(s + 1))
        cdf = mpmath.gammainc(s + 1, mean, regularized=True)
        assert cdf - pmf < mpmath.mpf(b) / (mpmath.mpf(b) + 1) <= cdf
        on_hand = (s - mean) * cdf + mean * pmf
        assert policy.holding == pytest.approx(float(on_hand), rel=1e-10, abs=0)
        assert policy.backorders == pytest.approx(float(on_hand - s + mean), rel=1e-10, abs=0)


def test_huge_batch_against_direct_sums():
    system = System(h=[0.25], L=[1], b=9, lam=16, k=8e7)
    policy = optimize(system)
    (r,), (q,) = policy.r, policy.q
    y, d = np.arange(r, r + q + 2.0), np.arange(80)
    short = sum(p * np.maximum(x - y, 0) for x, p in zip(d, stats.poisson.pmf(d, 16), strict=True))
    G = 0.25 * (y - 16) + 9.25 * short
    assert q > 100_000
    assert policy.cost == pytest.approx((8e7 * 16 + G[1:-1].sum()) / q, rel=1e-12)
    assert G[1:-1].max() <= policy.cost <= min(G[0], G[-1])  # Federgruen and Zheng (1992)


def test_memory_follows_the_deviation_and_not_the_mean():
    tracemalloc.start()
    optimize(even_system(lam=1e7))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 1e7 / 5


def test_a_long_chain_against_the_literal_cost():
    system = even_system(40, lam=2)
    policy = optimize(system)
    assert policy.cost == pytest.approx(Reference(system, top=18).cost(policy.r, policy.q), 1e-11)


def test_ties_go_to_the_smallest_batch_and_then_the_smallest_reorder_point():
    even = System(h=[1], L=[0], b=1, lam=1, q=[2])
    assert evaluate(even, [-2]).cost == evaluate(even, [-1]).cost
    assert optimize(even).r == (-2,)
    # The batches 1, 2 and 3 all cost 1.
    assert optimize(replace(even, q=None, k=1)).q == (1,)
    # The mean of P(D ≤ y) over 1000 positions is exactly 0.9 here, up to rounding.
    assert optimize(System(h=[1], L=[1], b=9, lam=16, q=[1000])).r == (-85,)


def test_no_fixed_cost_is_base_stock():
    assert optimize(even_system(k=0)) == optimize(even_system())


def test_unit_sizes_are_poisson():
    cost = optimize(even_system(k=20)).cost
    assert optimize(even_system(k=20, beta=1)).cost == pytest.approx(cost, rel=1e-13)
    assert optimize(even_system(k=20, size_pmf=[1])).cost == pytest.approx(cost, rel=1e-13)


def test_without_lead_times_nothing_is_held():
    policy = optimize(even_system(L=[0] * 4))
    assert (policy.echelon_levels, policy.cost) == ((0, 0, 0, 0), 0)


def test_a_rare_customer_is_the_whole_cost():
    assert optimize(System(h=1, L=1, b=9, lam=1e-40)).cost == pytest.approx(9e-40, rel=1e-12, abs=0)


@pytest.mark.parametrize("order", [{"q": [2, 4, 8, 8]}, {"k": 5}])
def test_a_zero_holding_cost_is_the_limit_of_small_ones(order):
    free = optimize(even_system(h=[0, 0.5, 0, 0.25], **order))
    cheap = optimize(even_system(h=[1e-12, 0.5, 1e-12, 0.25], **order))
    assert free.cost == pytest.approx(cheap.cost, rel=1e-9)
    assert free.on_hand[1] == free.on_hand[3] == 0


@pytest.mark.parametrize("changes", [{}, {"k": 1}, {"k": 1, "L": [1, 0]}])
def test_free_stock_at_the_last_stage_has_no_optimum(changes):
    with pytest.raises(InvalidSystem, match=r"h\[2\] is 0, so no finite optimum") as caught:
        optimize(even_system(2, h=[1, 0], **changes))
    assert (caught.value.field, caught.value.stage) == ("h", 2)


def test_free_stock_with_no_lead_time_has_one():
    policy = optimize(System(h=[1, 0], L=[1, 0], b=9, lam=4))
    assert policy.cost == pytest.approx(optimize(System(h=1, L=1, b=9, lam=4)).cost)


def test_local_levels_ignore_what_an_upstream_stage_never_supplies():
    policy = evaluate(even_system(3), [9, 19, 14])
    assert (policy.echelon_levels, policy.local_levels) == ((10, 20, 15), (10, 5, 0))


def test_far_apart_reorder_points_need_no_grid_between_them():
    policy = evaluate(even_system(2), [-(10**12), 10**12])
    assert policy.backorders == pytest.approx(10**12 + 3, rel=1e-14)
    assert policy.on_hand == pytest.approx((0, 2 * 10**12 - 4), rel=1e-14)


def test_the_last_batch_alone_names_a_policy_of_model_rq():
    system = even_system(k=20)
    best = optimize(system)
    assert evaluate(system, best.r, best.q[-1]) == best
    assert json.loads(json.dumps(best.to_dict()))["q"] == list(best.q)


@pytest.mark.parametrize(
    ("r", "q", "message"),
    [
        ([1], 3, "r has 1 entry but h has 2"),
        ([1, 2.5], 3, r"r\[2\] must be a whole number"),
        ([math.nan, 2], 3, r"r\[1\] must be finite"),
        ([1, 1e18], 3, r"r\[2\] is 1e\+18, above the limit"),
        ([1, 2], None, "q is missing"),
        ([1, 2], 0, r"q\[2\] must be at least 1"),
        ([1, 2], [2, 3], r"q\[2\] must be an integer multiple"),
    ],
)
def test_a_bad_policy_is_refused_by_name(r, q, message):
    with pytest.raises(InvalidSystem, match=message):
        evaluate(even_system(2, k=1), r, q)
