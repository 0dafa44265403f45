import sys

import pytest
from hypothesis import Phase, find, given, settings

from echelon_statics import System, bounds, optimize
from echelon_statics.strategies import systems

QUICK = settings(derandomize=True, database=None, deadline=None, max_examples=60)


@QUICK
@given(systems())
def test_any_system_lies_within_its_cost_bounds(system):
    limits, cost = bounds(system), optimize(system).cost
    assert limits.cost_l * (1 - 1e-9) <= cost <= limits.cost_u * (1 + 1e-9)


@pytest.mark.parametrize("model", ["R", "RQ"])
@pytest.mark.parametrize("demand", ["poisson", "compound"])
def test_the_options_are_kept(model, demand):
    @settings(QUICK, max_examples=10)
    @given(systems(model=model, demand=demand, stages=50 if model == "R" else 3))
    def check(system):
        assert (system.model, system.compound) == (model, demand == "compound")
        assert (50 if model == "R" else 3) == system.N

    check()


def test_a_failure_shrinks_to_ones():
    quick = settings(QUICK, phases=[Phase.generate, Phase.shrink])
    found = find(systems(), lambda system: system.N >= 2, settings=quick)
    assert found == System(h=[1, 1], L=[1, 1], b=1, lam=1)


@pytest.mark.parametrize(
    "options", [{"model": "r"}, {"demand": "normal"}, {"stages": 0}, {"stages": (3, 2)}]
)
def test_a_bad_option_is_named(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be"):
        systems(**options)


def test_without_hypothesis_the_message_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "hypothesis", None)
    with pytest.raises(ImportError, match=r"echelon-statics\[hypothesis\]"):
        systems()
