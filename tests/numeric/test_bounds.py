import json
import math
from dataclasses import replace

import numpy as np
import pytest

from numeric.bounds import bounds
from numeric.curves import curves
from numeric.optimum import optimize
from numeric.system import InvalidSystem, System
from tests.numeric.reference import Reference, even_system, small_system


def single_stage(system, j, h):
    """The bounding system of echelon j, as §3.1 and §4.1 define it."""
    return replace(
        system,
        h=[h],
        L=[sum(system.L[:j])],
        b=system.b + sum(system.h[j:]),
        q=system.q and [system.q[j - 1]],
        k=system.k if j == system.N else None,
    )


@pytest.mark.parametrize("seed", range(40))
def test_bounds_are_the_optima_of_the_single_stage_systems(seed):
    system = small_system(seed)
    found, best = bounds(system), optimize(system)
    for j in range(1, system.N + 1):
        (r_l,), (q_l,), dear = Reference(single_stage(system, j, sum(system.h[:j])), 90).optimum()
        (r_u,), (q_u,), cheap = Reference(single_stage(system, j, system.h[j - 1]), 90).optimum()
        assert (found.r_l[j - 1], found.r_u[j - 1]) == (r_l, r_u)
    assert (found.q_l, found.q_u) == ((None, None) if system.q else (q_l, q_u))
    assert found.cost_l == pytest.approx(cheap + best.in_transit, rel=1e-11)
    assert found.cost_u == pytest.approx(dear + best.in_transit, rel=1e-11)


def test_the_example_of_section_4_1_comes_out_with_a_fixed_cost_of_5():
    system = even_system(h=[0.25, 0.25, 0.25, 2.5], k=5)
    best, found = optimize(system), bounds(system)
    assert (best.r[-1], best.q[-1]) == (13, 12)
    assert (found.r_l[-1], found.q_l, found.r_u[-1], found.q_u) == (13, 11, 14, 11)


def test_free_stock_has_no_upper_bound():
    found = bounds(even_system(3, h=[0, 1, 0], L=[0, 1, 1]))
    assert (found.r_u[0], found.r_u[2], found.cost_l) == (-1, math.inf, 0)
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["r_u"][2] is None


@pytest.mark.parametrize("seed", range(25))
def test_curves_are_those_of_equations_4_to_8(seed):
    system = small_system(seed)
    best = optimize(system)
    for j in range(1, system.N + 1):
        found = curves(system, j, low=-8, high=20)
        exact = Reference(system).curve(j, best.r, best.q)
        cheap = Reference(single_stage(system, j, system.h[j - 1]), 90).curve(1, (), ())
        dear = Reference(single_stage(system, j, sum(system.h[:j])), 90).curve(1, (), ())
        for values, expected in [
            (found.exact, exact),
            (found.local + found.tau, exact),
            (found.lower - found.tau, cheap),
            (found.upper - found.tau, dear),
        ]:
            np.testing.assert_allclose(values, list(map(expected, range(-8, 21))), 1e-10, 1e-11)


@pytest.mark.parametrize(
    "system",
    [
        even_system(q=[3, 12, 12, 24]),
        even_system(k=20),
        even_system(h=[0, 1, 0, 1], q=[2, 2, 4, 8]),
        System(h=[1, 1], L=[1, 1], b=9, lam=1e5, q=[500, 3000]),
    ],
)
def test_the_default_curve_holds_the_optimum_and_averages_to_its_cost(system):
    best, found = optimize(system), curves(system)
    visited = (found.y > best.r[-1]) & (found.y <= best.echelon_levels[-1])
    assert visited.sum() == best.q[-1]
    assert found.exact[visited].mean() + best.ordering == pytest.approx(best.cost, rel=1e-10)


@pytest.mark.parametrize(
    "request_", [{"stage": 0}, {"stage": 5}, {"low": 3, "high": 2}, {"low": 0, "high": 10**12}]
)
def test_curves_refuse_a_bad_stage_or_range(request_):
    with pytest.raises(InvalidSystem, match=r"^(stage|high) "):
        curves(even_system(), **request_)
