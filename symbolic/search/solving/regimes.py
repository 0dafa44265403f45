"""Finds the boundaries between regimes: a small tree that sends each sample to a winner."""

from collections.abc import Sequence

import numpy as np

from symbolic.functions import Expr, parts
from symbolic.kernel.responses import MAX_REGIMES, Response
from symbolic.search.solving.cloud import Array, Mask
from symbolic.search.solving.roots import Solution

MAX_DEPTH = 6
TRIED = 3  # of the most promising boundaries, at each node


def cover(wins: Mask) -> list[int]:
    """A few rows that between them win at every sample, the most useful first."""
    chosen, left = [], wins.any(axis=0)
    while left.any():
        chosen.append(int(wins[:, left].sum(axis=1).argmax()))
        left = left & ~wins[chosen[-1]]
    return chosen


class Splitter:
    """`wins[n]` says at which samples option n is a solution, and `sides[k]` is switch k there."""

    def __init__(
        self, options: Sequence[Solution], wins: Mask, switches: Sequence[Expr], sides: Array
    ) -> None:
        self.options, self.wins, self.switches, self.sides = options, wins, switches, sides

    def tree(self) -> Response | None:
        found = self._grown(np.ones(self.wins.shape[1], dtype=bool), MAX_DEPTH)
        return found[1] if found and found[0] <= MAX_REGIMES else None

    def _grown(self, here: Mask, depth: int) -> tuple[int, Response] | None:
        """The tree with the fewest leaves that was found, and their number."""
        needed = cover(self.wins[:, here])
        if len(needed) == 1:
            return 1, Response(self.options[needed[0]])
        best: tuple[int, Response] | None = None
        for k in self._ranked(here)[: TRIED if depth > 2 else 1] if depth else ():
            above = self._grown(here & (self.sides[k] >= 0), depth - 1)
            below = above and self._grown(here & (self.sides[k] < 0), depth - 1)
            if above and below and (best is None or above[0] + below[0] < best[0]):
                best = above[0] + below[0], Response(None, self.switches[k], above[1], below[1])
                if best[0] <= len(needed) + 1:
                    break
        return best

    def _ranked(self, here: Mask) -> list[int]:
        scores = {}
        for k, side in enumerate(self.sides):
            halves = [self.wins[:, here & half] for half in (side >= 0, side < 0)]
            if all(half.size for half in halves) and not np.isnan(side[here]).any():
                missed = sum(half.shape[1] - half.sum(axis=1).max() for half in halves)
                needed = sum(len(cover(half)) for half in halves)
                scores[k] = needed, missed, len(parts(self.switches[k]))
        return sorted(scores, key=scores.__getitem__)
