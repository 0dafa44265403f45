"""The root finder, against roots that are known in closed form."""

import math

import pytest

from numeric.roots import root


@pytest.mark.parametrize(
    ("f", "low", "high", "expected"),
    [
        (lambda x: x * x - 2, 0, 2, math.sqrt(2)),
        (lambda x: 2 - x * x, 2, 0, math.sqrt(2)),
        (lambda x: math.exp(-x) - 1e-30, 0, 500, 30 * math.log(10)),
        (lambda x: (x - 0.3) ** 9, -1, 4, 0.3),
        (lambda x: math.copysign(1, x - 1e9), 0, 1e12, 1e9),
        (lambda x: x, 0, 1, 0),
        (lambda x: x - 1, 0, 1, 1),
        (lambda x: -x, 0, 1, 0),
        (lambda x: x, -1, 1, 0),
    ],
)
def test_a_root_is_found_to_the_last_bits(f, low, high, expected):
    assert root(f, low, high) == pytest.approx(expected, rel=2e-15, abs=2e-15)


def test_a_smooth_function_takes_far_fewer_steps_than_bisection():
    seen = []
    root(lambda x: seen.append(x) or math.cos(x) - x, 0, 1)
    assert len(seen) <= 12


def test_ends_of_one_sign_are_refused():
    with pytest.raises(ValueError, match="opposite signs"):
        root(math.exp, 0, 1)
