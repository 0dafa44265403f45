"""The normal density and quantile on arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

Array = NDArray[np.float64]


def density(z: Any) -> Any:
    return np.exp(-0.5 * z * z) * (1 / np.sqrt(2 * np.pi))


def quantile(below: Any, above: Any) -> Any:
    """Φ⁻¹(below), given also `above` = 1 − below. The smaller of the two keeps its digits."""
    return np.copysign(ndtri(np.minimum(below, above)), below - above)
