"""A derivative through min, max or abs, one side of each corner at a time."""

from collections.abc import Iterator

from symbolic.algebra.statements import Rel
from symbolic.functions import Expr, Pick, parts
from symbolic.kernel.rules import resolved


def smooth_pieces(expr: Expr) -> Iterator[tuple[list[Rel], Expr]]:
    """Each piece, with the sides on which it applies."""
    if not (jumps := parts(expr, Pick)):
        yield [], expr
        return
    for side in (1, -1):
        part = resolved(Rel(expr, "=="), jumps[0].switch, side)
        assert isinstance(part, Rel)
        for others, piece in smooth_pieces(part.expr):
            yield [Rel(side * jumps[0].switch, ">"), *others], piece
