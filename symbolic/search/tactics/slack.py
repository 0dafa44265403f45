"""Shows cheaply that no identity can exist, so that none is searched for.

An identity holds for any values of the atoms that satisfy the facts, true ones or not. If one value
of a function can be moved until the claim fails, and every fact still holds, then none exists.
"""

from collections.abc import Sequence

from flint import arb, fmpq

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.balls import Point
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.statements import Rel
from symbolic.functions import Function, Kink

MAX_POINTS = 8
MAX_BITS = 2_000
# Relative moves, from the smallest that rounding cannot explain.
STEPS = [fmpq(4) ** n for n in (*range(-30, -4, 2), *range(-4, 3), 5, 10)]


def too_slack(algebra: Algebra, facts: Sequence[Rel], poly: Poly, points: list[Point]) -> bool:
    """Whether the facts leave room for the polynomial to be negative."""
    ring = algebra.ring
    values = [atom.base for atom in algebra.atoms if isinstance(atom.base, Function)]
    cornered = [x for value in values if isinstance(value, Kink) for x in value.free_symbols]
    free = [n for n in ring.degrees(poly) if algebra.atoms[n].base in (*values, *cornered)]
    if not free:
        return False
    known = [(algebra.oriented(fact.expr), fact.op) for fact in facts]
    known += [(relation, "==") for relation in ring.relations]
    rows = [_row(algebra, point) for point in points[:: 1 + len(points) // MAX_POINTS]]
    for n in free:
        place, sign = ring.size - 1 - n, ring.signs[n]
        ties = [(fact, op) for fact, op in known if fact.degrees()[place] > 0]
        if any(op == "==" for _, op in ties):
            continue
        if sign:
            ties.append((sign.value * ring.generator(n), ">"))
        for row in filter(None, rows):
            for way in (1, -1):
                moved = _breaking(poly, row, place, way)
                if moved and all(op == "!=" or fact(*moved) > 0 for fact, op in ties):
                    return True
    return False


def _row(algebra: Algebra, point: Point) -> list[fmpq]:
    """The atoms at a point, as rationals in the ring's order; empty if one is not known well."""
    found = []
    for atom in algebra.atoms:
        value = point.value(atom.expr)
        if isinstance(value, arb):
            mantissa, exponent = value.mid().man_exp() if value.is_finite() else (0, 0)
            if not mantissa or value.rel_accuracy_bits() < 80 or abs(exponent) > MAX_BITS:
                return []
            value = mantissa * fmpq(2) ** int(exponent)
        found.append(value)
    return [fmpq(0)] * (algebra.ring.size - len(found)) + list(reversed(found))


def _breaking(poly: Poly, row: list[fmpq], place: int, way: int) -> list[fmpq]:
    """The row with one value moved about as little as makes the polynomial negative."""
    value = row[place]

    def moved(n: int) -> list[fmpq]:
        to = value + way * abs(value) * STEPS[n]
        return [*row[:place], to, *row[place + 1 :]]

    low, high = -1, len(STEPS) - 1
    if not poly(*moved(high)) < 0:
        return []
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if poly(*moved(middle)) < 0 else (middle, high)
    return moved(high)
