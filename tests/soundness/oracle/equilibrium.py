"""A point of a model with decisions or random variables. Its numbers have a few digits only."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from tests.soundness.oracle import arithmetic as ar
from tests.soundness.oracle import distributions, notation
from tests.soundness.oracle.arithmetic import Undefined, Unsure
from tests.soundness.oracle.games import Game
from tests.soundness.oracle.point import Point

VALUE_ERROR, SLOPE_ERROR = 3e-4, 2e-2


class Solutions:
    """Both leanings of every scenario, solved once at each point."""

    def __init__(self, model):
        self.model, self.known = model, {}
        tables = [*model.get("decisions", {})]
        self.names = {name for key in tables for name in key.split(", ")}
        random = model.get("random", {}).items()
        self.tables = {name: entry for name, entry in random if not isinstance(entry, str)}
        self.operations = {"E", "Var", "Pr", "others"}
        for table in self.tables.values():
            self.operations |= {table["cdf"], table["pdf"], f"{table['cdf']}_inv"}
        self.parameters = [notation.tree(name) for name in model["parameters"]]

    def value(self, scenario, node, point):
        values = point.values
        if any(isinstance(value, ar.Dual) for value in values.values()):
            raise Unsure
        parameters = {name: float(values[name]) for name in self.parameters}
        if not all(value == 0 or 5e-3 < abs(value) < 2e2 for value in parameters.values()):
            raise Unsure
        examples = {name: distributions.law(point.definitions[name][1]) for name in self.tables}
        key = scenario, *parameters.values(), *examples.values()
        if key not in self.known:
            games = [Game(self.model, examples, scenario, lean) for lean in (-1, 1)]
            self.known[key] = [(game, game.solve(parameters)) for game in games]
        if all(np.inf in solved.values() for _, solved in self.known[key]):
            raise Undefined
        bound = {name: float(value) for name, value in values.items() if name not in parameters}
        with np.errstate(all="ignore"):
            a, b = (game.formulas.value(node, one | bound) for game, one in self.known[key])
        if not abs(a - b) < VALUE_ERROR / 10 * (abs(a) + 0.1) or np.isinf(a):
            raise Unsure
        return ar.mp.mpf(float(a + b) / 2)


@dataclass(frozen=True)
class Equilibrium(Point):
    solutions: Solutions = None

    def value(self, node):
        scenario = None
        if isinstance(node, tuple) and node[0] in ("/", "^", "log", "sqrt"):
            # What is nearly 0 may be 0, and a pole or a root there magnifies the error.
            fragile = self.value(node[2] if node[0] == "/" else node[1])
            if not isinstance(fragile, Fraction | ar.Dual) and abs(fragile) < 1e-2:
                raise Unsure
        if isinstance(node, tuple) and node[0].endswith("'") and self.is_of_a_law(node[0]):
            raise Unsure  # the slope of a density
        if isinstance(node, tuple) and node[0] == ".":
            _, scenario, node = node
        elif not self.needs_solving(node):
            return super().value(node)
        self.marks.error = max(self.marks.error, VALUE_ERROR)
        return self.solutions.value(scenario, node, self)

    def is_of_a_law(self, name):
        return name.rstrip("'") in self.solutions.operations

    def needs_solving(self, node):
        if isinstance(node, str):
            return node in self.solutions.names and node not in self.values
        return isinstance(node, tuple) and node[0] in self.solutions.operations

    def derivative(self, formula, *variables):
        """Differences on both sides, which must agree."""
        if not variables:
            return self.value(formula)
        x = variables[-1]
        here = self.value(x)
        if np.isinf(float(here)):
            raise Unsure  # Newton's method has run away
        step = Fraction(abs(float(here)) + 0.1) / 300
        left, middle, right = (
            ar.real(self.given({x: ar.total(here, n * step)}).derivative(formula, *variables[:-1]))
            for n in (-1, 0, 1)
        )
        before, after = (middle - left) / ar.real(step), (right - middle) / ar.real(step)
        if variables[1:] or abs(after - before) > SLOPE_ERROR * (abs(after) + 0.1):
            raise Unsure
        self.marks.error = SLOPE_ERROR
        return (before + after) / 2
