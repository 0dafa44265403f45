"""Periodic review and service targets, against a chain that is stepped one event at a time."""

import itertools
import pickle
import random
from collections import deque
from dataclasses import replace

import numpy as np
import pytest

import echelon_statics as es

CHAIN = {"h": [1, 0.5, 0.25], "L": [1, 0, 2], "b": 9, "review": "periodic"}
TABLE = [0.2, 0.3, 0, 0.4, 0.1]
DEMANDS = {
    "poisson": {"lam": 3},
    "compound": {"lam": 2, "size_pmf": [0.5, 0, 0.5]},
    "tabulated": {"demand_pmf": TABLE},
    "normal": {"mean": 20, "sd": 4},
}


def draws(name, count):
    rng = np.random.default_rng(1)
    if name == "normal":
        return rng.normal(20, 4, count)
    if name == "tabulated":
        return rng.choice(5, count, p=TABLE)
    return rng.poisson(3, count) if name == "poisson" else rng.poisson(1, (count, 2)) @ [1, 3]


def period_costs(s, r, q, demands):
    """Each stage from the top orders and receives; then demand comes; then costs are charged."""
    N, rate = s.N, [*s.h_local, 0]
    stock, owed = [0] * N, [0] * N  # stock[0] is negative under backorders
    roads = [deque([0] * int(L)) for L in s.L]
    for demand in demands:
        cost = 0
        for j in reversed(range(N)):
            position = sum(stock[: j + 1]) + sum(map(sum, roads[: j + 1])) + owed[j]
            if position <= r[j]:
                owed[j] += q[j] * ((r[j] - position) // q[j] + 1) if q[j] else r[j] - position
            sent = owed[j] if j == N - 1 else min(owed[j], stock[j + 1])
            owed[j] -= sent
            if j < N - 1:
                stock[j + 1] -= sent
            elif s.k:
                cost += s.k * sent / q[j]
            roads[j].append(sent)
            stock[j] += roads[j].popleft()
        stock[0] -= demand
        cost += sum(rate[j] * max(stock[j], 0) + rate[j + 1] * sum(roads[j]) for j in range(N))
        yield cost + s.b * max(-stock[0], 0)


@pytest.mark.parametrize("order", [{}, {"q": [2, 4, 12]}, {"k": 20}], ids=str)
@pytest.mark.parametrize("name", DEMANDS)
def test_the_cost_is_that_of_the_stated_order_of_events(name, order):
    system = es.System(**CHAIN, **DEMANDS[name], **order)
    best = es.optimize(system)
    costs = np.fromiter(period_costs(system, best.r, best.q, draws(name, 20_020).tolist()), float)
    means = costs[20:].reshape(40, -1).mean(axis=1)
    error = means.std(ddof=1) / 40**0.5
    assert abs(means.mean() - best.cost) < 3.5 * error < 0.05 * best.cost

    found = es.simulate(system, best.r, best.q, customers=100_000, confidence=0.9999)
    for part in ("cost", "holding", "in_transit", "backorder", "backorder_probability"):
        assert getattr(best, part) in getattr(found, part), part


def test_certain_demand_leaves_only_the_stock_in_transit():
    system = es.System(**CHAIN, demand_pmf=[0, 0, 1])
    best = es.optimize(system)
    *_, last = period_costs(system, best.r, best.q, [2] * 10)
    assert best.cost == pytest.approx(last) == 2 * 0.75
    assert best.echelon_levels == (4, 4, 8)


def test_no_policy_nearby_is_cheaper():
    system = es.System(h=[1, 0.5], L=[0, 2], b=9, demand_pmf=TABLE, k=6, review="periodic")
    best = es.optimize(system)
    policies = itertools.product(range(-1, 8), range(-1, 12), range(1, 14))
    assert best.cost == pytest.approx(
        min(es.evaluate(system, [a, c], q).cost for a, c, q in policies)
    )


def random_chain(name, seed, **order):
    rng = random.Random(seed)
    return es.System(
        h=[rng.uniform(0.1, 2) for _ in range(3)],
        L=[rng.randint(0, 3) for _ in range(3)],
        b=10 ** rng.uniform(-0.5, 2),
        review="periodic",
        **DEMANDS[name],
        **order,
    )


def in_order(*rows, slack=1e-6):
    return all(np.all(np.subtract(low, high) <= slack) for low, high in itertools.pairwise(rows))


@pytest.mark.parametrize("name", DEMANDS)
@pytest.mark.parametrize("seed", range(4))
def test_theorem_4_and_proposition_5(name, seed):
    system = random_chain(name, seed, q=[2, 4, 12])
    best, bounds = es.optimize(system), es.bounds(system)
    assert in_order(bounds.r_l, best.r, bounds.r_u)  # part 5
    assert in_order(bounds.cost_l, best.cost, bounds.cost_u)
    for stage, q in enumerate(system.q, 1):
        found = es.curves(system, stage)
        rows = (found.lower, found.exact, found.upper)
        assert in_order(*rows)  # part 1, which gives part 3
        assert in_order(found.lower, found.local + found.tau, found.upper)  # part 2
        if not system.normal:  # part 4: the sum over a batch moves by C(y + q) − C(y)
            assert in_order(*(row[q:] - row[:-q] for row in rows))
    if not system.normal:
        window = (found.y > best.r[-1]) & (found.y <= best.r[-1] + q)
        assert found.exact[window].mean() == pytest.approx(best.cost)


@pytest.mark.parametrize("name", DEMANDS)
@pytest.mark.parametrize("seed", range(8))
def test_theorem_9_and_proposition_10(name, seed):
    system = random_chain(name, seed, k=2.0**seed)
    best, bounds = es.optimize(system), es.bounds(system)
    assert in_order(bounds.r_l, best.r, bounds.r_u)
    top = best.echelon_levels[-1]
    assert in_order(bounds.r_l[-1] + bounds.q_l, top, bounds.r_u[-1] + bounds.q_u)
    assert in_order(bounds.cost_l, best.cost, bounds.cost_u)
    if not system.normal:
        found = es.curves(system)
        window = (found.y > best.r[-1]) & (found.y <= top)
        assert found.exact[window].mean() + best.ordering == pytest.approx(best.cost)


def test_the_closed_forms_bear_one_more_period_of_demand_but_not_of_transit():
    found = es.solve(es.System(**CHAIN, lam=3))
    assert found.closed_form["mean"] == [6, 6, 12]
    assert found.closed_form["tau"][-1] == found.optimal.in_transit == 3 * 0.75


def test_sensitivity_moves_lead_times_by_whole_periods():
    found = es.sensitivity(es.System(**CHAIN, demand_pmf=TABLE))
    moves = [(found["cost"][f"L[{j}]"].low, found["cost"][f"L[{j}]"].high) for j in (1, 2, 3)]
    assert moves == [(0, 2), (0, 1), (1, 3)]
    assert any("mean, sd: two moments" in note for note in found.notes)


@pytest.mark.parametrize("order", [{}, {"q": [2, 4, 12]}, {"k": 20}], ids=str)
@pytest.mark.parametrize("name", DEMANDS)
def test_a_service_target_is_met(name, order):
    system = es.System(**CHAIN | {"b": None}, **DEMANDS[name], **order, service="95%")
    assert system.b == 19 * 1.75
    missed = es.optimize(system).backorder_probability
    assert missed == pytest.approx(0.05) if system.normal else 0.01 < missed <= 0.05


def test_a_service_target_outlasts_a_change_of_holding_costs():
    system = es.System(h=[1, 1], L=[1, 1], mean=10, sd=2, service=0.9)
    for same in (es.System(**system.to_dict()), pickle.loads(pickle.dumps(system))):
        assert same == system and replace(same, h=[2, 1]).b == 27
    assert es.solve(system).to_dict()["implied_b"] == 18
    found = es.sensitivity(system, step=1e-5)["r"]
    for name in ("service", "h[1]"):
        e = found[name]
        ends = [{"service": x} if name == "service" else {"h": [x, 1]} for x in (e.low, e.high)]
        low, high = (es.solve(replace(system, **x)).closed_form[found.form][-1] for x in ends)
        assert e.predicted_change == pytest.approx(high - low, rel=1e-5)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"L": [1, 0.5, 2]}, r"L\[2\] is 0.5, but periodic review needs whole periods"),
        ({"review": "weekly"}, "review must be 'continuous' or 'periodic'"),
        ({"demand_pmf": TABLE}, "demand_pmf and lam are both given"),
        ({"lam": None, "demand_pmf": TABLE, "review": "continuous"}, "needs review = 'periodic'"),
        ({"lam": None, "demand_pmf": [1, 0]}, "leaves no demand"),
        ({"service": 0.95}, "service and b are both given"),
        ({"b": None}, "b is missing"),
        ({"b": None, "service": 95}, "write 0.95 or '95%'"),
        ({"b": None, "service": "100%"}, "below 1"),
        ({"b": None, "service": "high"}, "service must be a number"),
        ({"b": None, "service": 0.9, "h": [0, 0, 0]}, "every holding cost is 0"),
    ],
)
def test_bad_fields_are_named(changes, cause):
    with pytest.raises(es.InvalidSystem, match=cause):
        es.System(**CHAIN | {"lam": 3} | changes)
