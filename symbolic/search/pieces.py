"""The pieces of a quantity between its corners, without those that cannot occur."""

from collections.abc import Iterator

from symbolic.algebra.statements import Rel, conjuncts, flip, guarded
from symbolic.functions import Expr, Kink, parts
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.proofs import Checker
from symbolic.kernel.rules import resolved
from symbolic.models.problem import Problem
from symbolic.search.refute import typical
from symbolic.search.tactics.prover import Prover

Piece = tuple[tuple[Rel, ...], tuple[Rel, ...], Expr]


def pieces(case: Problem, kind: type[Kink]) -> Iterator[Piece]:
    """For each piece: the switches that are positive on it, those of them that the others do not
    imply, and its formula, which has no kink of this kind.
    """

    def split(expr: Expr, sides: tuple[Rel, ...], told: tuple[Rel, ...]) -> Iterator[Piece]:
        if not (kinks := parts(expr, kind)):
            yield sides, told, expr
            return
        both_sides = [Rel(side * kinks[0].switch, ">") for side in (1, -1)]
        occurring = [side for side in both_sides if not _never(case, sides, side)] or both_sides
        for side in occurring:
            part = resolved(Rel(expr, "=="), side.expr, 1)
            assert isinstance(part, Rel)
            implied = len(occurring) == 1 and _never(case, sides, Rel(-side.expr, ">="))
            yield from split(part.expr, (*sides, side), told if implied else (*told, side))

    return split(case.value, (), ())


def _never(case: Problem, sides: tuple[Rel, ...], rel: Rel) -> bool:
    hyps = conjuncts([*case.hyps, case.holds, *map(guarded, sides)])
    opposite = flip(rel)
    wanted = goals(hyps, guarded(opposite))
    for effort in (0, 1):
        prover = Prover(case, typical(case), effort)
        if prover.samples.refute(Goal(hyps, opposite)):
            return False
        if (proof := prover.prove_all(wanted)) is not None:
            try:
                Checker().proves(case, wanted, proof)
            except InvalidCertificate:
                return False
            return True
    return False
