"""The functions that the generated forms call, on arrays or on plain floats.

Floats are ten times as fast for one stage, but raise an error where a form is undefined.
"""

import math
from statistics import NormalDist
from typing import Any

import numpy as np

_STANDARD = NormalDist()  # SciPy's would double the time that `solve` takes to start


def sqrt(x: Any) -> Any:
    return math.sqrt(x) if type(x) in (float, int) else np.sqrt(x)


def maximum(x: Any, y: Any) -> Any:
    return max(x, y) if type(x) is float else np.maximum(x, y)


def phi(z: Any) -> Any:
    exp = math.exp if type(z) is float else np.exp
    return exp(-0.5 * z * z) * (1 / math.sqrt(2 * math.pi))


def quantile(below: Any, above: Any) -> Any:
    """Φ⁻¹(below), given also `above` = 1 − below. The smaller of the two keeps its digits."""
    if type(below) is float:
        return math.copysign(_STANDARD.inv_cdf(min(below, above)), below - above)
    tails = np.minimum(below, above).ravel().tolist()
    sizes = np.array([_STANDARD.inv_cdf(tail) if tail else math.inf for tail in tails])
    return np.copysign(sizes.reshape(below.shape), below - above)


def times(factor: Any, slopes: Any) -> Any:
    """What does not move has slope 0, even under an infinite factor."""
    return np.where(slopes == 0, 0.0, factor * slopes)


def slope_of_max(first: Any, second: Any, first_slopes: Any, second_slopes: Any) -> Any:
    return np.where(first < second, second_slopes, first_slopes)
