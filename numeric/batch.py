"""The best reorder point and batch for a convex cost and a fixed cost: problem (15)."""

import math

import numpy as np

from numeric.convolution import Array
from numeric.fields import invalid
from numeric.grid import TIE, Grid, running_sum, total
from numeric.system import MAX_BATCH


def best_batch(law: Grid, h: float, b: float, fixed: float) -> tuple[int, int]:
    """Minimise (fixed + C(r+1) + ... + C(r+q)) / q, where C(y) = E[h (y−X)⁺ + b (X−y)⁺].

    `law` is that of X, and may have any total mass. C is convex, so the best q positions are
    those of its q smallest values, and q grows while the next value is below the average
    (Federgruen and Zheng 1992). Sorting the two flanks of C takes all those steps at once.
    """
    scale = total(law.mass) / (h + b)
    best, _ = law.quantile(b * scale, h * scale)
    if not fixed:
        return best - 1, 1

    # C(y+1) − C(y) for y from low to high − 1, summed from the lighter end.
    if h <= b:
        slopes = h - running_sum(law.mass[:0:-1])[::-1] / scale
    else:
        slopes = running_sum(law.mass[:-1]) / scale - b
    # The optimal average is at most the deterministic cost above the minimum of C.
    rise = math.sqrt(2 * fixed / (1 / h + 1 / b))
    left = _flank(-slopes[: best - law.low][::-1], b, rise)
    right = _flank(slopes[best - law.low :], h, rise)

    values = np.concatenate(((0.0,), left, right))
    values.sort(kind="stable")
    # The fixed cost at which the batches q and q + 1 cost the same.
    break_even = values[1:] - values[:-1]
    break_even *= np.arange(1.0, len(values))
    running_sum(break_even, out=break_even)
    q = int(break_even.searchsorted(fixed * (1 - TIE))) + 1
    if q > MAX_BATCH:
        raise invalid("k", f"calls for a batch of {q:,}, above the limit of {MAX_BATCH:,}")
    return best - 1 - int(left.searchsorted(values[q - 1], "right")), q


def _flank(slopes: Array, final_slope: float, rise: float) -> Array:
    """The heights of C above its minimum, walking away from it until they pass `rise`."""
    heights = running_sum(np.maximum(slopes, 0))
    last = float(heights[-1]) if len(heights) else 0.0
    if len(heights) > 1 and heights[-2] > rise:
        return heights
    steps = max(0.0, rise - last) / final_slope + 2
    return np.concatenate((heights, last + final_slope * np.arange(1.0, steps + 1)))
