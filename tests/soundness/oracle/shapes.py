"""Shapes, judged on a few points that differ in the moving quantity alone."""

from dataclasses import replace
from itertools import pairwise

from tests.soundness.oracle import arithmetic as ar
from tests.soundness.oracle.arithmetic import ONE, ZERO
from tests.soundness.oracle.point import joined, outcome

# The order of the differences that a shape signs, and how they compare with zero.
SIGNED = {"increasing": (1, ">="), "decreasing": (1, "<="), "constant": (1, "==")}
SIGNED |= {"convex": (2, ">="), "concave": (2, "<="), "linear": (2, "==")}
# What the middle one of three values may not be beyond.
PEAKED = {"quasiconcave": ">=", "unimodal": ">=", "quasiconvex": "<="}
SHAPES = {*SIGNED, *PEAKED, "logconcave"}


def on(shape, points):
    """False if the points break the shape, and True if they clearly do not."""
    kind, formula, x = shape
    if kind == "logconcave":
        found = on(("concave", ("log", formula), x), points)
        negative = any(point.truth(("<", formula, ZERO)) is True for point in points)
        return False if negative else found if isinstance(found, bool) else None

    def test():
        ordered = sorted(points, key=lambda point: ar.real(point.value(x)))
        places = [point.value(x) for point in ordered]
        values = [point.value(formula) for point in ordered]

        def compare(op, *terms):
            return outcome(lambda: points[0].compare(op, terms))

        if kind in PEAKED:
            found = [
                joined("or", [compare(PEAKED[kind], middle, ar.negative(end)) for end in (a, b)])
                for n, middle in enumerate(values)
                for a in values[:n]
                for b in values[n + 1 :]
            ]
        elif SIGNED[kind][0] == 1:
            found = [compare(SIGNED[kind][1], b, ar.negative(a)) for a, b in pairwise(values)]
        else:
            found = []
            for n in range(len(places) - 2):
                a, b, c = places[n : n + 3]
                weights = ar.minus(c, b), ar.minus(a, c), ar.minus(b, a)
                found.append(compare(SIGNED[kind][1], *map(ar.times, weights, values[n:])))
        return joined("and", found)

    return outcome(test)


def locally(shape, point):
    """Whether the derivative has the shape's sign, on both sides, with no kink against it."""
    kind, formula, x = shape
    if kind == "logconcave":
        kind, formula = "concave", ("log", formula)
    if kind not in SIGNED:
        return None
    order, op = SIGNED[kind]
    left, right = (replace(point, side=side) for side in (-ONE, ONE))
    found = [side.truth((op, ("d", formula, *[x] * order), ZERO)) for side in (left, right)]
    if order == 2 and point.marks.corner:

        def kink():
            before, after = (side.derivative(formula, x) for side in (left, right))
            return point.compare(op, [after, ar.negative(before)])

        found.append(outcome(kink))
    return joined("and", found)
