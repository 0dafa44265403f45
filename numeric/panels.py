"""Where a density on the real line needs fine panels, and the quadrature on them.

Every law in a chain with normal demand is built from jumps and point masses, each blurred by the
demand that came after it. Near one that is blurred by a deviation s, the density is smooth on the
scale of s. Far from all of them it is constant. So panels are chosen in advance, from a short list
of `Zone`s, and their number does not grow with the ratio of the scales.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from numeric.convolution import Array
from numeric.fields import invalid

ORDER = 16  # Gauss–Legendre nodes in a panel
MAX_PANELS = 100_000
_NODES, _WEIGHTS = legendre.leggauss(ORDER)
# From the values at the nodes to the Legendre coefficients of the polynomial through them.
TO_SERIES = legendre.legvander(_NODES, ORDER - 1) * _WEIGHTS[:, None] * (np.arange(ORDER) + 0.5)


class Resolution(NamedTuple):
    """In standard deviations: how far a blur is followed, and the widest panel under it."""

    reach: float
    panel: float

    @classmethod
    def for_tail(cls, tail: float) -> "Resolution":
        """Enough to keep about ten digits of probabilities as small as `tail`."""
        depth = -math.log(min(tail, 0.1))
        return cls(math.sqrt(2 * (depth + 26)), min(2.5, 9 / math.sqrt(2 * depth)))


class Zone(NamedTuple):
    """Jumps between `low` and `high`, blurred by deviations from `fine` to `wide`."""

    low: float
    high: float
    fine: float = 0.0
    wide: float = 0.0

    def blurred(self, deviation: float) -> "Zone":
        fine, wide = math.hypot(self.fine, deviation), math.hypot(self.wide, deviation)
        return Zone(self.low, self.high, fine, wide)

    def shifted(self, by: float) -> "Zone":
        return Zone(self.low + by, self.high + by, self.fine, self.wide)

    def span(self, reach: float) -> tuple[float, float]:
        return self.low - reach * self.wide, self.high + reach * self.wide


def merged(zones: Iterable[Zone], reach: float) -> list[Zone]:
    """Zones that overlap and have nearly the same scales, as one."""

    def scales(zone: Zone) -> tuple[float, float]:
        if not zone.fine:
            return -math.inf, -math.inf
        return 2 * math.log2(zone.fine) // 1, 2 * math.log2(zone.wide) // 1

    found: list[Zone] = []
    previous = None
    for kind, zone in sorted((scales(zone), zone) for zone in zones):
        if kind == previous and zone.span(reach)[0] <= (last := found[-1]).span(reach)[1]:
            fine, wide = min(last.fine, zone.fine), max(last.wide, zone.wide)
            found[-1] = Zone(last.low, max(last.high, zone.high), fine, wide)
        else:
            found.append(zone)
        previous = kind
    return found


def edges_for(zones: list[Zone], resolution: Resolution, low: float, high: float) -> Array:
    """The ends of panels that resolve every zone between `low` and `high`.

    Widths differ by powers of two, so that overlapping zones share their edges.
    """
    finest = min((zone.fine for zone in zones if zone.fine), default=1.0)
    parts = [np.array([zone.low for zone in zones if not zone.fine])]
    count = len(parts[0])
    for zone in zones:
        start, stop = zone.span(resolution.reach)
        start, stop = max(start, low), min(stop, high)
        if zone.fine and start < stop:
            width = resolution.panel * finest * 2 ** math.floor(math.log2(zone.fine / finest))
            count += math.ceil((stop - start) / width)
            _check_count(count)
            parts.append(np.arange(math.floor(start / width), math.ceil(stop / width) + 1) * width)
    _check_count(count)
    return np.unique(np.concatenate(parts).clip(low, high))


def _check_count(panels: int) -> None:
    if panels > MAX_PANELS:
        problem = f"has ratios so large that normal demand needs over {MAX_PANELS:,} panels"
        raise invalid("q", f"{problem}: bring the batches of neighbouring stages closer")


def nodes(edges: Array) -> Array:
    """The nodes of each panel, a row for each."""
    half = np.diff(edges)[:, None] / 2
    return np.asarray(edges[:-1, None] + half * (1 + _NODES))


def weights(edges: Array) -> Array:
    return np.asarray(np.diff(edges)[:, None] / 2 * _WEIGHTS)
