import math

import pytest

from numeric.bounds import Bounds
from numeric.heuristics import cfh, percentage_error, ssh
from tests.numeric.reference import even_system

BOUNDS = Bounds(r_l=(4, -2, 10), r_u=(5, -1, 18), q_l=6, q_u=9, cost_l=1, cost_u=2)
FIXED, FREE = even_system(3, q=[1, 2, 4]), even_system(3, k=5)


def test_ssh_averages_and_rounds():
    assert ssh(FIXED, BOUNDS) == ([5, -1, 14], (1, 2, 4))
    assert ssh(FIXED, BOUNDS, rounding="truncate") == ([4, -1, 14], (1, 2, 4))


def test_ssh_takes_the_batch_of_the_cheap_system():
    assert ssh(FREE, BOUNDS) == ([5, -1, 14], (1, 1, 9))


def test_weighted_ssh_leans_to_the_upper_bound():
    # γ = 0.25 / (0.25 + 0.75)
    assert ssh(FREE, BOUNDS, weighted=True)[0] == [5, -1, 16]


def test_cfh_rounds_in_model_r_and_rounds_up_in_model_rq():
    forms = {"r_closed": [1.5, 2.4, 7.2], "q_d_u": 8.1}
    assert cfh(FIXED, BOUNDS, **forms) == ([2, 2, 7], (1, 2, 4))
    assert cfh(FIXED, BOUNDS, **forms, rounding="truncate")[0] == [1, 2, 7]
    assert cfh(FREE, BOUNDS, **forms) == ([5, -1, 8], (1, 1, 9))


@pytest.mark.parametrize(("q_d_u", "q"), [(8.000000000000002, 8), (0.0, 1)])
def test_cfh_batch_survives_float_noise_and_no_fixed_cost(q_d_u, q):
    assert cfh(FREE, BOUNDS, r_closed=[0, 0, 0], q_d_u=q_d_u)[1][-1] == q


def test_percentage_error():
    assert percentage_error(10.5, 10) == pytest.approx(5)
    assert (percentage_error(0, 0), percentage_error(1, 0)) == (0, math.inf)


def test_an_unknown_rounding_is_refused():
    with pytest.raises(ValueError, match="'half-up' or 'truncate', not 'nearest'"):
        ssh(FIXED, BOUNDS, rounding="nearest")
