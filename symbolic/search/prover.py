"""Searches for the steps of a proof. Each step is applied by the checker's own rules."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import sympy as sp

from symbolic.functions import Exp, Expr, Function, Kink, Log, Phi, Phi_inv, Undefined, parts
from symbolic.kernel import shapes, smt
from symbolic.kernel.errors import InvalidCertificate
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules import subgoals
from symbolic.logic import (
    FALSE,
    Either,
    Formula,
    Rel,
    Shape,
    expressions,
    flip,
    guards,
    leaves,
    substituted,
    symbols,
)
from symbolic.polynomials import TooLarge
from symbolic.problem import Problem
from symbolic.search import calculus
from symbolic.search.draws import solutions
from symbolic.search.facts import Fact, cited, identity_step
from symbolic.search.guide import Guide, Samples
from symbolic.search.instances import Instance, instances, step_of
from symbolic.search.signs import Signs
from symbolic.syntax import ClaimError
from symbolic.writing import text_of

Proof = dict[str, Any]
Solver = Callable[[Goal], Proof | None]


@dataclass(frozen=True)
class Effort:
    """Counts, not seconds, bound the search, so that the same claim gets the same proof."""

    depth: int  # of an identity
    divisions: int  # tried for one identity
    splits: int  # nested case splits
    goals: int
    z3_seconds: float


EFFORTS = (Effort(3, 400, 0, 150, 0), Effort(4, 1500, 2, 400, 2), Effort(6, 8000, 3, 3000, 6))


class Prover:
    def __init__(self, problem: Problem, typical: Mapping[Expr, Fraction], effort: int) -> None:
        self.problem, self.effort = problem, EFFORTS[effort]
        self.samples = Samples(typical)
        self.left = self.effort.goals
        self._known: dict[object, Proof | None] = {}

    def prove_all(self, wanted: Sequence[Goal], solve: Solver | None = None) -> list[Proof] | None:
        proofs = []
        for goal in wanted:
            if not (proof := (solve or self.prove)(goal)):
                return None
            proofs.append(proof)
        return proofs

    def apply(self, goal: Goal, step: Proof, solve: Solver) -> Proof | None:
        try:
            proofs = self.prove_all(subgoals(self.problem, goal, step), solve)
        except (InvalidCertificate, ClaimError, TooLarge, ZeroDivisionError):
            return None
        return None if proofs is None else step | {"then": proofs}

    def prove(self, goal: Goal, splits: int | None = None) -> Proof | None:
        splits = self.effort.splits if splits is None else splits
        return self._once(
            (goal, splits), lambda: next(filter(None, self._ways(goal, splits)), None)
        )

    def direct(self, goal: Goal) -> Proof | None:
        """By an identity, with lemmas if need be, or by evaluation when there are no symbols."""
        return self._once(goal, lambda: next(filter(None, self._direct(goal)), None))

    def signs(self, goal: Goal) -> Signs:
        return Signs(goal, lambda: Guide(goal.algebra, self.samples.at(goal)))

    def _once(self, key: object, find: Callable[[], Proof | None]) -> Proof | None:
        if key not in self._known and self.left > 0:
            self.left -= 1
            self._known[key] = None
            try:
                self._known[key] = find()
            except (TooLarge, ZeroDivisionError):
                return None
        return self._known.get(key)

    def _ways(self, goal: Goal, splits: int) -> Iterator[Proof | None]:
        claim = goal.claim

        def again(sub: Goal) -> Proof | None:
            return self.prove(sub, splits)

        if isinstance(claim, Rel):
            yield self._plain(goal, 0)
            if self.samples.refute(goal):
                return
            if kinks := parts(claim.expr, Kink):
                yield self.apply(goal, {"rule": "branch", "on": text_of(kinks[0].switch)}, again)
                return
            yield self.direct(goal)
        elif isinstance(claim, Either):
            for n in reversed(range(len(claim.parts))):
                yield self.apply(goal, {"rule": "either", "take": n}, again)
        elif isinstance(claim, Shape):
            yield from (self.apply(goal, step, again) for step in self._shape_steps(goal, claim))
        if claim != FALSE and not self.samples.at(goal):
            yield self._absurd(goal)
        if step := self._unfolding(goal):
            yield self.apply(goal, step, again)
        if isinstance(claim, Rel) and claim.op == "==":
            yield self.apply(goal, {"rule": "equal"}, again)
        if not splits:
            return
        # z3 decides a polynomial question outright; on any other it comes last.
        algebraic = not any(expr.has(Function) for expr in expressions(claim, *goal.facts))
        if isinstance(claim, Rel) and algebraic:
            yield self._by_z3(goal, claim)
        if isinstance(claim, Rel) and claim.op != "==" and claim != FALSE:
            yield from calculus.ways(self, goal, splits)
            if any(fact.expr.has(Function) for fact in goal.facts):
                # Denying the claim can give a lemma the premise that it lacked.
                yield self.apply(goal, {"rule": "split", "on": text_of(claim)}, self._absurd)
        for on in self._splits(goal):
            step = {"rule": "split", "on": text_of(Rel(on, ">"))}
            yield self.apply(goal, step, lambda sub: self.prove(sub, splits - 1))
        if isinstance(claim, Rel) and not algebraic and splits == self.effort.splits:
            yield self._by_z3(goal, claim)

    def _absurd(self, goal: Goal) -> Proof | None:
        return self.apply(goal, {"rule": "absurd"}, self.direct)

    def _unfolding(self, goal: Goal) -> Proof | None:
        """A step that opens up a hypothesis: its alternatives, a kink, or a symbol's value."""
        if any(isinstance(hyp, Either) for hyp in goal.hyps):
            return {"rule": "cases", "on": 0}
        if kinks := parts(sp.Tuple(*expressions(*goal.facts)), Kink):
            return {"rule": "branch", "on": text_of(kinks[0].switch)}
        for fact in goal.facts if isinstance(goal.claim, Rel) else ():
            for x in symbols(fact) if fact.op == "==" and not fact.expr.has(Undefined) else ():
                if len(found := solutions(fact.expr, x)) == 1:
                    return {"rule": "substitute", "at": {x.name: text_of(found[0])}}
        return None

    def _splits(self, goal: Goal) -> list[Expr]:
        """Things whose sign varies and matters: factors, and arguments about their neutral value."""
        found: list[Expr] = []
        for leaf in leaves(goal.claim):
            if isinstance(leaf, Shape) and isinstance(goal.claim, Either):
                slope = Goal(goal.hyps, shapes.slope(self.problem, leaf))
                found += [on for on in self._varying(slope, every=True) if not on.has(leaf.x)]
        if isinstance(goal.claim, Rel) and goal.claim.op != "==":
            found = self._varying(goal, every=False)
        varying = (on for on in dict.fromkeys(found) if {1, -1} <= self.samples.signs(goal, on))
        return list(varying)[:3]

    def _varying(self, goal: Goal, every: bool) -> list[Expr]:
        claim, algebra = goal.claim, goal.algebra
        assert isinstance(claim, Rel)
        unsigned = self.signs(goal).unsigned(algebra.oriented(claim.expr), False, 1)
        found = [
            algebra.expr(factor) for factor in sorted(unsigned, key=len)[: None if every else -1]
        ]
        for part in parts(claim.expr, Exp | Log | Phi | Phi_inv):
            argument = part.args[0] - int(isinstance(part, Log))
            found.append(part if isinstance(part, Phi_inv) else argument)
        for factor in unsigned:
            for n in algebra.ring.degrees(factor):
                if algebra.atoms[n].kind == "root":
                    found.append(algebra.expr(algebra.ring.coefficients(factor, n)[0]))
        return [*found, *symbols(claim)]

    def _shape_steps(self, goal: Goal, shape: Shape) -> Iterator[Proof]:
        if shape.negated:
            for at in (None, "1", "0", "2", "1/2"):
                yield {"rule": "fails", "at": {shape.x.name: at} if at else {}}
            return
        yield {"rule": "shape", "keep": []}
        moving = self.problem.moving(shape.x)
        fixed = [hyp for hyp in goal.hyps if not shapes.moves(hyp, moving)]
        bounds: list[Formula] = [*shapes.linear_bounds(shape.domain, moving)]
        kept = []
        for hyp in shape.domain if not shapes.along_branch(self.problem, shape) else ():
            if isinstance(hyp, Rel) and hyp.op[0] == ">" and hyp not in (*fixed, *bounds):
                for rel in self._rescaled(goal, hyp, shape.x):
                    interval = shapes.leaves_interval(rel, shape.x, bounds)
                    if self.prove_all(goals([*fixed, *bounds], interval)) is not None:
                        kept.append(text_of(rel))
                        bounds += [*guards(rel.expr), rel]
                        break
        if kept:
            yield {"rule": "shape", "keep": kept}

    def _rescaled(self, goal: Goal, hyp: Rel, x: Expr) -> Iterator[Rel]:
        """The same bound in forms that may be monotone or concave in x when it is not."""
        yield hyp
        core = self.signs(goal).unsigned(goal.algebra.oriented(hyp.expr), False, 0)
        terms = [term for term in sp.Add.make_args(hyp.expr) if term.has(x)]
        scales = [term.as_independent(x, as_Add=False)[1] for term in terms[:3]]
        for form in [*(hyp.expr / scale for scale in scales), *map(goal.algebra.expr, core)]:
            if len(side := self.samples.signs(goal, form) - {0}) == 1:
                yield Rel(side.pop() * form, hyp.op)

    def _direct(self, goal: Goal) -> Iterator[Proof | None]:
        if not isinstance(claim := goal.claim, Rel):
            return
        yield self._plain(goal, 0)
        if self.samples.refute(goal):
            return
        if not symbols(claim) and claim != FALSE:
            yield self.apply(goal, {"rule": "interval", "box": {}}, self.direct)
        yield self._plain(goal, 1)
        smaller = goal
        for fine in (False, True):
            extended, used = self.with_lemmas(goal, fine)
            if (extended != smaller or not fine) and (fact := self._identity(extended)):
                polys = list(cited(fact.term))
                needed = [
                    (instance, rel)
                    for instance, rel in used
                    if extended.algebra.oriented(rel.expr) in polys or _signs_an_atom(rel, claim)
                ]
                for chosen in (needed, used):
                    yield self._citing(goal, [i for i, _ in chosen], self._plain)
            smaller = extended

    def _plain(self, goal: Goal, depth: int | None = None) -> Proof | None:
        fact = self._identity(goal, depth)
        return identity_step(goal.algebra, fact.term) if fact else None

    def _identity(self, goal: Goal, depth: int | None = None) -> Fact | None:
        claim, signs = goal.claim, self.signs(goal)
        assert isinstance(claim, Rel)
        poly = goal.algebra.oriented(claim.expr)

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

    def with_lemmas(self, goal: Goal, fine: bool) -> tuple[Goal, list[tuple[Instance, Rel]]]:
        """The goal with the conclusion of each instance whose premises are easily shown."""
        used: list[tuple[Instance, Rel]] = []
        hyps = goal.hyps
        for law, values in instances(self.problem, goal, fine):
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
        self.samples.share(parent, premise)
        key = ("easy", premise)
        if key not in self._known:
            self._known[key] = {} if self._identity(premise, 2) else None
        return self._known[key] is not None

    def _citing(self, goal: Goal, chosen: list[Instance], finish: Solver) -> Proof | None:
        if not chosen:
            return finish(goal)

        def solve(sub: Goal) -> Proof | None:
            self.samples.share(goal, sub)
            if sub.claim == goal.claim:
                return self._citing(sub, chosen[1:], finish)
            return self._plain(sub, 2) or self.direct(sub)

        return self.apply(goal, step_of(chosen[0]), solve)

    def _by_z3(self, goal: Goal, claim: Rel) -> Proof | None:
        def confirmed(sub: Goal, seconds: float = self.effort.z3_seconds) -> Proof | None:
            impossible = smt.impossible(sub.algebra, [*sub.facts, flip(claim)], seconds)
            return {"rule": "z3", "then": []} if impossible else None

        tried = None
        for fine in (None, False, True):
            extended, used = (goal, []) if fine is None else self.with_lemmas(goal, fine)
            if extended != tried and confirmed(extended):
                for entry in reversed(used):
                    fewer = Goal(tuple(h for h in extended.hyps if h != entry[1]), claim)
                    if confirmed(fewer, 0.1):
                        extended, used = fewer, [other for other in used if other is not entry]
                return self._citing(goal, [instance for instance, _ in used], confirmed)
            tried = extended
        return None


def _signs_an_atom(rel: Rel, claim: Rel) -> bool:
    """Such a fact is used without being cited: it makes a sign evident."""
    atom = rel.expr.as_coeff_Mul()[1]
    return isinstance(atom, Undefined) and bool(claim.expr.has(atom))
