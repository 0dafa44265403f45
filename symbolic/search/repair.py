"""The condition under which a claim holds: proved, and with its converse if it is necessary too."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

import sympy as sp

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import Rel, both, either, symbols
from symbolic.kernel.converses import converse_goals
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import Goal
from symbolic.kernel.points import read_point, wanted_shapes
from symbolic.language.builders import any_of
from symbolic.language.errors import ClaimError
from symbolic.language.tree import COMPARISONS, Name, Node, Op, calls, is_shape, names, walk
from symbolic.language.unparse import as_text
from symbolic.models.question import Question
from symbolic.models.theory import theory_of
from symbolic.search.conditions import Candidates
from symbolic.search.decide import Attempt, Certificate, case_record, is_large
from symbolic.search.refute import point_where, typical
from symbolic.search.tactics.cases import by_denial
from symbolic.search.tactics.protocol import Proof, first
from symbolic.search.tactics.prover import Prover
from symbolic.shorten.solved import solved_condition

SECOND_TRIES = 3  # of the conditions, those that get more effort
SHORTER = 0.75  # than the claim, for a condition in the same names to say something new


class Candidate(NamedTuple):
    tree: Node
    may_be_necessary: bool


def repairs(attempt: Attempt) -> Iterator[Certificate]:
    """A condition with its proof, and then the same again if it is shown to be necessary too."""
    question, tried, thin = attempt.question, list[Candidate](), list[Candidate]()
    fails = bool(attempt.verification or attempt.undefined)

    def tries() -> Iterator[tuple[Candidate, int]]:
        large = any(map(is_large, attempt.cases))
        for candidate in islice(_conditions(attempt, fails), SECOND_TRIES if large else None):
            if _is_thin(candidate):
                thin.append(candidate)
            else:
                tried.append(candidate)
                yield candidate, 1
        if not large:
            likeliest = tried[: SECOND_TRIES if fails else 1]
            yield from ((candidate, 2) for candidate in _distinct(likeliest))
        yield from ((candidate, 1) for candidate in thin)

    for (condition, may_be_necessary), efforts in tries():
        if stored := sufficiency(question, condition, efforts):
            yield stored
            if fails and may_be_necessary and (converse := necessity(question, condition)):
                yield stored | {"converse": converse}
            return


def _is_thin(candidate: Candidate) -> bool:
    """Whether it is an equation that leaves out points at which the claim holds."""
    equations = (node for node in walk(candidate.tree) if isinstance(node, Op) and node.op == "==")
    return not candidate.may_be_necessary and any(equations)


def _distinct(candidates: Sequence[Candidate]) -> Iterator[Candidate]:
    """Without those that only add to an earlier one: what defeats its proof tends to stay."""
    for n, candidate in enumerate(candidates):
        if not any(earlier.tree in walk(candidate.tree) for earlier in candidates[:n]):
            yield candidate


def _conditions(attempt: Attempt, fails: bool) -> Iterator[Candidate]:
    """For a claim that is not known to fail, the exact condition is just the goal that is left."""
    if any(map(wanted_shapes, attempt.cases)):
        return
    claim = attempt.question.tree
    failing = [case for case in attempt.cases if not attempt.settle(case, 0)]
    try:
        for case in failing[:2]:
            for tree, exact in Candidates(case).trees(equivalent=fails):
                if not _restates(claim, tree) or solved_condition(case, tree):
                    yield Candidate(tree, exact)
                elif _is_solved(claim):
                    return  # nothing can be said more plainly
    except (TooLarge, ZeroDivisionError):
        pass
    holding = (case.layout.condition for case in attempt.cases if case not in failing)
    if conditions := [condition for condition in holding if condition]:
        yield Candidate(any_of(conditions), True)


def _restates(claim: Node, condition: Node) -> bool:
    """Whether it is in the same names as the claim, about as long, and no nearer to solved."""
    if any(map(is_shape, walk(claim))) or calls(claim) & {"d", "elasticity"}:
        return False
    if names(claim) != names(condition) or (_is_solved(condition) and not _is_solved(claim)):
        return False
    if _is_solved(claim) and _is_solved(condition):
        return _sides(claim) == _sides(condition) or len(names(claim)) > 1
    return len(list(walk(condition))) >= SHORTER * len(list(walk(claim)))


def _sides(comparison: Node) -> set[Node]:
    return set(comparison.args) if isinstance(comparison, Op) else set()


def _is_solved(tree: Node) -> bool:
    """Whether it compares one name with something that lacks it."""
    if not (isinstance(tree, Op) and tree.op in COMPARISONS):
        return False
    pairs: Sequence[tuple[Node, ...]] = (tree.args, tree.args[::-1])
    return any(isinstance(one, Name) and one.id not in names(other) for one, other in pairs)


def sufficiency(question: Question, condition: Node, efforts: int) -> Certificate | None:
    """The proof of the claim under the condition, unless that leaves a single point."""
    try:
        narrowed = question.assuming(as_text(condition))  # It may be too long to be typed.
        if not theory_of(question).reads_alike(narrowed):
            return None
        attempt = Attempt(narrowed)
        found = attempt.decide(efforts, refuting=efforts - 1)
    except ClaimError:
        return None
    if not found or found["verdict"] != "proved" or _is_one_point(attempt):
        return None
    return {"holds_if": as_text(condition), "witness": found["witness"], "cases": found["cases"]}


def _is_one_point(attempt: Attempt) -> bool:
    case, witness = attempt.cases[0], attempt.witness
    if not witness or witness["stages"] or witness["functions"]:
        return False
    values = read_point(case, witness)[0]
    used = [x for x in symbols(case.holds, *case.assumed) if x in values]
    # A root is given only in decimals, so another point must differ from it visibly.
    margin = sp.Rational(1, 10**40) if values.root else 0
    elsewhere = both(*case.hyps, either(*(Rel((x - values[x]) ** 2 - margin, ">") for x in used)))
    return bool(used) and not any(point_where(case, elsewhere, effort) for effort in (0, 1))


def necessity(question: Question, condition: Node) -> list[Certificate] | None:
    try:
        cases = converse_goals(question, as_text(condition))
    except (ClaimError, InvalidCertificate, TooLarge, ZeroDivisionError):
        return None
    proofs = []
    for case, wanted in cases:
        for effort in (0, 1):
            prover = Prover(case, typical(case), effort)
            if (proof := prover.prove_all(wanted, partial(_or_by_denial, prover))) is not None:
                proofs.append(case_record(prover, proof))
                break
        else:
            return None
    return proofs


def _or_by_denial(prover: Prover, goal: Goal) -> Proof | None:
    """A converse is mostly shown where its condition fails, which is worth a try at any effort."""
    return prover.prove(goal) or first(by_denial(prover, goal, 0))
