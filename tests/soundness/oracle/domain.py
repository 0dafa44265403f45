"""A model's domain: whether a point lies in it, and seeded points of it."""

from contextlib import suppress
from copy import copy
from fractions import Fraction
from functools import cache

from tests.soundness.oracle import arithmetic as ar
from tests.soundness.oracle import distributions, notation, serial
from tests.soundness.oracle.arithmetic import ONE, ZERO, Undefined, Unsure
from tests.soundness.oracle.equilibrium import Equilibrium, Solutions
from tests.soundness.oracle.notation import SIGNS, tree
from tests.soundness.oracle.point import UNDEFINED, NoSuchStage, Point, joined
from tests.soundness.oracle.shapes import SHAPES, locally

ROUND = [Fraction(n) for n in (1, 1, 2, 3, "1/2", "1/3", "3/2", "1/4", 4, 10, "9/10", "11/10")]
POSITIVE_GRID = [Fraction(n) for n in ("1e-9", "1e-3", "0.1", "0.4", "0.7", 1, "1.5", 2, 3, 5, 12)]
POSITIVE_GRID += [Fraction(n) for n in (100, "1e4", "1e9")]
GRID = [*POSITIVE_GRID, ZERO, *(-n for n in POSITIVE_GRID)]
STAGES = ("N", "j", "i")
NO_VALUE = (Undefined, Unsure, NoSuchStage)


