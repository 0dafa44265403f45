"""The value of a formula and the truth of a statement at one point, as the manual defines them.

A statement is True or False where that is clear, UNDEFINED where a formula in it has no value, and
None where rounding could decide it.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, reduce

from tests.soundness.oracle import arithmetic as ar
from tests.soundness.oracle import normal
from tests.soundness.oracle.arithmetic import ONE, ZERO, Undefined, Unsure, mp
from tests.soundness.oracle.notation import SIGNS, definitions, names

UNDEFINED = "undefined"
OPERATIONS = {"+": ar.total, "-": ar.minus, "*": ar.times, "/": ar.over, "^": ar.power}
BUILT_IN = definitions(
    {
        "sqrt(u)": "u^0.5",
        "abs(u)": "max(u, -u)",
        "pos(u)": "max(u, 0)",
        "loss(u)": "phi(u) - u*Phi(-u)",
        "hazard(u)": "phi(u)/Phi(-u)",
    }
)


class NoSuchStage(Exception):
    """The formula names a stage that this system lacks, so the claim is not about it."""


@dataclass
class Marks:
    """What an evaluation met: a corner, and the error of a numerical method."""

    corner: bool = False
    error: float = 0


@dataclass(frozen=True)
class Point:
    """Derivatives are taken on the right if `side` is 1, and on the left if it is -1."""

    values: dict
    definitions: dict = field(default_factory=dict)
    side: Fraction = ONE
    marks: Marks = field(default_factory=Marks)

    def __str__(self):
        def shown(number):
            return str(number) if isinstance(number, Fraction) else mp.nstr(number, 12)

        return ", ".join(f"{name} = {shown(number)}" for name, number in self.values.items())

    def given(self, values):
        return replace(self, values=self.values | values)

    def value(self, node):
        if isinstance(node, Fraction):
            return node
        if isinstance(node, str):
            return self.values[node] if node in self.values else self.call(node, [])
        op, *args = node
        if op.rstrip("'") in self.definitions:
            return self.call(op, list(map(self.value, args)))
        match op:
            case "[]":
                return self.indexed(*args)
            case "d":
                return self.derivative(*args)
            case "elasticity":
                return self.value(("/", ("*", args[1], ("d", *args)), args[0]))
            case "pi":
                return +mp.pi
            case "where":
                return self.where(*args)
            case "integral":
                return self.integral(*args)
            case "limit":
                return self.limit(*args)
        numbers = list(map(self.value, args))
        if op == "^" and names(args[1]) and ar.standard(numbers[0]) <= 0:
            OPERATIONS[op](*numbers)
            raise Unsure  # it has a value here, but only a written exponent may take such a base
        if op in OPERATIONS:
            return OPERATIONS[op](*numbers)
        if op in ("max", "min"):
            return reduce(lambda a, b: self.extreme(op, a, b), numbers)
        if op == "normal_optimum":
            if ar.level(*numbers):
                raise Unsure
            self.marks.error = max(self.marks.error, 1e-6)
            return mp.mpf(normal.optimum(*map(float, numbers[1:]))[int(numbers[0])])
        if op in BUILT_IN:
            return Point({"u": numbers[0]}, marks=self.marks).value(BUILT_IN[op][1])
        return ar.function(op, *numbers)

    def call(self, name, numbers):
        """An argument holds in the body, and in every definition that the body uses."""
        arguments, body = self.definitions[name.rstrip("'")]
        inside = self.given(dict(zip(arguments, numbers, strict=True)))
        return inside.derivative(body, *(arguments * name.count("'")))

    def extreme(self, op, a, b):
        if not ar.level(a, b):
            left, right = ar.alike(a, b)
            return a if (left >= right) == (op == "max") else b
        gap = ar.minus(a, b)
        self.marks.corner |= ar.standard(gap) == 0
        return a if (ar.sign(gap) >= 0) == (op == "max") else b

    def where(self, switch, then, otherwise):
        """It may jump where it switches, so a slope there is not judged."""
        switch = self.value(switch)
        if isinstance(switch, ar.Dual) and ar.standard(switch) == 0:
            raise Unsure
        return self.value(then if ar.sign(switch) >= 0 else otherwise)

    def stages(self, *ends):
        first, last = (self.value(end) for end in (ends[0], ends[-1]))
        stages = range(int(first), int(last) + 1)
        if any(f"h[{stage}]" not in self.values for stage in stages):
            raise NoSuchStage
        return stages

    def symbols(self, node):
        """The symbols whose sum a name is: one, unless it is a sum over stages."""
        if node == "q" and "q" in self.definitions:
            node = self.definitions["q"][1]
        if isinstance(node, str):
            return [node]
        return [f"{node[1]}[{stage}]" for stage in self.stages(*node[2:])]

    def indexed(self, name, *ends):
        if name in ("h", "L", "q"):
            return ar.total(*map(self.value, self.symbols(("[]", name, *ends))))
        if name == "transit":
            stages = self.stages(*ends)
            pairs = [("*", f"L[{m}]", f"h[{n}]") for n in stages for m in stages if m < n]
            return ar.total(*map(self.value, pairs))
        return self.given({"j": self.value(ends[0])}).value(name)

    def derivative(self, formula, *variables):
        if not variables:
            return self.value(formula)
        moved = self.symbols(variables[-1])
        if not moved:
            raise NoSuchStage
        level = 1 + ar.level(*self.values.values())
        nearby = self.given({moved[0]: ar.Dual(level, self.value(moved[0]), self.side)})
        return ar.times(self.side, ar.split(nearby.derivative(formula, *variables[:-1]), level)[1])

    def integral(self, formula, x, low, high):
        """The tanh-sinh rule, trusted if halving its step changes little."""
        self.marks.error = max(self.marks.error, 1e-6)
        if is_infinite(low):
            if not is_infinite(high):
                return ar.negative(self.integral(formula, x, high, low))
            return ar.minus(*(self.integral(formula, x, ZERO, end) for end in (high, low)))
        start, terms = self.value(low), []
        for place, weight in tanh_sinh():
            if is_infinite(high):
                span = ONE if high == "inf" else -ONE
                place, weight = place / (1 - place), weight / (1 - place) ** 2
            else:
                span = ar.minus(self.value(high), start)
            at = self.given({x: ar.total(start, ar.times(span, place))})
            terms.append(ar.product(at.value(formula), span, weight))
        return agreed(ar.total(*terms), ar.times(2 * ONE, ar.total(*terms[::2])), 1e-5)

    def limit(self, formula, x, point):
        """From above, unless the point is infinite. Generated limits agree on both sides."""
        self.marks.error = max(self.marks.error, 1e-6)
        far = [Fraction(10**60), Fraction(10**30)]
        if is_infinite(point):
            places = far if point == "inf" else [-place for place in far]
        else:
            places = [ar.total(self.value(point), 1 / place) for place in far]
        return agreed(*(self.given({x: place}).value(formula) for place in places), 1e-9)

    def compare(self, op, terms):
        """Whether the sum of the terms compares so with zero."""
        found = ar.total(*terms)
        if abs(ar.real(found)) < self.marks.error * (1 + sum(map(abs, map(ar.real, terms)))):
            raise Unsure
        rounded = op in ("==", "!=") and not isinstance(found, Fraction)
        if rounded and abs(found) < 1e-50 * max(map(abs, map(ar.real, terms))):
            raise Unsure  # an earlier cancellation may have left the terms 60 of their digits
        return ar.sign(found) in SIGNS[op]

    def truth(self, node):
        """`or` needs one true side, and `and` one false side, whatever the others are."""
        op, *args = node
        if op == "implies":
            return self.truth(("or", ("not", args[0]), args[1]))
        if op == "iff":
            return self.truth(("and", ("implies", *args), ("implies", *reversed(args))))
        if op == "not":
            found = self.truth(args[0])
            return not found if isinstance(found, bool) else found
        if op in ("and", "or"):
            return joined(op, [self.truth(arg) for arg in args])
        return outcome(
            lambda: self.compare(op, [self.value(args[0]), self.value(opposite(args[1]))])
        )


def opposite(node):
    return "*", -ONE, node


def outcome(test):
    try:
        return test()
    except Undefined:
        return UNDEFINED
    except Unsure:
        return None


def joined(op, outcomes):
    decisive = op == "or"
    return next((one for one in (decisive, None, UNDEFINED) if one in outcomes), not decisive)


def is_infinite(node):
    return node in ("inf", opposite("inf"))


def agreed(fine, coarse, tolerance):
    if at := ar.level(fine, coarse):
        pairs = zip(ar.split(fine, at), ar.split(coarse, at), strict=True)
        return ar.Dual(at, *(agreed(*pair, tolerance) for pair in pairs))
    fine, coarse = ar.real(fine), ar.real(coarse)
    if abs(fine - coarse) > tolerance * (1 + abs(fine)):
        raise Unsure
    return fine or ZERO


@cache
def tanh_sinh():
    """Places in (0, 1), and their weights."""
    found = []
    for step in range(-56, 57):
        t = mp.mpf(step) / 16
        place = 1 / (1 + mp.exp(-mp.pi * mp.sinh(t)))
        found.append((place, mp.pi * mp.cosh(t) * place * (1 - place) / 16))
    return found
