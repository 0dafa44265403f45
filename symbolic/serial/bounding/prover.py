"""Proves a comparison about the optimum by putting a bound in the place of each unknown."""

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import Rel, both, substituted, symbols
from symbolic.functions import Expr, Kink, Undefined, parts
from symbolic.kernel.goals import Goal
from symbolic.search.tactics.protocol import Proof, claim_of, first
from symbolic.search.tactics.prover import Prover
from symbolic.serial import optimum
from symbolic.serial.bounding.arguments import Bound, bounds, standalone, u, v
from symbolic.serial.bounding.follower import Follower
from symbolic.serial.bounding.outlines import Fact, Use
from symbolic.serial.names import serial

MAX_SYSTEMS = 2
MAX_CHAINS = 3  # of those that the samples do not rule out

# Proofs in standard units are the same for every claim.
_STANDARD_PROOFS: dict[Goal, Proof] = {}


@dataclass(frozen=True)
class Link:
    """A bound in one system, and what is left of the claim once it is put in."""

    bound: Bound
    values: Mapping[Expr, Expr]
    left: Expr


class BoundingProver(Prover):
    def prove(self, goal: Goal, splits: int | None = None) -> Proof | None:
        claim = goal.claim
        if isinstance(claim, Rel) and claim.op in (">", ">=") and not claim.expr.has(Kink):
            found = _unknowns(claim.expr)
            if _has_slope_of_optimum(claim.expr):
                return self.plain(goal, 0)
            if 0 < len({part.args for part in found}) <= MAX_SYSTEMS:
                return self.plain(goal, 0) or first(self._by_bounds(goal))
        return super().prove(goal, splits)

    @cached_property
    def _kind(self) -> str:
        return serial(self.problem.question).kind

    def _thorough(self) -> Prover:
        return Prover(self.problem, self.samples.typical, 1)

    def _by_bounds(self, goal: Goal) -> Iterator[Proof | None]:
        """The shortest chains first, and of those the ones that leave nothing to show."""
        expr, sampled = claim_of(goal).expr, self._sampled(goal)
        chains = list(self._chains(sampled, expr))
        chains.sort(
            key=lambda chain: (len(chain), bool(self.samples.signs(sampled, chain[-1].left)))
        )
        for chain in chains[:MAX_CHAINS]:
            yield self._along(goal, chain, self._thorough())

    @staticmethod
    def _sampled(goal: Goal) -> Goal:
        """The goal without the hypotheses on unknowns, which have no values at a sample."""
        known = (h for h in goal.hyps if not (isinstance(h, Rel) and h.expr.has(Undefined)))
        return Goal(tuple(known), goal.claim)

    def _chains(self, goal: Goal, expr: Expr, *rising: Expr) -> Iterator[list[Link]]:
        """The ways to bound `expr` below by something without unknowns that seems nonnegative.

        `rising` are the slopes that must be nonnegative for the earlier bounds to point that way.
        """
        if any(self.samples.refute(goal, Rel(slope, ">=")) for slope in rising):
            return
        if not (found := _unknowns(expr)):
            if not self.samples.refute(goal, Rel(expr, ">=")):
                yield []
            return
        unknown, moved = found[0], sp.Dummy()
        given = dict(
            zip((optimum.omega, optimum.given_batch(self._kind)), unknown.args, strict=True)
        )
        values = given | optimum.unknowns(self._kind, *unknown.args)
        slope = expr.xreplace({unknown: moved}).diff(moved).xreplace({moved: unknown})
        for bound in bounds(self._kind):
            needs = substituted(both(*bound.fact.given), values)
            if values[bound.unknown] == unknown and not self.samples.refute(goal, needs):
                put = {unknown: bound.value.xreplace(values)}
                left, *slopes = (e.xreplace(put) for e in (expr, bound.side * slope, *rising))
                for rest in self._chains(goal, left, *slopes):
                    yield [Link(bound, values, left), *rest]

    def _along(self, goal: Goal, chain: Sequence[Link], prover: Prover) -> Proof | None:
        """What the first bound leaves is shown first, unless it is an identity."""
        if not chain:
            return prover.prove(goal)
        link, claim = chain[0], claim_of(goal)
        op = ">=" if link.bound.fact.show.op == ">" else claim.op
        left = Rel(link.left, op)
        if op == ">=" and prover.plain(Goal(goal.hyps, Rel(link.left, "==")), 0):
            return self._with_bound(goal, link, prover)

        def solve(sub: Goal) -> Proof | None:
            if sub.claim == claim:
                return self._with_bound(sub, link, prover)
            return (
                prover.direct(sub) if claim_of(sub).guard else self._along(sub, chain[1:], prover)
            )

        return prover.apply(goal, {"rule": "cut", "show": text_of(left)}, solve)

    def _with_bound(self, goal: Goal, link: Link, prover: Prover) -> Proof | None:
        """Cite the conditions that the bound needs, and from them derive it in standard units."""
        whole, conditions = standalone(self._kind, link.bound.fact)
        at = {x: link.values[x] for x in (optimum.omega, optimum.given_batch(self._kind))}
        uses = [
            Use(name, at | {y: value.xreplace(link.values) for y, value in rival.items()})
            for name, rival in conditions
        ]
        used = symbols(*whole.given)
        uses.append(Use(whole, {x: value for x, value in link.values.items() if x in used}))
        return _Remembering(prover).using(goal, [*uses, *_powers(claim_of(goal).expr, link)])


class _Remembering(Follower):
    def prove(self, goal: Goal, fact: Fact) -> Proof | None:
        if goal not in _STANDARD_PROOFS:
            afresh = _Remembering(Prover(self.prover.problem, {}, 1))
            if not (proof := Follower.prove(afresh, goal, fact)):
                return None
            _STANDARD_PROOFS[goal] = proof
        return deepcopy(_STANDARD_PROOFS[goal])


def _powers(expr: Expr, link: Link) -> Iterator[Use]:
    """A bound on something nonnegative bounds its powers too."""
    unknown = link.values[link.bound.unknown]
    for power in parts(expr, sp.Pow):
        if power.has(unknown) and power.exp.is_Integer and power.exp > 1:
            ends = (
                power.base,
                power.base.xreplace({unknown: link.bound.value.xreplace(link.values)}),
            )
            rises = Fact(Rel(u**power.exp - v**power.exp, ">="), (Rel(u - v, ">="), Rel(v, ">=")))
            larger, smaller = ends if link.bound.side > 0 else reversed(ends)
            yield Use(rises, {u: larger, v: smaller})


def _has_slope_of_optimum(expr: Expr) -> bool:
    """No law speaks of one, so only an identity in which it cancels can sign the expression."""
    return any(any(p.orders) and p.spelling in optimum.STANDARD for p in parts(expr, Undefined))


def _unknowns(expr: Expr) -> list[Expr]:
    """In the order in which bounds remove them: x, then Q, then c."""
    found = [part for part in parts(expr, Undefined) if not any(part.orders)]
    return [part for name in optimum.STANDARD for part in found if part.spelling == name]
