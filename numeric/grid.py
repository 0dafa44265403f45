"""Masses on a window of the integers: the one data structure of the exact solvers."""

from typing import NamedTuple

import numpy as np

from numeric.convolution import Array, convolve, moving_mean

TIE = 1e-10  # marginal costs this close, relatively, are equal; the smaller r or q then wins


class Grid(NamedTuple):
    """The law of an integer X: `mass[i]` is the mass at X = low + i. It need not sum to 1."""

    low: int
    mass: Array

    @property
    def high(self) -> int:
        return self.low + len(self.mass) - 1

    def plus(self, other: "Grid", negligible: float) -> "Grid":
        """The law of X + Y for an independent Y, less any long, negligible tails."""
        total = Grid(self.low + other.low, convolve(self.mass, other.mass))
        return total.trimmed(negligible) if len(total.mass) > 160 else total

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
            tails = self.mass[::-1].cumsum()
            index = int(tails.searchsorted(above * (1 + TIE), "right"))
            return self.high - index, float(tails[index]) - above
        heads = self.mass.cumsum()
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
        mass = self.mass[min(index, len(self.mass) - 1) :].copy()
        mass[0] = self.mass[: index + 1].sum()
        return Grid(y, mass)

    def shortage(self, y: int) -> float:
        """E[(y − X)⁺]."""
        mass = self.mass[: max(y - self.low, 0)]
        return float(mass.dot(np.arange(y - self.low, y - self.low - len(mass), -1.0)))

    def excess(self, y: int) -> float:
        """E[(X − y)⁺]."""
        return Grid(-self.high, self.mass[::-1]).shortage(-y)

    def survival(self, y: int) -> float:
        """P(X > y)."""
        return min(1.0, float(self.mass[max(y - self.low + 1, 0) :].sum()))


def point(y: int) -> Grid:
    """All the mass at y."""
    return Grid(y, np.ones(1))
