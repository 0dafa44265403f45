import json
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from echelon_statics import InvalidSystem, System, evaluate, solve
from tests.numeric.reference import even_system


def test_the_system_of_figure_1():
    found = solve(even_system(q=[3, 12, 12, 24])).to_dict()
    assert found["optimal"]["r"] == [7, 10, 14, 16]
    assert found["optimal"]["cost"] == pytest.approx(15.757502, abs=1e-6)
    assert (found["bounds"]["r_l"], found["bounds"]["r_u"]) == ([7, 9, 13, 14], [7, 10, 15, 18])
    assert found["heuristics"]["ssh"]["r"] == [7, 10, 14, 16]
    assert found["heuristics"]["ssh"]["error"] == 0
    assert len(found["closed_form"]["r_plus"]) == 4


@pytest.mark.parametrize("changes", [{"k": 20}, {"q": [2, 4, 4, 8], "b": 0.5}, {"beta": 0.5}])
def test_each_heuristic_is_priced_exactly(changes):
    system = even_system(**changes)
    solution = solve(system, rounding="truncate")
    assert set(solution.heuristics) == {"ssh", "ssh_weighted", "cfh"}
    for heuristic in solution.heuristics.values():
        cost = evaluate(system, heuristic.policy.r, heuristic.policy.q).cost
        assert heuristic.error == pytest.approx(100 * (cost / solution.optimal.cost - 1))


def magnitudes(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


@st.composite
def awkward_fields(draw):
    N = draw(st.integers(1, 4))
    q = draw(st.integers(1, 40))
    orders = [{"q": [q * 2**j for j in range(N)]}, {"k": draw(st.just(0) | magnitudes(-30, 1))}]
    return {
        "h": draw(st.lists(st.just(0) | magnitudes(-9, 9), min_size=N, max_size=N)),
        "L": draw(st.lists(st.just(0) | magnitudes(-30, 1), min_size=N, max_size=N)),
        "b": draw(magnitudes(-15, 15)),
        "lam": draw(magnitudes(-30, 1)),
        **draw(st.sampled_from(orders)),
        **draw(st.sampled_from([{}, {"beta": 0.6}, {"size_pmf": [0, 0.5, 0, 0.5, 0]}])),
    }


@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(awkward_fields())
@pytest.mark.filterwarnings("error")
def test_awkward_systems_are_solved_consistently_or_refused_with_a_reason(fields):
    try:
        solution = solve(System(**fields))
    except InvalidSystem as error:
        assert "limit" in str(error) or (fields["h"][-1] == 0 and "no finite" in str(error))
        return
    json.dumps(solution.to_dict(), allow_nan=False)
    cost, slack = solution.optimal.cost, 1 + 1e-9
    assert solution.bounds.cost_l / slack <= cost <= solution.bounds.cost_u * slack
    assert all(cost <= found.policy.cost * slack for found in solution.heuristics.values())


def test_solving_loads_no_sympy():
    code = (
        "import sys, echelon_statics as es; es.solve(es.System(h=1, L=1, b=9, lam=4, k=2));"
        "print('sympy' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "False"
