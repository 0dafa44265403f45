"""Formulas on arrays of floats, with expectations by quadrature."""

from functools import reduce
from itertools import pairwise

import numpy as np
from scipy import special

from tests.soundness.oracle import notation
from tests.soundness.oracle.point import BUILT_IN

OPERATIONS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
OPERATIONS |= {"exp": np.exp, "log": np.log, "Phi": special.ndtr, "Phi_inv": special.ndtri}
OPERATIONS |= {"max": np.maximum, "min": np.minimum, "phi": lambda z: bell(z)}
OPERATIONS |= {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
NODES, WEIGHTS = np.polynomial.legendre.leggauss(40)


def bell(z):
    return np.exp(-z * z / 2) / np.sqrt(2 * np.pi)


# A law is a rising function of a standard variable: its range, density, function and inverse.
LAWS = {
    "uniform": (
        (0, 1),
        np.ones_like,
        lambda z, a, b: a + (b - a) * z,
        lambda x, a, b: (x - a) / (b - a),
    ),
    "normal": ((-8, 8), bell, lambda z, m, s: m + s * z, lambda x, m, s: (x - m) / s),
    "exponential": ((0, 40), lambda z: np.exp(-z), lambda z, r: z / r, lambda x, r: x * r),
    "lognormal": (
        (-8, 12),
        bell,
        lambda z, m, s: np.exp(m + s * z),
        lambda x, m, s: (np.log(np.maximum(x, 1e-300)) - m) / s,
    ),
}


def by_normal_scores(law):
    """An entry like those of LAWS, for a SciPy law."""

    def inverse(x):
        return np.where(law.cdf(x) < 0.5, special.ndtri(law.cdf(x)), -special.ndtri(law.sf(x)))

    return (-7, 9), bell, lambda z: law.isf(special.ndtr(-z)), inverse


def shape_of(values):
    return np.broadcast_shapes(*map(np.shape, values.values()))


def column(numbers, shape):
    """The numbers along a new first axis."""
    return np.reshape(numbers, (-1, *[1] * len(shape)))


class Formulas:
    """`crowds` gives, for a decision of identical players, the formula of their number.

    `examples` gives a SciPy law to each random variable that a table describes.
    """

    def __init__(self, definitions, random, examples, crowds):
        self.definitions, self.crowds = BUILT_IN | definitions, crowds
        self.operations, self.random = dict(OPERATIONS), {}
        for name, entry in random.items():
            if isinstance(entry, str):
                law, *arguments = notation.tree(entry)
                self.random[name] = LAWS[law], arguments
            else:
                law = examples[name]
                self.random[name] = by_normal_scores(law), []
                self.operations |= {entry["cdf"]: law.cdf, entry["pdf"]: law.pdf}
                self.operations[f"{entry['cdf']}_inv"] = law.ppf

    def value(self, node, values):
        if isinstance(node, str):
            return values[node] if node in values else self.value((node,), values)
        if not isinstance(node, tuple):
            return np.float64(node)
        op, *args = node
        if op in ("E", "Pr"):
            return self.expectation(args[0], values)
        if op == "Var":
            return self.value(("-", ("E", ("*", *args, *args)), ("^", ("E", *args), 2)), values)
        if op == "others":
            ((name, players),) = self.crowds.items()
            theirs = values | {name: values.get(f"others' {name}", values[name])}
            return (self.value(players, values) - 1) * self.value(args[0], theirs)
        numbers = [self.value(arg, values) for arg in args]
        if op in self.definitions:
            arguments, body = self.definitions[op]
            return self.value(body, values | dict(zip(arguments, numbers, strict=True)))
        operation = self.operations[op]
        return reduce(operation, numbers) if numbers[1:] else operation(*numbers)

    def expectation(self, formula, values):
        """Gauss's rule between the kinks, each of which must be linear in the random variable."""
        pending = sorted(notation.names(formula) & set(self.random) - set(values))
        if not pending:
            return self.value(formula, values)
        name = pending[0]
        ((low, high), density, forward, inverse), arguments = self.random[name]
        arguments = [self.value(argument, values) for argument in arguments]
        shape, cuts = shape_of(values), [low, high]
        for _, *sides in notation.calls({"min", "max", "pos", "abs", *notation.SIGNS}, formula):
            gap = ("-", *sides) if sides[1:] else sides[0]
            if name in notation.names(gap):
                at_zero, at_one = (self.value(gap, values | {name: x}) for x in (0.0, 1.0))
                kink = inverse(at_zero / (at_zero - at_one), *arguments)
                cuts.append(np.clip(np.nan_to_num(kink), low, high))
        found = 0
        for start, end in pairwise(np.sort([np.broadcast_to(cut, shape) for cut in cuts], axis=0)):
            z = start + (end - start) * column((NODES + 1) / 2, shape)
            heights = self.expectation(formula, values | {name: forward(z, *arguments)})
            found = found + (end - start) / 2 * (column(WEIGHTS, shape) * density(z) * heights).sum(
                0
            )
        return found
