import heapq
import math

import numpy as np
import pytest

from numeric.flows import Flow, follow
from numeric.optimum import evaluate, optimize
from numeric.simulation import simulate
from numeric.system import System

MEASURES = ("cost", "holding", "in_transit", "backorder", "ordering", "backorder_probability")
FOUR = {"h": [0.25] * 4, "L": [0.25] * 4, "b": 9, "lam": 16}
THREE = {"h": [1, 0.5, 2], "L": [0.5, 1, 0.25], "b": 6, "lam": 3}

SYSTEMS = {
    "R": System(**FOUR, q=[3, 12, 12, 24]),
    "RQ": System(**FOUR, k=20),
    "base stock": System(**THREE),
    "R geometric": System(**THREE, q=[2, 4, 12], beta=0.4),
    "RQ geometric": System(**THREE, k=30, beta=0.5),
    "R pmf": System(**THREE, q=[1, 3, 6], size_pmf=[0.2, 0, 0.5, 0.3]),
    "RQ pmf": System(**THREE, k=10, size_pmf=[0.5, 0.25, 0.25]),
    "even sizes, even batches": System(**THREE, q=[2, 4, 4], size_pmf=[0, 1]),
    "one zero lead time": System(**THREE | {"L": [0.5, 0, 1]}, q=[2, 2, 6]),
    "no lead time": System(**THREE | {"L": [0, 0, 0]}, q=[5, 10, 30]),
    "R negative r": System(**THREE | {"b": 0.5}, q=[10, 20, 60]),
    "RQ negative r": System(**THREE | {"b": 0.5}, k=200, beta=0.7),
    "free first stage": System(**THREE | {"h": [0, 1, 1]}, q=[2, 4, 4]),
    "one stage": System(h=20, L=2, b=150, lam=1.5, k=100),
}


def assert_agree(system, policy):
    found = simulate(system, policy.r, policy.q, customers=400_000, confidence=0.9999)
    for name in MEASURES:
        estimate, exact = getattr(found, name), getattr(policy, name)
        assert estimate.mean == pytest.approx(exact, abs=estimate.half_width + 1e-9), name
    # The intervals must be narrow enough to catch a wrong solver.
    assert found.cost.half_width < 0.02 * policy.cost


@pytest.mark.parametrize("name", SYSTEMS)
def test_the_optimum_costs_what_the_solver_says(name):
    policy = optimize(SYSTEMS[name])
    assert min(policy.r) < 0 or "negative" not in name
    assert_agree(SYSTEMS[name], policy)


@pytest.mark.parametrize(
    ("name", "r", "q"),
    [
        ("R", [-5, 3, -20, 9], None),
        ("R", [30, 4, 25, 12], None),
        ("R geometric", [-3, 10, 2], None),
        ("RQ pmf", [2, -1, 8], [1, 1, 7]),
        ("RQ geometric", [2, 6, 8], [2, 4, 8]),
    ],
)
def test_any_policy_costs_what_the_solver_says(name, r, q):
    assert_agree(SYSTEMS[name], evaluate(SYSTEMS[name], r, q))


@pytest.mark.parametrize("order", [{}, {"q": [3, 3, 12]}, {"k": 40}], ids=str)
@pytest.mark.parametrize("L", [[0.01, 2**0.5, 12.3], [3, 0, 1e-4], [0, 0.7, math.pi]], ids=str)
def test_normal_demand_needs_no_common_step_for_its_lead_times(L, order):
    """Demand is so steady that an error of a thousandth in a lead time would show."""
    system = System(h=[1, 0.5, 0.25], L=L, b=20, mean=100, sd=0.5, **order)
    assert_agree(system, optimize(system))


@pytest.mark.parametrize("customers", [1_000, 120_000])
def test_a_periodic_run_measures_whole_periods(customers):
    """The ordering cost is k λ / q, whatever the policy. A run has 0.01 or 1.5 periods' worth."""
    system = System(h=1, L=2, b=9, lam=800, k=6, review="periodic")
    found = simulate(system, [2400], 100, customers=customers, confidence=0.9999)
    assert 6 * 800 / 100 in found.ordering
    assert found.ordering.half_width < 2


def test_published_costs():
    # Shang & Song (2003), Table 1, row 1; Snyder & Shen, Example 5.8.
    assert 12.688 in simulate(System(**FOUR), [7, 12, 17, 21], customers=200_000).cost
    assert 107.9236 in simulate(SYSTEMS["one stage"], [3], 5, customers=200_000).cost


