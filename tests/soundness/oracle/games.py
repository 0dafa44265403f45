"""Equilibria by brute force: backward induction on grids that close in on the best point."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from tests.soundness.oracle import notation
from tests.soundness.oracle.arrays import Formulas, column, shape_of
from tests.soundness.oracle.notation import tree

ROUNDS, POINTS = 8, 17


@dataclass(frozen=True)
class Decision:
    name: str
    gain: tuple
    limits: list
    constraints: list
    order: tuple  # the move, and the place within a joint decision


class Game:
    """One scenario of a model. `lean` is -1 to prefer the lowest of equals, and 1 the highest.

    The two leanings also use different grids, so where they agree the answer is unique and settled.
    """

    def __init__(self, model, examples, scenario, lean):
        self.lean = lean
        tables, texts = dict(model.get("decisions", {})), dict(model.get("definitions", {}))
        for key, entry in model.get("scenarios", {}).get(scenario, {}).items():
            changed = set(key.split(", "))
            tables = {old: one for old, one in tables.items() if not changed & {*old.split(", ")}}
            texts = {old: text for old, text in texts.items() if old not in changed}
            (texts if isinstance(entry, str) else tables)[key] = entry
        decisions, crowds = [], {}
        for key, table in tables.items():
            gain = tree(table["max"]) if "max" in table else tree(f"-({table['min']})")
            limits = notation.limits(table.get("in", "[0, inf)"))
            constraints = list(map(tree, table.get("subject_to", ())))
            for place, name in enumerate(key.split(", ")):
                order = table.get("move", 1), place
                decisions.append(Decision(name, gain, limits, constraints, order))
            if "players" in table:
                crowds[key] = tree(table["players"])
        decisions.sort(key=lambda decision: decision.order)
        self.moves = [list(move) for _, move in groupby(decisions, lambda one: one.order)]
        random = model.get("random", {})
        self.formulas = Formulas(notation.definitions(texts), random, examples, crowds)

    def solve(self, parameters):
        """All the values at the equilibrium: inf if a decision runs away, nan if none is found."""
        values = {k: v for k, v in parameters.items() if k not in self.formulas.definitions}
        sizes = [1, *(abs(value) for value in values.values() if value)]
        self.reach = (70 + 30 * self.lean) * max(sizes) ** 2 / min(sizes)
        with np.errstate(all="ignore"):
            values = self.play(values, self.moves)
        for decision in (decision for move in self.moves for decision in move):
            if abs(values[decision.name]) > 0.9 * self.reach:
                values[decision.name] = np.inf
        return values

    def play(self, values, moves):
        if not moves:
            return values
        (first, *rivals), *later = moves
        if rivals:

            def answered(x):
                y = self.best(rivals[0], values | {first.name: x}, later)
                return values | {rivals[0].name: y}

            x = self.fixed(first, values, lambda x: self.best(first, answered(x), later))
            values = answered(x)
        elif first.name in self.formulas.crowds:
            theirs = f"others' {first.name}"
            x = self.fixed(first, values, lambda x: self.best(first, values | {theirs: x}, later))
        else:
            x = self.best(first, values, later)
        return self.play(values | {first.name: x}, later)

    def grid(self, decision, values):
        shape, count = shape_of(values), 41 + 6 * self.lean
        ends = {op[0]: self.formulas.value(end, values) for op, end in decision.limits}
        if len(ends) == 2:
            places = ends[">"] + (ends["<"] - ends[">"]) * column(np.linspace(0, 1, count), shape)
        else:
            steps = np.array([0, *np.geomspace(1e-3, self.reach, count)])
            steps = {">": steps, "<": -steps[::-1], "": [*-steps[:0:-1], *steps]}["".join(ends)]
            places = sum(ends.values()) + column(steps, shape)
        return np.broadcast_to(places, (len(places), *shape))

    def best(self, decision, values, later):
        def gains(x):
            outcome = self.play(values | {decision.name: x}, later)
            found = self.formulas.value(decision.gain, outcome) + 1e-11 * self.lean * x
            for constraint in decision.constraints:
                found = np.where(self.formulas.value(constraint, outcome), found, -np.inf)
            return np.where(np.isnan(found), -np.inf, found)

        def climbed(top):
            places = grid
            for _ in range(ROUNDS + 4 if decision.constraints else ROUNDS):
                places = between(pick(places, top - 1), pick(places, top + 1))
                top = gains(places).argmax(0)
            return pick(places, top)

        grid = self.grid(decision, values)
        tops = np.array([climbed(top) for top in highest_peaks(gains(grid))])
        x = tops[0] if len(tops) == 1 else pick(tops, gains(tops).argmax(0))
        # Rounding blurs a smooth peak. A parabola finds it again, and misses a kink by far more.
        step = 1e-3 * (abs(x) + 1e-2)
        left, middle, right = gains(np.array([x - step, x, x + step]))
        shift = step * (right - left) / (2 * (2 * middle - left - right))
        smooth = (abs(shift) < step / 30) & (grid[0] < x - step) & (x + step < grid[-1])
        return np.where(smooth, x + shift, x)

    def fixed(self, decision, values, response):
        """The lowest or the highest x that is the response to itself."""
        places = self.grid(decision, values)[:: -self.lean]
        for _ in range(ROUNDS):
            gaps = self.lean * (response(places) - places)
            first = (gaps >= 0).argmax(0)
            a, b, at_a, at_b = (pick(row, n) for row in (places, gaps) for n in (first - 1, first))
            places = between(a, b)
        x = np.where(at_a == at_b, b, a + (b - a) * at_a / (at_a - at_b))
        return np.where(abs(at_b) < 1e-4, x, np.nan)


def highest_peaks(heights):
    """Where the highest is, and the next peak if there is one: off the grid it may be higher."""
    first, floor = heights.argmax(0), np.full_like(heights[:1], -np.inf)
    before, after = np.concatenate([floor, heights[:-1]]), np.concatenate([heights[1:], floor])
    peaks = np.where((heights > before) & (heights >= after), heights, -np.inf)
    np.put_along_axis(peaks, first[None], -np.inf, 0)
    second = np.where(peaks.max(0) > -np.inf, peaks.argmax(0), first)
    return [first] if np.array_equal(first, second) else [first, second]


def pick(rows, index):
    return np.take_along_axis(rows, np.clip(index, 0, len(rows) - 1)[None], 0)[0]


def between(start, end):
    share = column(np.linspace(0, 1, POINTS), np.shape(start))
    return start * (1 - share) + end * share
