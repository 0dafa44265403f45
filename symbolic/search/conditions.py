"""Conditions that may repair a claim, drawn from the claim itself. None is proved here."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations

import sympy as sp

from symbolic.balls import Point
from symbolic.display.shorten import Shortener, sides
from symbolic.functions import Exp, Function, Kink, Log, Phi, Phi_inv, Undefined, parts
from symbolic.kernel import shapes
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules import resolved
from symbolic.logic import SLOPES, Formula, Rel, Shape, both, expressions, leaves, symbols
from symbolic.problem import Problem
from symbolic.search.draws import Space
from symbolic.search.prover import Prover
from symbolic.search.refute import typical
from symbolic.syntax import Node, Op

SAMPLES = 200
_INVERSES = {Phi_inv: Phi, Phi: Phi_inv, Log: Exp, Exp: Log}

Condition = tuple[Rel, ...]  # all of them together


class Candidates:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        found = list(leaves(self.problem.holds))
        moved = [leaf for leaf in found if isinstance(leaf, Shape)]
        self.x = moved[0].x if moved else None
        self.curved = any(SLOPES[shape.kind][0] == 2 for shape in moved)
        self.guards = [leaf for leaf in found if isinstance(leaf, Rel) and leaf.guard]
        self.targets = [leaf for leaf in found if isinstance(leaf, Rel) and not leaf.guard]
        self.targets += [shapes.slope(self.problem, shape) for shape in moved]
        self.kinks = parts(sp.Tuple(*expressions(self.problem.holds, *self.targets)), Kink)
        self.hyps = (*self.problem.hyps, *self.guards)
        self.prover = Prover(self.problem, typical(self.problem), 0)
        self.shortener = Shortener(self.problem, self.hyps)
        self.good: list[Point] = []
        self.bad: list[Point] = []
        space = Space(both(*problem.hyps), typical(problem), also=problem.symbols)
        claimed = both(*self.guards, *self.targets)
        for values, plan in space.draws(SAMPLES):
            point = space.point(values, plan)
            truth = point.truth(claimed) if point.truth(space.rest) else None
            if truth is not None:
                (self.good if truth else self.bad).append(point)

    def trees(self) -> Iterator[tuple[Node, bool]]:
        """Conditions, by how much of the domain they keep, and whether each may be necessary."""
        seen: set[Node] = set()
        for group in (self._equivalent, self._simple(), self._bounding()):
            for condition in self._ranked(list(group))[:4]:
                written = tuple(self._written(rel) for rel in condition)
                tree = written[0] if len(written) == 1 else Op("and", written)
                if tree not in seen:
                    seen.add(tree)
                    formula = both(*condition)
                    yield tree, all(point.truth(formula) is not False for point in self.good)

    def _ranked(self, conditions: list[Condition]) -> list[Condition]:
        if not self.good and not self.bad:
            return conditions  # undefined functions, which have no samples
        kept = {}
        for condition in conditions:
            formula = both(*condition)
            if not any(point.truth(formula) for point in self.bad):
                kept[condition] = sum(bool(point.truth(formula)) for point in self.good)
        return sorted(
            (c for c in kept if kept[c] or not self.good), key=lambda c: (-kept[c], len(c))
        )

    def _written(self, rel: Rel) -> Node:
        offset, rest = rel.expr.as_coeff_Add()
        if offset and (short := self.shortener.tree(rest)) and not rest.is_Add and offset.q > 1:
            return sides(Op("+", (short, self.shortener.tree(offset))), rel.op, self.x)
        return self.shortener.comparison(rel, self.x)

    def _open(self, rels: Sequence[Rel], hyps: Sequence[Formula]) -> list[Rel]:
        """Those that the domain does not already give."""
        return [rel for rel in rels if self.prover.prove_all(goals(hyps, rel)) is None]

    def _core(self, rel: Rel) -> Rel | None:
        """The comparison without its factors of known sign, and with a lone function inverted."""
        if rel.op == "==" or rel.expr.has(Kink):
            return None
        goal = Goal(self.hyps, rel)
        extended = self.prover.with_lemmas(goal, 1)[0]
        algebra, signs = extended.algebra, self.prover.signs(extended)
        poly = algebra.oriented(rel.expr)
        core = signs.without_signed_factors(poly)
        if core.is_constant():
            return None
        if len(degrees := algebra.ring.degrees(core)) == 1:
            ((n, degree),) = degrees.items()
            atom = algebra.atoms[n]
            if degree == 1 and atom.kind in _INVERSES and atom.scale == 1:
                offset, rate = map(algebra.expr, algebra.ring.coefficients(core, n))
                threshold = _INVERSES[atom.kind](-offset / rate)
                return Rel(sp.sign(rate) * (atom.base.args[0] - threshold), rel.op)
        return Rel(algebra.expr(core), rel.op)

    @cached_property
    def _equivalent(self) -> list[Condition]:
        needed = self._open(self.guards, self.problem.hyps)
        cores = [self._core(rel) for rel in self._open(self.targets, self.hyps)]
        whole = (needed or cores) and None not in cores
        return [(*needed, *filter(None, cores))] if whole else []

    def _simple(self) -> Iterator[Condition]:
        """One side of a corner or a pole, ω ≥ ½, a threshold; alone, or with the exact one."""
        everything = sp.Tuple(*expressions(*self.targets))
        switches = [kink.switch for kink in self.kinks if not kink.switch.has(Kink)]
        edges = [Rel(switch, ">" if self.curved else ">=") for switch in switches]
        edges += [Rel(guard.expr, ">") for guard in self._open(self.guards, self.problem.hyps)]
        edges += [Rel(z.args[0] - sp.S.Half, ">=") for z in parts(everything, Phi_inv)]
        found = [Rel(side * edge.expr, edge.op) for edge in edges for side in (1, -1)]
        branches = [
            resolved(rel, kink.switch, side)
            for rel in self.targets
            for kink in self.kinks[:2]
            for side in (1, -1)
        ]
        found += filter(None, (self._core(rel) for rel in branches if isinstance(rel, Rel)))
        yield from ((rel,) for rel in found)
        yield from ((rel, *exact) for exact in self._equivalent for rel in found)
        yield from combinations(found[:12], 2)

    def _bounding(self) -> Iterator[Condition]:
        for rel in self.targets if self.x is not None else ():
            if rel.op == ">=" and (weaker := self._monotone_bound(rel)):
                yield (weaker,)
                quantiles = parts(rel.expr, Phi_inv)
                yield (*(Rel(z.args[0] - sp.S.Half, ">=") for z in quantiles), weaker)
        variables = symbols(*self.targets)[:8]
        for x in [self.x] if self.x is not None else variables:
            thresholds = [lead * sp.Integer(10) ** n for n in range(-3, 7) for lead in (1, 2, 5)]
            for bound in (*(y for y in variables if y != x), 0, *thresholds):
                yield from ((Rel(side * (x - bound), ">"),) for side in (1, -1))

    def _monotone_bound(self, rel: Rel) -> Rel | None:
        """A lower bound on the slope that rises in x: each other term is put at its worst.

        Where the slope itself has the right sign need not be an interval; where this has, is one.
        """
        goal, x, bound = Goal(self.hyps, rel), self.x, sp.S.Zero
        if rel.expr.has(Kink, Undefined) or any(f.has(x) for f in parts(rel.expr, Function)):
            return None
        for group in self.shortener.groups(rel.expr):
            if -1 in self.prover.samples.signs(goal, group.diff(x)):
                if 1 in self.prover.samples.signs(goal, group):
                    continue  # nonnegative, at least where ω ≥ ½
                fixed, moving = group.as_independent(x, as_Add=False)
                positive = {s: sp.Dummy(positive=True) for s in moving.free_symbols}
                limit = sp.limit(moving.xreplace(positive), positive[x], sp.oo)
                if not limit.is_finite:
                    return None
                group = fixed * limit.xreplace({dummy: s for s, dummy in positive.items()})
            bound += group
        return Rel(bound, ">=") if bound.free_symbols else None
