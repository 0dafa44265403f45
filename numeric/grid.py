"""Masses on a window of the integers: the one data structure of the exact solvers."""

from dataclasses import dataclass

import numpy as np

from numeric.convolution import Array, convolve, moving_mean

TIE = 1e-10  # marginal costs this close, relatively, are equal; the smaller r or q then wins
_CERTAIN = np.ones(1)
# On a short law, a product with these is twice as fast as NumPy's own sum or range.
_ONES, _COUNTDOWN = np.ones(1024), np.arange(1024.0, 0, -1)
running_sum = np.add.accumulate  # `cumsum`, at half its cost on a short law


@dataclass(slots=True, eq=False)
class Grid:
    """The law of an integer X: `mass[i]` is the mass at X = low + i. It need not sum to 1."""

    low: int
    mass: Array

    @property
    def high(self) -> int:
        return self.low + len(self.mass) - 1

    def plus(self, other: "Grid", negligible: float) -> "Grid":
        """The law of X + Y for an independent Y, less any long, negligible tails."""
        if self.mass is _CERTAIN:
            return Grid(self.low + other.low, other.mass)
        law = Grid(self.low + other.low, convolve(self.mass, other.mass))
        return law.trimmed(negligible) if len(law.mass) > 256 else law

    def trimmed(self, negligible: float) -> "Grid":
        kept = self.mass > negligible
        start, stop = int(kept.argmax()), len(kept) - int(kept[::-1].argmax())
        # An FFT leaves noise of either sign where the mass is exactly zero.
        return Grid(self.low + start, np.maximum(self.mass[start:stop], 0))

    def minus_uniform(self, batch: int, step: int = 1) -> "Grid":
        """The law of X − U, for U uniform on 0, step, ..., batch − step."""
        if batch == step:
            return self
        return Grid(self.low - batch + step, moving_mean(self.mass, batch // step, step))

    def quantile(self, below: float, above: float) -> tuple[int, float]:
        """The least y with mass `below` at or under it, and the part of y's mass that is needed.

        `below + above` is the whole mass. The sum runs from the lighter end, so that no digit is
        lost however uneven the two are.
        """
        if above <= below:
            tails = running_sum(self.mass[::-1])
            index = int(tails.searchsorted(above * (1 + TIE), "right"))
            return self.high - index, float(tails[index]) - above
        heads = running_sum(self.mass)
        index = int(heads.searchsorted(below * (1 - TIE)))
        return self.low + index, below - (float(heads[index - 1]) if index else 0.0)

    def lowest(self, below: float, above: float) -> "Grid":
        """What is left when mass `above` is taken off the top; `high` is then the quantile."""
        y, part = self.quantile(below, above)
        mass = self.mass[: y - self.low + 1].copy()
        mass[-1] = part
        return Grid(self.low, mass)

    def at_least(self, y: int) -> "Grid":
        """The law of max(X, y)."""
        index = y - self.low
        if index <= 0:
            return self
        mass = self.mass[index:].copy() if index < len(self.mass) else np.empty(1)
        mass[0] = total(self.mass[: index + 1])
        return Grid(y, mass)

    def shortage(self, y: int) -> float:
        """E[(y − X)⁺]."""
        return _short_of(y - self.low, self.mass)

    def excess(self, y: int) -> float:
        """E[(X − y)⁺]."""
        return _short_of(self.high - y, self.mass[::-1])

    def survival(self, y: int) -> float:
        """P(X > y)."""
        return min(1.0, total(self.mass[max(y - self.low + 1, 0) :]))


def total(mass: Array) -> float:
    count = len(mass)
    return float(mass.dot(_ONES[:count]) if count <= len(_ONES) else mass.sum())


def _short_of(top: int, mass: Array) -> float:
    """Σ (top − i)⁺ mass[i]."""
    if top <= 0:
        return 0.0
    if top <= len(mass) and top <= len(_COUNTDOWN):
        return float(mass[:top].dot(_COUNTDOWN[-top:]))
    mass = mass[:top]
    # A long `dot` would wake BLAS's threads, which then spin on every core.
    return float((mass * np.arange(top, top - len(mass), -1.0)).sum())


def point(y: int) -> Grid:
    """All the mass at y."""
    return Grid(y, _CERTAIN)
