"""Searches for the steps of a proof: cases, corners, shapes, and then calculus."""

from collections.abc import Iterator, Sequence
from itertools import combinations

import sympy as sp

from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.statements import (
    FALSE,
    Either,
    Formula,
    Rel,
    Shape,
    expressions,
    guards,
    leaves,
    symbols,
)
from symbolic.functions import Exp, Expr, Function, Kink, Log, Phi, Phi_inv, Undefined, parts
from symbolic.kernel import shapes
from symbolic.kernel.goals import Goal, goals
from symbolic.search.equations import solutions
from symbolic.search.tactics import calculus
from symbolic.search.tactics.direct import Direct, Proof, Solver, each


class Prover(Direct):
    def prove_all(self, wanted: Sequence[Goal], solve: Solver | None = None) -> list[Proof] | None:
        return each(wanted, solve or self.prove)

    def prove(self, goal: Goal, splits: int | None = None) -> Proof | None:
        left = self.effort.splits if splits is None else splits
        return self._once((goal, left), lambda: next(filter(None, self._ways(goal, left)), None))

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
            for n in range(len(claim.parts))[:: 1 if isinstance(claim.parts[0], Shape) else -1]:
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
            yield calculus.by_calculus(self, goal, splits)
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
        """What varies in sign and matters: factors, and arguments about their neutral value."""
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
        reads = dict.fromkeys(p.args[0] for p in parts(claim.expr, Undefined) if len(p.args) == 1)
        found += [u - v for u, v in combinations(reads, 2)]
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
        for hyp in (hyp for hyp in shape.domain if not shapes.moves(hyp, moving[1:])):
            if isinstance(hyp, Rel) and hyp.op[0] == ">" and hyp not in (*fixed, *bounds):
                for rel in self._rescaled(goal, hyp, shape.x):
                    interval = shapes.leaves_interval(rel, shape.x, bounds)
                    wanted = goals([*fixed, *bounds], interval)
                    if (
                        self._may_be_regular(wanted, rel, shape.x)
                        and self.prove_all(wanted) is not None
                    ):
                        kept.append(text_of(rel))
                        bounds += [*guards(rel.expr), rel]
                        break
        if kept:
            yield {"rule": "shape", "keep": kept}

    def _may_be_regular(self, wanted: list[Goal], rel: Rel, x: Expr) -> bool:
        """Whether the samples leave it open that a bound is monotone or concave in x."""
        slope = rel.expr.diff(x)
        return not any(
            {1, -1} <= self.samples.signs(goal, slope)
            and 1 in self.samples.signs(goal, slope.diff(x))
            for goal in wanted
        )

    def _rescaled(self, goal: Goal, hyp: Rel, x: Expr) -> Iterator[Rel]:
        """The same bound in forms that may be monotone or concave in x when it is not."""
        yield hyp
        core = self.signs(goal).unsigned(goal.algebra.oriented(hyp.expr), False, 0)
        terms = [term for term in sp.Add.make_args(hyp.expr) if term.has(x)]
        scales = [term.as_independent(x, as_Add=False)[1] for term in terms[:3]]
        for form in [*(hyp.expr / scale for scale in scales), *map(goal.algebra.expr, core)]:
            if len(side := self.samples.signs(goal, form) - {0}) == 1:
                yield Rel(side.pop() * form, hyp.op)
