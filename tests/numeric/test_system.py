import json
import math
import pickle
import subprocess
import sys
from dataclasses import FrozenInstanceError, replace
from itertools import count

import numpy as np
import pytest

from numeric.system import InvalidSystem, System

GOOD = {"h": [1, 2], "L": [1, 0.5], "b": 9, "lam": 4}


@pytest.mark.parametrize(
    ("changes", "field", "stage", "words"),
    [
        ({"h": [1, math.nan]}, "h", 2, "finite"),
        ({"h": [-1, 1]}, "h", 1, "negative"),
        ({"h": []}, "h", None, "empty"),
        ({"h": "12"}, "h", None, "list of numbers"),
        ({"h": {1: 1, 2: 2}}, "h", None, "list of numbers"),
        ({"h": [1, None]}, "h", 2, "must be a number"),
        ({"h": [1, [2]]}, "h", 2, "must be a number"),
        ({"h": count(1)}, "h", None, "limit of 2,000"),
        ({"L": [math.inf, 1]}, "L", 1, "finite"),
        ({"L": [1, 1, 1]}, "L", None, "3 entries but h has 2"),
        ({"b": 0}, "b", None, "positive"),
        ({"b": "9"}, "b", None, "must be a number"),
        ({"b": True}, "b", None, "must be a number"),
        ({"b": 10**400}, "b", None, "too large"),
        ({"b": 1e40}, "b", None, "limit"),
        ({"lam": -1}, "lam", None, "positive"),
        ({"lam": 1e18}, "lam", None, "limit"),
        ({"lam": 1e-300}, "lam", None, "limits"),
        ({"lam": 1e4, "beta": 1e-4}, "lam", None, "standard deviation"),
        ({"q": [2, 3]}, "q", 2, "integer multiple"),
        ({"q": [4, 2]}, "q", 2, "integer multiple"),
        ({"q": [0, 2]}, "q", 1, "at least 1"),
        ({"q": [1.5, 3]}, "q", 1, "whole number"),
        ({"q": [1]}, "q", None, "1 entry but h has 2"),
        ({"q": [1, 10**12]}, "q", 2, "limit"),
        ({"q": [1, 1], "k": 1}, "q", None, "both"),
        ({"k": -1}, "k", None, "negative"),
        ({"k": 1e30}, "k", None, "limit"),
        ({"beta": 0}, "beta", None, "positive"),
        ({"beta": 1.5}, "beta", None, "at most 1"),
        ({"beta": 1e-9}, "beta", None, "limit"),
        ({"beta": 0.5, "size_pmf": [1]}, "beta", None, "both"),
        ({"size_pmf": [0.5, 0.4]}, "size_pmf", None, "sums to 0.9"),
        ({"size_pmf": [1.5, -0.5]}, "size_pmf", None, "size 1"),
        ({"name": 7}, "name", None, "text"),
        ({"h": [1] * 1000, "L": [1] * 1000, "q": [10**6] * 1000}, "h", None, "product"),
    ],
)
def test_bad_input_names_its_field(changes, field, stage, words):
    with pytest.raises(InvalidSystem, match=words) as caught:
        System(**GOOD | changes)
    error = pickle.loads(pickle.dumps(caught.value))  # as a worker process hands it back
    assert (error.field, error.stage) == (field, stage)
    assert str(error).startswith(field if stage is None else f"{field}[{stage}]")


def test_any_kind_of_number_or_list_gives_the_same_system():
    plain = System(**GOOD, q=[3, 6])
    other = System(h=np.array([1, 2]), L=(1, np.float32(0.5)), b=np.int64(9), lam=4.0, q=[3.0, 6])
    assert other == plain
    assert hash(other) == hash(plain)
    assert repr(other) == repr(plain)
    assert System(h=1, L=2, b=9, lam=4, q=3) == System(h=[1], L=[2], b=9, lam=4, q=[3])


def test_models():
    assert (System(**GOOD).model, System(**GOOD).q) == ("R", (1, 1))
    assert (System(**GOOD, k=0).model, System(**GOOD, k=0).q) == ("RQ", None)


@pytest.mark.parametrize(
    ("sizes", "mu", "variance"),
    [({}, 1, 0), ({"beta": 0.25}, 4, 12), ({"size_pmf": [0.5, 0, 0.5]}, 2, 1)],
)
def test_moments_of_the_demand_size(sizes, mu, variance):
    system = System(**GOOD, **sizes)
    assert (system.mu, system.sigma**2) == pytest.approx((mu, variance))
    assert system.compound == bool(sizes)


def test_local_holding_costs():
    system = System.from_local(h_local=[3, 2], L=[1, 0.5], b=9, lam=4)
    assert system == System(**GOOD)
    assert system.h_local == (3, 2)
    with pytest.raises(InvalidSystem, match=r"h_local\[2\] is 3, more than the 2 of stage 1"):
        System.from_local(h_local=[2, 3], L=[1, 1], b=9, lam=4)


def test_a_system_is_frozen_and_a_changed_copy_is_checked():
    system = System(**GOOD)
    with pytest.raises(FrozenInstanceError):
        system.b = 1
    assert replace(system, b=1).b == 1
    with pytest.raises(InvalidSystem):
        replace(system, b=-1)


def test_round_trip_through_json():
    system = System(**GOOD, k=0, size_pmf=[0.3333333] * 3, name="thirds")
    assert System(**json.loads(json.dumps(system.to_dict()))) == system


def test_the_exact_solvers_need_neither_scipy_nor_sympy():
    code = "import sys, numeric.curves; print({'scipy', 'sympy'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == "set()"
