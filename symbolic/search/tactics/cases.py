"""Tactics that follow the form of a goal: its corners, its alternatives, and case splits."""

from functools import partial
from itertools import combinations

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import FALSE, Either, Rel, Shape, expressions, leaves, symbols
from symbolic.functions import PIECEWISE, Expr, Function, Kink, Phi_inv, Undefined, parts
from symbolic.kernel import shapes
from symbolic.kernel.goals import Goal
from symbolic.search.equations import solutions
from symbolic.search.tactics.protocol import Attempts, GiveUp, Proof, Searcher, claim_of

MAX_SPLITS = 3


def at_a_glance(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """The sign is evident, or else a sample may show that the goal is false."""
    if isinstance(goal.claim, Rel):
        yield prover.plain(goal, 0)
        if prover.samples.refute(goal):
            raise GiveUp


def at_a_corner(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    if isinstance(goal.claim, Rel) and (step := branching(goal.claim.expr)):
        if goal.claim.expr.has(*PIECEWISE):  # its pieces often belong to cases that cannot occur
            yield from by_absurdity(prover, goal, splits)
        yield prover.apply(goal, step, partial(prover.prove, splits=splits))
        raise GiveUp


def branching(expr: Expr) -> Proof | None:
    """The innermost kink comes first, but a `where` before its branches, which may be undefined."""
    if pieces := parts(expr, PIECEWISE):
        return branching(pieces[-1].switch) or {"rule": "branch", "on": text_of(pieces[-1].switch)}
    kinks = parts(expr, Kink)
    return {"rule": "branch", "on": text_of(kinks[0].switch)} if kinks else None


def directly(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """With no sample to prune it, the search is long, and the case is likely not to occur."""
    if isinstance(goal.claim, Rel):
        if _seems_empty(prover, goal):
            yield prover.briefly(partial(_absurd, prover, goal))
        yield prover.direct(goal)


def _seems_empty(prover: Searcher, goal: Goal) -> bool:
    """Equations and undefined functions leave no samples even where there are points."""
    unsampled = any(fact.op == "==" or fact.expr.has(Undefined) for fact in goal.facts)
    return goal.claim != FALSE and not unsampled and not prover.samples.at(goal)


def one_alternative(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """A conclusion is usually written last, after the conditions under which it is not needed."""
    if isinstance(goal.claim, Either):
        places = list(range(len(goal.claim.parts)))
        if not isinstance(goal.claim.parts[0], Shape):
            places.reverse()
        for n in places:
            step = {"rule": "either", "take": n}
            yield prover.apply(goal, step, partial(prover.prove, splits=splits))


def by_absurdity(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    if goal.claim != FALSE and not prover.samples.at(goal):
        yield _absurd(prover, goal)


def _absurd(prover: Searcher, goal: Goal) -> Proof | None:
    return prover.apply(goal, {"rule": "absurd"}, prover.direct)


def by_unfolding(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """Open up a hypothesis: its alternatives, a kink, or a symbol's value."""
    if any(isinstance(hyp, Either) for hyp in goal.hyps):
        step: Proof | None = {"rule": "cases", "on": 0}
    else:
        step = branching(sp.Tuple(*expressions(*goal.facts))) or _substitution(goal)
    if step:
        yield prover.apply(goal, step, partial(prover.prove, splits=splits))


def _substitution(goal: Goal) -> Proof | None:
    if not isinstance(goal.claim, Rel):
        return None
    for fact in goal.facts:
        if fact.op == "==" and not fact.expr.has(Undefined):
            # The symbol that fewest facts speak of goes, so that simple bounds stay simple.
            for x in sorted(symbols(fact), key=lambda x: sum(f.expr.has(x) for f in goal.facts)):
                if len(found := solutions(fact.expr, x)) == 1:
                    return {"rule": "substitute", "at": {x.name: text_of(found[0])}}
    return None


def both_directions(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    if isinstance(goal.claim, Rel) and goal.claim.op == "==":
        yield prover.apply(goal, {"rule": "equal"}, partial(prover.prove, splits=splits))


def by_denial(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """Denying the claim can give a lemma the premise that it lacked."""
    claim = goal.claim
    inequality = isinstance(claim, Rel) and claim.op != "==" and claim != FALSE
    if inequality and any(fact.expr.has(Function) for fact in goal.facts):
        step = {"rule": "split", "on": text_of(claim)}
        yield prover.apply(goal, step, partial(_absurd, prover))


def by_splitting(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """Split on what varies in sign and matters: factors, and arguments about a neutral value."""
    found: list[Expr] = []
    if isinstance(goal.claim, Either):
        for leaf in leaves(goal.claim):
            if isinstance(leaf, Shape):
                slope = Goal(goal.hyps, shapes.slope(prover.problem, leaf))
                found += [on for on in _varying(prover, slope, every=True) if not on.has(leaf.x)]
    if isinstance(goal.claim, Rel) and goal.claim.op != "==":
        found = _varying(prover, goal, every=False)
    varying = [on for on in dict.fromkeys(found) if {1, -1} <= prover.samples.signs(goal, on)]
    for on in varying[:MAX_SPLITS]:
        step = {"rule": "split", "on": text_of(Rel(on, ">"))}
        yield prover.apply(goal, step, partial(prover.prove, splits=splits - 1))


def _varying(prover: Searcher, goal: Goal, every: bool) -> list[Expr]:
    """Unless `every` factor is wanted, the longest is left out: its sign follows from the rest."""
    claim, algebra = claim_of(goal), goal.algebra
    unsigned = prover.signs(goal).unsigned(algebra.oriented(claim.expr), False, 1)
    by_length = sorted(unsigned, key=len)
    found = [algebra.expr(factor) for factor in (by_length if every else by_length[:-1])]
    for part in parts(claim.expr, Function):
        if isinstance(part, Phi_inv):
            found.append(part)
        else:
            found += [part.args[0] - neutral for neutral, _ in part.exact]
    reads = dict.fromkeys(p.args[0] for p in parts(claim.expr, Undefined) if len(p.args) == 1)
    found += [u - v for u, v in combinations(reads, 2)]
    for factor in unsigned:
        for n in algebra.ring.degrees(factor):
            if algebra.atoms[n].kind == "root":
                found.append(algebra.expr(algebra.ring.coefficients(factor, n)[0]))
    return [*found, *symbols(claim)]