class Domain:
    """The points of a trial's model. `statements` are all that they satisfy."""

    def __init__(self, trial):
        self.trial, model = trial, trial.model
        self.kind = model.get("kind", "free")
        self.definitions = notation.definitions(model.get("definitions", {}))
        if self.kind != "free":
            self.definitions |= serial.forms(self.kind, model.get("demand", "poisson"))
        self.branches = list(map(notation.definitions, trial.branches)) or [{}]
        self.unknowns = set(self.branches[0])
        self.laws = [law for laws in model.get("functions", {}).values() for law in laws]
        self.statements = list(map(tree, model.get("assume", ())))

        ranges = {tree(name): text for name, text in model.get("parameters", {}).items()}
        ranges |= {tree(name): "real" for name in model.get("real", ())}
        self.whole = {name for name, text in ranges.items() if text.startswith("integer")}
        bodies = [body for _, body in (self.definitions | self.branches[0]).values()]
        used = notation.names(tree(trial.claim), *self.statements, *bodies) | set(ranges)
        used -= {*self.definitions, *self.unknowns, "inf"}
        self.solutions = (
            Solutions(model) if {"decisions", "scenarios", "random"} & set(model) else None
        )
        if self.solutions:
            used = set(ranges)
            for name, table in self.solutions.tables.items():
                self.definitions |= distributions.moments(name, table["cdf"])
        self.symbols = sorted(used if self.kind == "free" else used - {*STAGES, "n", "H"})
        for name in [*self.symbols, *self.unknowns]:
            limits = notation.limits(ranges.get(name, "positive"))
            self.statements += [(op, name, end) for op, end in limits]
        self.signed = {name for name in self.symbols if (">", name, ZERO) not in self.statements}

    def narrowed(self, statement):
        found = copy(self)
        found.statements = [*self.statements, statement]
        return found

    def point(self, values, definitions):
        definitions = self.definitions | definitions
        if self.solutions:
            return Equilibrium(values, definitions, solutions=self.solutions)
        return Point(values, definitions)

    def holds(self, point):
        """Whether the point is in the domain; None if that is unclear."""
        numbers = point.values.items()
        if any("[" in name and value <= 0 for name, value in numbers):
            return False
        if any(name in self.whole and value != int(value) for name, value in numbers):
            return False
        found = []
        try:
            for name in self.unknowns:
                point.value(name)
            for statement in self.statements:
                truth = point.truth(statement)
                if truth in (False, UNDEFINED):
                    return False
                found.append(True if statement[0] == "==" else truth)
        except (NoSuchStage, Undefined):
            return False
        except Unsure:
            return None
        return joined("and", found)

    def breaks_a_law(self, functions):
        """A law that the given functions break, and where; or None."""
        for name, table in self.solutions.tables.items() if self.solutions else ():
            if found := distributions.breach(table, functions[name][1]):
                return found
        for law in self.laws:
            if found := _breach(law, tuple(functions.items()), self.trial.reads_negatives):
                return found
        return None

    def number(self, rng, name):
        if name in self.whole:
            return Fraction(rng.choice([-2, 0, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 10, 30, 1000]))
        size = Fraction(rng.randint(1, 999), 100)
        size *= Fraction(10) ** rng.choice(
            [0, 0, -1] if self.solutions else [0, 0, 0, -1, -1, -6, 1, 4]
        )
        size = rng.choice(ROUND) if rng.random() < 0.5 else size
        return size * rng.choice([1, 1, 1, -1, -1, -1, 0]) if name in self.signed else size

    def system(self, rng):
        """Each batch is a whole multiple of the one below."""
        model = self.trial.model
        N = model.get("stages") or rng.choice([1, 2, 2, 3, 3, 4, 5, 6])
        j = N if self.kind == "RQ" else model.get("stage") or rng.randint(1, N)
        values = dict(zip(STAGES, map(Fraction, (N, j, rng.randint(1, N))), strict=True))
        batch = self.number(rng, "q")
        for stage in range(1, N + 1):
            values |= {f"{letter}[{stage}]": self.number(rng, letter) for letter in "hL"}
            values[f"q[{stage}]"] = batch = batch * rng.choice([1, 2, 3])
        return values

    def sample(self, rng, edges=()):
        """A point of the domain, or None. Many lie on or by the edge of some comparison."""
        values = {name: self.number(rng, name) for name in self.symbols}
        if self.kind != "free":
            values |= self.system(rng)
        functions = {}
        if self.trial.examples:
            functions = notation.definitions(rng.choice(self.trial.examples))
            if self.breaks_a_law(functions):
                return None
        point = self.point(values, rng.choice(self.branches) | functions)
        edges = notation.calls(SIGNS, *rng.choice([edges, edges, self.statements]))
        if edges and rng.random() < 0.5:
            offset = rng.choice([0, 0, 0, 1, -1]) * Fraction(1, 10 ** rng.choice([1, 3, 9]))
            point = self.onto(rng, point, rng.choice(edges), offset, steps=1)
        equations = [statement for statement in self.statements if statement[0] == "=="]
        for equation in equations:
            point = self.onto(rng, point, equation, ZERO, steps=16)
        if any(value and not 1e-100 < abs(value) < 1e60 for value in point.values.values()):
            return None  # Newton's method has closed in on 0, or run away
        return point if self.holds(point) else None

    def onto(self, rng, point, comparison, offset, steps):
        """Newton's method in one symbol. One step solves a linear equation exactly."""
        gap = ("-", ("-", *comparison[1:]), offset)
        free = [name for name in point.values if self.kind == "free" or name not in STAGES]
        free = [name for name in free if not name.startswith("q[")]
        direct = sorted(notation.names(gap) & set(free))
        if not free or (self.solutions and not notation.names(gap) <= set(free)):
            return point
        name = rng.choice(direct or free)
        with suppress(*NO_VALUE):
            for step in range(steps):
                move = ar.over(point.value(gap), point.derivative(gap, name))
                if move == 0:
                    break
                value = ar.minus(point.values[name], move)
                point = point.given({name: ar.real(value) if step else value})
        return point

    def along(self, rng, point, x, count):
        """Points of the domain that differ from this one in x alone. A sum is split anew."""
        found = []
        for _ in range(count):
            moved = {name: self.number(rng, name) for name in point.symbols(x)}
            if rng.random() < 0.25 and x not in self.whole:
                near = 1 + Fraction(rng.randint(-99, 99), 1000)
                moved = {name: ar.times(point.values[name], near) for name in moved}
            other = point.given(moved)
            fresh = all(ar.real(other.value(x)) != ar.real(seen.value(x)) for seen in found)
            if fresh and self.holds(other):
                found.append(other)
        return found


@cache
def _breach(law, functions, negatives):
    statement = tree(law)
    symbols = sorted(notation.names(statement))
    grid = GRID if negatives else POSITIVE_GRID
    for place in grid:
        for other in [ONE] if len(symbols) < 2 else grid[::3]:
            point = Point(dict(zip(symbols, (place, other), strict=False)), dict(functions))
            found = locally(statement, point) if statement[0] in SHAPES else point.truth(statement)
            if found in (False, UNDEFINED):
                return f"{law} is {found} at {point}"
    return None
