"""A solution of some equations that has no formula, and is known by a small box around it."""

from collections.abc import Mapping, Sequence

from flint import arb, arb_mat, fmpq

from symbolic.algebra.balls import Point, Value, at_precision
from symbolic.algebra.statements import Formula, Rel, conjuncts, leaves
from symbolic.functions import Expr

BITS = 320
DIGITS = 30  # to which a certificate gives the solution
RADIUS = fmpq(1, 10**25)  # of the box, relative to its centre


def defining(formula: Formula, unknowns: Sequence[Expr]) -> list[Expr]:
    """The first equations of the statement that have the unknowns, one for each."""
    rels = (part for part in (*conjuncts([formula]), *leaves(formula)) if isinstance(part, Rel))
    found = dict.fromkeys(rel.expr for rel in rels if rel.op == "==" and rel.expr.has(*unknowns))
    return list(found)[: len(unknowns)]


def enclosure(
    equations: Sequence[Expr], unknowns: Sequence[Expr], near: Mapping[Expr, Expr]
) -> dict[Expr, Value] | None:
    """Values for all the symbols, with a ball for each unknown that holds a solution; or None.

    Krawczyk's test: let g be continuously differentiable on a box X with centre c, and Y be any
    matrix. If c − Y·g(c) + (I − Y·g′(X))·(X − c) lies in the interior of X, g has one zero in X.
    """
    if len(equations) != len(unknowns):
        return None
    return at_precision(BITS, _krawczyk, equations, unknowns, near)


def _krawczyk(
    equations: Sequence[Expr], unknowns: Sequence[Expr], near: Mapping[Expr, Expr]
) -> dict[Expr, Value] | None:
    constants = Point({}, BITS)
    centre = Point({x: constants.value(value) for x, value in near.items()}, BITS)
    radii = [((abs(arb(centre.values[x])).upper() or 1) * arb(RADIUS)).upper() for x in unknowns]
    offsets = [arb(0, 1) * radius for radius in radii]
    moved = {x: centre.values[x] + offset for x, offset in zip(unknowns, offsets, strict=True)}
    box = Point({**centre.values, **moved}, BITS)
    slopes = arb_mat([[arb(box.value(e.diff(x))) for x in unknowns] for e in equations])
    if not all(arb(v).is_finite() for v in (*slopes.entries(), *map(box.value, equations))):
        return None
    try:
        inverse = slopes.mid().inv().mid()
    except ZeroDivisionError:
        return None
    residual, spread = arb_mat([[arb(centre.value(e))] for e in equations]), inverse * slopes
    for n in range(len(unknowns)):
        spread[n, n] -= 1
    step = inverse * residual + spread * arb_mat([[offset] for offset in offsets])
    inside = all(abs(move) < radius for move, radius in zip(step.entries(), radii, strict=True))
    return dict(box.values) if inside else None