def test_intervals_cover_at_their_level_even_in_short_runs():
    # One unit of base stock: G = h P(D = 0) + b (E[D] - 1 + P(D = 0)), with E[D] = 2.
    system = System(h=1, L=2, b=1, lam=1)
    truth = 1 + 2 * math.exp(-2)
    runs = (simulate(system, [0], customers=300, seed=n, confidence=0.8) for n in range(100))
    assert 68 <= sum(truth in run.cost for run in runs) <= 92


def warehouse_ledger(system, r, q, arrivals, start, end):
    """The same chain as a plain event queue, with shelves, lorries and one batch at a time."""
    N, rate = system.N, system.h_local
    shelf, road, owed, position = [0] * N, [0] * N, [0] * N, [0] * N
    events = [(time, -1, size) for time, size in arrivals] + [(end, -1, 0)]
    totals, clock = dict.fromkeys(MEASURES[1:], 0.0), 0.0
    while clock < end:
        time, stage, units = heapq.heappop(events)
        spell, clock = max(0, time - max(clock, start)), time
        totals["holding"] += spell * sum(c * max(x, 0) for c, x in zip(rate, shelf, strict=True))
        totals["in_transit"] += spell * sum(c * x for c, x in zip(rate[1:], road, strict=False))
        totals["backorder"] += spell * system.b * max(-shelf[0], 0)
        totals["backorder_probability"] += spell * (shelf[0] < 0)
        if stage < 0:
            shelf[0] -= units
            position = [x - units for x in position]
        else:
            shelf[stage] += units
            road[stage] -= units
        for j in range(N):
            while position[j] <= r[j]:
                position[j] += q[j]
                owed[j] += q[j]
            while owed[j] and (j == N - 1 or shelf[j + 1] >= q[j]):
                owed[j] -= q[j]
                road[j] += q[j]
                heapq.heappush(events, (time + system.L[j], j, q[j]))
                if j < N - 1:
                    shelf[j + 1] -= q[j]
                elif time > start:
                    totals["ordering"] += system.k
    return {name: total / (end - start) for name, total in totals.items()}


@pytest.mark.parametrize("seed", range(20))
def test_the_flows_match_an_event_queue_on_the_same_customers(seed):
    rng = np.random.default_rng(seed)
    N = int(rng.integers(1, 5))
    system = System(h=rng.uniform(0.1, 2, N), L=rng.choice([0, 0.3, 2], N), b=5, lam=4, k=7)
    r, q = rng.integers(-6, 40, N).tolist(), rng.integers(1, 4, N).cumprod().tolist()
    times, sizes = [0.0, *np.sort(rng.uniform(0, 50, 200))], [6, *rng.integers(1, 5, 200)]
    demand = Flow(np.array([-np.inf, *times]), np.cumsum([0, *sizes]))
    expected = warehouse_ledger(system, r, q, zip(times, sizes, strict=True), 10, 50)
    found = follow(system, r, q, demand, 10, 50)
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=1e-9)


def test_the_seed_fixes_the_result():
    first, again, other = (
        simulate(SYSTEMS["R pmf"], [3, 8, 9], customers=1000, seed=seed) for seed in (1, 1, 2)
    )
    assert first == again
    assert first.cost != other.cost


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("R", {"r": [1, 2]}, "r has 2 entries"),
        ("R", {"r": [1, 2.5, 3, 4]}, r"r\[2\] must be a whole number"),
        ("R", {"q": [2, 3, 6, 6]}, r"q\[2\] must be an integer multiple"),
        ("RQ", {}, "q is needed"),
        ("R", {"customers": 1e18}, "customers .* above the limit"),
        ("R", {"confidence": 95}, "confidence must lie between 0 and 1"),
        ("R", {"seed": -1}, "seed must be at least 0"),
    ],
)
def test_bad_input_names_the_field(name, options, cause):
    with pytest.raises(ValueError, match=cause):
        simulate(SYSTEMS[name], **{"r": [1, 2, 3, 4]} | options)


def test_a_warm_up_too_large_for_memory_is_refused():
    with pytest.raises(ValueError, match="the simulation's limit"):
        simulate(System(h=1, L=1, b=9, lam=1e8), [10**8])
