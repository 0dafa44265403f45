"""A law on the real line: what `Grid` is to the integers, for normal demand.

It is a density, held as a polynomial on each panel, and some point masses. Sums are of positive
terms, or run from the lighter end, so that far tails keep their relative accuracy.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial import hermite_e, legendre
from numpy.typing import NDArray

from numeric import panels
from numeric.convolution import Array
from numeric.panels import ORDER, TO_SERIES, Resolution, Zone

UNSEEN = 1e-8  # a spread this much narrower than the law is lost in the rounding of its positions
_CHUNK = 2**13  # terms of a convolution that are held at once: few enough for the cache
_HERMITE, _HERMITE_WEIGHTS = hermite_e.hermegauss(10)
_HERMITE_WEIGHTS /= math.sqrt(2 * math.pi)
_FROM_LEFT = legendre.legint(np.eye(ORDER), lbnd=-1).T
_FROM_RIGHT = -legendre.legint(np.eye(ORDER), lbnd=1).T


@dataclass(frozen=True)
class Density:
    """The law of X. It need not have mass 1. Every position inside is that of X − `origin`.

    edges, values    the panels, and the density at their nodes
    points, masses   the point masses, in rising order
    zones            where the law is not flat
    """

    resolution: Resolution
    origin: float
    edges: Array = field(default_factory=lambda: np.zeros(0))
    values: Array = field(default_factory=lambda: np.zeros((0, ORDER)))
    points: Array = field(default_factory=lambda: np.zeros(1))
    masses: Array = field(default_factory=lambda: np.ones(1))
    zones: list[Zone] = field(default_factory=lambda: [Zone(0.0, 0.0)])

    def plus_normal(self, mean: float, deviation: float) -> "Density":
        """The law of X + D for an independent normal D."""
        low, high = self._ends
        if deviation <= UNSEEN * (high - low):
            return replace(self, origin=self.origin + mean)
        reach = self.resolution.reach * deviation
        blurred = (zone.blurred(deviation) for zone in self.zones)
        zones, edges = self._mesh(list(blurred), low - reach, high + reach)
        x = panels.nodes(edges)
        values = np.empty(x.shape)
        # On a wide panel the law is smooth beside D, and one rule over D is enough.
        wide = np.diff(edges) > 5 * deviation
        if wide.any():
            values[wide] = self._at(x[wide][..., None] + deviation * _HERMITE) @ _HERMITE_WEIGHTS
        if len(targets := x[~wide].ravel()):
            sources, masses = self._refined(targets, deviation)._terms()
            sums = _gaussian_sums(sources, masses, targets, deviation, reach)
            values[~wide] = sums.reshape(-1, ORDER)
        return self._smooth(self.origin + mean, edges, values, zones)

    def minus_uniform(self, batch: float, step: float = 0.0) -> "Density":
        """The law of X − U, for U uniform on 0, step, ..., batch − step; or on [0, batch]."""
        low, high = self._ends
        if batch - step <= UNSEEN * (high - low):
            return replace(self, origin=self.origin - (batch - step) / 2)
        if step:
            return self._comb(round(batch / step), step)
        shifted = [zone.shifted(-batch) for zone in self.zones]
        zones, edges = self._mesh(self.zones + shifted, low - batch, high)
        x = panels.nodes(edges)
        (below, under), (above, over) = self._split(np.array([x, x + batch]))
        values = np.where(under < above, under - below, above - over) / batch
        return self._smooth(self.origin, edges, values, zones)

    def quantile(self, below: float, above: float) -> float:
        """The y with mass `below` under it and `above` over it; together they are all the mass.

        The law is a density, or one point.
        """
        if not len(self.values):
            return self.origin + float(self.points[0])

        def crossing(x: Array, under: Array, over: Array) -> tuple[Array, Array]:
            """The two neighbours of the quantile among x, and how far each is past it in mass."""
            past = under - below if below < above else above - over
            n = 1 + int(np.append(past[1:-1] >= 0, True).argmax())
            return x[n - 1 : n + 1], past[n - 1 : n + 1]

        ends, past = crossing(self.edges, *self._cumulated)
        for _ in range(3):
            x = np.linspace(ends[0], ends[1], 129)
            ends, past = crossing(x, *self._split(x))
        return self.origin + float(np.interp(0, past, ends))

    def lowest(self, below: float, above: float) -> tuple[float, "Density"]:
        """The quantile, and what is left when mass `above` is taken off the top."""
        y = self.quantile(below, above)
        if not len(self.values):
            return y, replace(self, masses=np.array([below]))
        return y, self._part(-math.inf, y - self.origin)

    def at_least(self, y: float) -> "Density":
        """The law of max(X, y)."""
        x = y - self.origin
        if x <= self._ends[0]:
            return self
        rest, moved = self._part(x, math.inf), self._split(np.array([x]))[0]
        if not len(rest.values) and not len(rest.points):
            return Density(self.resolution, y, masses=moved)
        return replace(rest, points=np.append(x, rest.points), masses=np.append(moved, rest.masses))

    def shortage(self, y: float) -> float:
        """E[(y − X)⁺]."""
        x, masses = self.between(-math.inf, y)
        return max(0.0, float(masses @ (y - self.origin - x)))

    def excess(self, y: float) -> float:
        """E[(X − y)⁺]."""
        x, masses = self.between(y, math.inf)
        return max(0.0, float(masses @ (x - (y - self.origin))))

    def survival(self, y: float) -> float:
        """P(X > y)."""
        return min(1.0, max(0.0, float(self._split(np.array([y - self.origin]))[1][0])))

    def between(self, low: float, high: float) -> tuple[Array, Array]:
        """Positions less the origin, and masses, that integrate over low < X ≤ high."""
        return self._part(low - self.origin, high - self.origin)._terms()

    @cached_property
    def _ends(self) -> tuple[float, float]:
        known = np.concatenate((self.edges, self.points))
        return float(known.min()), float(known.max())

    @cached_property
    def _series(self) -> Array:
        return np.asarray(self.values @ TO_SERIES)

    @cached_property
    def _cumulated(self) -> tuple[Array, Array]:
        """The mass of the density under each edge, and over it."""
        return _from_both_ends(self._series[:, 0] * np.diff(self.edges))

    def _locate(self, x: Array) -> tuple[NDArray[np.intp], Array]:
        """The panel of each position, or the nearest, and the place in it from −1 to 1."""
        n = (self.edges.searchsorted(x) - 1).clip(0, len(self.values) - 1)
        low, high = self.edges[n], self.edges[n + 1]
        return n, (2 * (x - low) / (high - low) - 1).clip(-1, 1)

    def _at(self, x: Array) -> Array:
        """The density."""
        if not len(self.values):
            return np.zeros(x.shape)
        n, t = self._locate(x)
        inside = (self.edges[0] <= x) & (x <= self.edges[-1])
        return np.where(inside, legendre.legval(t, self._series.T[:, n], tensor=False), 0.0)

    def _split(self, x: Array) -> tuple[Array, Array]:
        """The mass at or under each position, and the mass over it."""
        passed = self.points.searchsorted(x, "right")
        below, above = (total[passed] for total in _from_both_ends(self.masses))
        if len(self.values):
            n, t = self._locate(x)
            scaled = self._series * np.diff(self.edges)[:, None] / 2
            powers = legendre.legvander(t, ORDER)
            below = below + self._cumulated[0][n] + (powers * (scaled @ _FROM_LEFT)[n]).sum(-1)
            above = above + self._cumulated[1][n + 1] + (powers * (scaled @ _FROM_RIGHT)[n]).sum(-1)
        return below, above

    def _terms(self) -> tuple[Array, Array]:
        """The nodes and the points in rising order, each with the mass that it stands for."""
        x = np.append(panels.nodes(self.edges), self.points)
        masses = np.append(self.values * panels.weights(self.edges), self.masses)
        order = x.argsort(kind="stable")
        return x[order], masses[order]

    def _on(self, edges: Array) -> "Density":
        """The same law on other panels, each inside one of these."""
        return replace(self, edges=edges, values=self._at(panels.nodes(edges)))

    def _part(self, low: float, high: float) -> "Density":
        """What lies above `low`, up to `high`."""
        edges = np.unique(self.edges.clip(low, high))
        kept = (low < self.points) & (self.points <= high)
        spans = ((zone, *zone.span(self.resolution.reach)) for zone in self.zones)
        zones = [zone for zone, start, stop in spans if start <= high and low <= stop]
        zones += [Zone(x, x) for x in (low, high) if math.isfinite(x)]
        part = self._on(edges if len(edges) > 1 else edges[:0])
        return replace(part, points=self.points[kept], masses=self.masses[kept], zones=zones)

    def _refined(self, targets: Array, deviation: float) -> "Density":
        """The same law, on panels that resolve a normal density around each target."""
        width = 1.5 * self.resolution.panel * deviation
        if not len(self.values) or np.diff(self.edges).max() <= width:
            return self
        count = math.ceil(self.resolution.reach * deviation / width)
        cells = np.unique(np.floor(targets / width))[:, None] + np.arange(-count, count + 2)
        return self._on(np.union1d(self.edges, (cells * width).clip(*self.edges[[0, -1]])))

    def _comb(self, count: int, step: float) -> "Density":
        """The average of `count` copies, each `step` below the last, by doubling."""
        if count == 1:
            return self
        half = self._comb(count // 2, step)
        even = half._mixed(half, -(count // 2) * step, 1 / 2)
        return even._mixed(self, -(count - 1) * step, 1 / count) if count % 2 else even

    def _mixed(self, other: "Density", shift: float, share: float) -> "Density":
        """This law, with a `share` of it replaced by the other, shifted. They have one origin."""
        zones = self.zones + [zone.shifted(shift) for zone in other.zones]
        ends = (*self._ends, *(x + shift for x in other._ends))
        zones, edges = self._mesh(zones, min(ends), max(ends))
        edges = edges if len(self.values) else edges[:0]
        x = panels.nodes(edges)
        values = (1 - share) * self._at(x) + share * other._at(x - shift)
        points = np.append(self.points, other.points + shift)
        order = points.argsort()
        masses = np.append((1 - share) * self.masses, share * other.masses)[order]
        return replace(
            self,
            edges=edges,
            values=values,
            points=points[order],
            masses=masses,
            zones=zones,
        )

    def _mesh(self, zones: list[Zone], low: float, high: float) -> tuple[list[Zone], Array]:
        zones = panels.merged(zones, self.resolution.reach)
        return zones, panels.edges_for(zones, self.resolution, low, high)

    def _smooth(self, origin: float, edges: Array, values: Array, zones: list[Zone]) -> "Density":
        """A law with no point masses."""
        none = np.zeros(0)
        return Density(self.resolution, origin, edges, values, none, none, zones)


def _from_both_ends(masses: Array) -> tuple[Array, Array]:
    """The sums of the masses before each gap between them, and after it."""
    return np.append(0.0, masses.cumsum()), np.append(masses[::-1].cumsum()[::-1], 0.0)


def _gaussian_sums(
    sources: Array, masses: Array, targets: Array, deviation: float, reach: float
) -> Array:
    """At each target, the density of normal laws around the sources that are within reach."""
    first = sources.searchsorted(targets - reach)
    count = max(1, int((sources.searchsorted(targets + reach) - first).max()))
    first = np.minimum(first, len(sources) - count)
    places, weights = sliding_window_view(np.array([sources, masses]), count, axis=1)
    sums = np.empty(len(targets))
    for start in range(0, len(targets), rows := max(1, _CHUNK // count)):
        chunk = slice(start, start + rows)
        z = (targets[chunk, None] - places[first[chunk]]) / deviation
        sums[chunk] = np.einsum("ij,ij->i", np.exp(-0.5 * z * z), weights[first[chunk]])
    return sums / (deviation * math.sqrt(2 * math.pi))
