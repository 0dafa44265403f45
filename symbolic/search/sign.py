"""The sign of a quantity over one case of its domain."""

from symbolic.algebra.statements import Formula, Rel, both, conjuncts
from symbolic.functions import Expr
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.proofs import Checker
from symbolic.models.problem import Problem
from symbolic.search import refute
from symbolic.search.decide import Attempt
from symbolic.search.effort import EFFORTS
from symbolic.search.tactics.prover import Prover

# What each word allows the quantity to be.
SIGNS = {"positive": {1}, "nonnegative": {0, 1}, "zero": {0}, "nonpositive": {-1, 0}}
SIGNS |= {"negative": {-1}, "mixed": {-1, 0, 1}}


def combined(signs: list[str]) -> str:
    """The sign over several cases together."""
    values = set().union(*(SIGNS.get(sign, set()) for sign in signs))
    if "mixed" in signs or {"positive", "negative"} <= set(signs):
        return "mixed"
    if "undecided" in signs:
        return "undecided"
    return next((word for word, allowed in SIGNS.items() if allowed == values), "mixed")


def sign_in(attempt: Attempt, case: Problem) -> str:
    """Each sign is proved, and "mixed" rests on a confirmed point of either sign."""
    seen: set[int] = set()
    for effort in range(len(EFFORTS)):
        prover = Prover(case, refute.typical(case), effort)
        value: Expr = case.value
        hinted = prover.samples.signs(
            Goal(conjuncts([*case.hyps, case.holds]), Rel(value, ">")), value
        )
        if attempt.satisfiable(effort) and _proved(prover, case.holds, ()):
            for side in (1, -1):
                if -side not in (*hinted, *seen) and _proved(prover, Rel(side * value, ">=")):
                    return _sharpened(
                        Prover(case, refute.typical(case), min(effort + 1, 1)), side, hinted
                    )
        for side in {1, -1} - seen:
            for system in attempt.systems([case], 2 + 2 * effort):
                there = both(*system.hyps, system.holds, Rel(side * system.value, ">"))
                if refute.point_where(system, there, effort):
                    seen.add(side)
                    break
        if len(seen) == 2:
            return "mixed"
    return "undecided"


def _sharpened(prover: Prover, side: int, hinted: set[int]) -> str:
    value = prover.problem.value
    if side not in hinted and _proved(prover, Rel(-side * value, ">=")):
        return "zero"
    if 0 not in hinted and _proved(prover, Rel(side * value, ">")):
        return "positive" if side > 0 else "negative"
    return "nonnegative" if side > 0 else "nonpositive"


def _proved(prover: Prover, claim: Formula, given: tuple[Formula, ...] | None = None) -> bool:
    """`given` defaults to the conditions under which the quantity is defined."""
    case = prover.problem
    wanted = goals([*case.hyps, *([case.holds] if given is None else given)], claim)
    if (proof := prover.prove_all(wanted)) is None:
        return False
    try:
        Checker().proves(case, wanted, proof)
    except InvalidCertificate:
        return False
    return True
