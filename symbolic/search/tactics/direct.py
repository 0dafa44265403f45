"""Closes a goal without cases or calculus: by an identity, with lemmas if need be."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache

from symbolic.algebra.polynomials import TooLarge
from symbolic.algebra.statements import FALSE, Rel, substituted, symbols
from symbolic.functions import Expr, Function, Undefined, parts
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules import subgoals
from symbolic.language.errors import ClaimError
from symbolic.models.problem import Problem
from symbolic.search.effort import BRIEF, EFFORTS, GOAL, PREMISE, Meter
from symbolic.search.guide import Guide, Samples, telling
from symbolic.search.tactics.facts import Fact, cited, identity_step
from symbolic.search.tactics.identities import Signs
from symbolic.search.tactics.lemmas import LEVELS, Instance, instances, step_of
from symbolic.search.tactics.protocol import Proof, Solver, claim_of, is_inequality
from symbolic.search.tactics.slack import too_slack

__all__ = ["EFFORTS", "Direct", "each"]

# Rules that may leave a false goal, which is cheaper to notice before the others are proved.
_GUESSES = ("anchor", "limit", "crossing")


def each(wanted: Sequence[Goal], solve: Solver) -> list[Proof] | None:
    proofs = []
    for goal in wanted:
        if not (proof := solve(goal)):
            return None
        proofs.append(proof)
    return proofs


class Direct:
    def __init__(self, problem: Problem, typical: Mapping[Expr, Fraction], effort: int) -> None:
        self.problem, self.effort = problem, EFFORTS[effort]
        self.meter = Meter(self.effort.work)
        self.samples = Samples(typical, self.meter)
        self._known: dict[object, Proof | None] = {}
        self._in_vain: set[object] = set()
        self._goals: dict[Goal, Goal] = {}
        self._signs: dict[Goal, Signs] = {}

    def apply(self, goal: Goal, step: Proof, solve: Solver) -> Proof | None:
        """The step with the proofs of what it leaves, which the checker's own rule works out."""
        if self.meter.left <= 0:
            return None
        try:
            left = subgoals(self.problem, goal, step)
            if step["rule"] in _GUESSES and any(map(self.samples.refute, reversed(left))):
                return None
            # Of a shape's goals the last, the sign of the derivative, is the likeliest to fail.
            order = list(reversed(left)) if step["rule"] == "shape" else left
            proofs = each(order, solve)
        except (InvalidCertificate, ClaimError, TooLarge, ZeroDivisionError):
            return None
        if proofs is None:
            return None
        return step | {"then": proofs if order is left else list(reversed(proofs))}

    def direct(self, goal: Goal) -> Proof | None:
        return self._once(goal, lambda: next(filter(None, self._direct(goal)), None))

    def briefly(self, find: Callable[[], Proof | None]) -> Proof | None:
        kept = max(0.0, self.meter.left - BRIEF)
        self.meter.left -= kept
        try:
            return find()
        finally:
            self.meter.left += kept

    def signs(self, goal: Goal) -> Signs:
        if goal not in self._signs:
            goal = self._goals.setdefault(goal, goal)
            self._signs[goal] = Signs(goal, lambda: self._guide(goal), self.meter)
        return self._signs[goal]

    def _guide(self, goal: Goal) -> Guide:
        return Guide(goal.algebra, self.samples.at(goal))

    def _once(self, key: object, find: Callable[[], Proof | None]) -> Proof | None:
        if key not in self._known and self.meter.left > 0:
            self.meter.left -= GOAL
            self._known[key] = None
            try:
                self._known[key] = find()
            except (TooLarge, ZeroDivisionError):
                return None
            if self._known[key] is None and self.meter.left <= 0:
                del self._known[key]  # it was cut short, and may be tried again
        return self._known.get(key)

    def _direct(self, goal: Goal) -> Iterator[Proof | None]:
        if not isinstance(claim := goal.claim, Rel):
            return
        yield self.plain(goal, 0)
        if self.samples.refute(goal):
            return
        if not symbols(claim) and claim != FALSE:
            yield self.apply(goal, {"rule": "interval", "box": {}}, self.direct)
        if claim.expr.is_Rational and is_inequality(goal) and claim != FALSE:
            return  # no lemma helps to sign a number
        yield self.plain(goal, 1)
        essence = (claim, frozenset(telling(goal.hyps)))
        if essence in self._in_vain or self.samples.refute_at_length(goal):
            return
        smaller = None
        for level in range(LEVELS):
            if self.meter.left <= 0:
                return
            extended, used = self.with_lemmas(goal, level)
            if extended != smaller and (fact := self._identity(extended)):
                polys = list(cited(fact.term))
                needed = [
                    (instance, rel)
                    for instance, rel in used
                    if self._goals[extended].algebra.oriented(rel.expr) in polys
                    or _signs_an_atom(rel, claim)
                ]
                for chosen in (needed, used):
                    yield self.citing(goal, [i for i, _ in chosen], self.plain)
            smaller = extended
        if self.meter.left > 0:
            self._in_vain.add(essence)

    def plain(self, goal: Goal, depth: int | None = None) -> Proof | None:
        try:
            fact = self._identity(goal, depth)
            return identity_step(self._goals[goal].algebra, fact.term) if fact else None
        except TooLarge:
            return None

    def _identity(self, goal: Goal, depth: int | None = None) -> Fact | None:
        claim, goal = claim_of(goal), self._goals.setdefault(goal, goal)  # with its algebra built
        poly = goal.algebra.oriented(claim.expr)
        if is_inequality(goal):
            sign = goal.algebra.ring.evident(poly)
            if sign and sign.value > 0 and (sign.strict or claim.op == ">="):
                return Fact(poly, sign.strict, ("poly", poly))
            if depth != 0 and too_slack(goal.algebra, goal.facts, poly, self.samples.at(goal)):
                return None
        signs = self.signs(goal)

        def find(depth: int) -> Fact | None:
            if claim.op == "==":
                return signs.zero(poly, depth)
            if claim.op == "!=":
                return signs.nonzero(poly, depth)
            if poly.is_constant() and not signs.show(poly, claim.op == ">", 0):
                return signs.contradiction(min(depth, 3)) if claim == FALSE else None
            return signs.show(poly, claim.op == ">", depth)

        return signs.search(
            find, self.effort.depth if depth is None else depth, self.effort.divisions
        )

    def with_lemmas(self, goal: Goal, level: int) -> tuple[Goal, list[tuple[Instance, Rel]]]:
        """The goal with the conclusion of each instance whose premises are easily shown."""
        used: list[tuple[Instance, Rel]] = []
        hyps = goal.hyps
        for law, values in instances(self.problem, goal, level):
            at = dict(zip(law.variables, values, strict=True))
            rel = substituted(law.conclusion, at)
            assert isinstance(rel, Rel)
            if rel in hyps or Rel(rel.expr, ">") in hyps or rel.expr.is_Rational:
                continue
            premises = [substituted(premise, at) for premise in law.premises]
            if not any(self.samples.refute(goal, premise) for premise in premises):
                wanted = [sub for premise in premises for sub in goals(hyps, premise)]
                if all(self._easy(sub, goal) for sub in wanted):
                    used.append(((law, values), rel))
                    hyps = (*hyps, rel)
        extended = Goal(hyps, goal.claim)
        self.samples.share(goal, extended)
        return extended, used

    def _easy(self, premise: Goal, parent: Goal) -> bool:
        assert isinstance(premise.claim, Rel)
        # Of the lemmas so far, only those about the premise's own functions are likely to help.
        own = _functions(premise.claim.expr)
        added = [h for h in premise.facts if h not in parent.hyps and _functions(h.expr) <= own]
        premise = Goal((*parent.hyps, *added), premise.claim)
        self.samples.share(parent, premise)
        key = ("easy", premise)
        if key not in self._known:
            self.meter.left -= PREMISE
            self._known[key] = {} if self._identity(premise, 2) else None
        return self._known[key] is not None

    def citing(self, goal: Goal, chosen: list[Instance], finish: Solver) -> Proof | None:
        if not chosen:
            return finish(goal)

        def solve(sub: Goal) -> Proof | None:
            self.samples.share(goal, sub)
            if sub.claim == goal.claim:
                return self.citing(sub, chosen[1:], finish)
            return self.plain(sub, 2) or self.direct(sub)

        return self.apply(goal, step_of(chosen[0]), solve)


@lru_cache(maxsize=4096)
def _functions(expr: Expr) -> frozenset[Expr]:
    return frozenset(parts(expr, Function))


def _signs_an_atom(rel: Rel, claim: Rel) -> bool:
    """Such a fact is used without being cited: it makes a sign evident."""
    atom = rel.expr.as_coeff_Mul()[1]
    return isinstance(atom, Undefined) and bool(claim.expr.has(atom))
