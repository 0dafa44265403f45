"""Conditions that may repair a claim, drawn from the claim itself. None is proved here."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations
from math import gcd, lcm

import sympy as sp

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.balls import Point
from symbolic.algebra.polynomials import Poly, factors, raised
from symbolic.algebra.statements import Formula, Rel, Shape, both, expressions, leaves, symbols
from symbolic.functions import Function, Kink, Phi_inv, Undefined, parts
from symbolic.kernel import shapes
from symbolic.kernel.goals import Goal, goals
from symbolic.kernel.rules import resolved
from symbolic.kernel.sides import same
from symbolic.language.shapes import order_of
from symbolic.language.tree import Node, Op
from symbolic.models.problem import Problem
from symbolic.search.draws import Space
from symbolic.search.equations import INVERSES, as_two_logarithms
from symbolic.search.guide import drawn, telling
from symbolic.search.refute import typical
from symbolic.search.tactics.prover import Prover
from symbolic.shorten.shortener import Shortener, sides

SAMPLES = 200
MAX_POWER = 4

Condition = tuple[Rel, ...]  # all of them together


class Candidates:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        found = list(leaves(self.problem.holds))
        moved = [leaf for leaf in found if isinstance(leaf, Shape)]
        self.x = moved[0].x if moved else None
        self.curved = any(order_of(shape.kind) == 2 for shape in moved)
        self.guards = [leaf for leaf in found if isinstance(leaf, Rel) and leaf.guard]
        self.targets = [leaf for leaf in found if isinstance(leaf, Rel) and not leaf.guard]
        self.targets += [shapes.slope(self.problem, shape) for shape in moved]
        self.kinks = parts(sp.Tuple(*expressions(self.problem.holds, *self.targets)), Kink)
        self.hyps = (*self.problem.hyps, *self.guards)
        self.prover = Prover(self.problem, typical(self.problem), 0)
        self.shortener = Shortener(self.problem, self.hyps)
        self.good: list[Point] = []
        self.bad: list[Point] = []
        space = Space(
            both(*telling(problem.hyps)), typical(problem), also=problem.symbols, whole=True
        )
        claimed = both(*self.guards, *self.targets)
        for point in drawn(space, SAMPLES, SAMPLES):
            if (truth := point.truth(claimed)) is not None:
                (self.good if truth else self.bad).append(point)

    def trees(self, equivalent: bool = True) -> Iterator[tuple[Node, bool]]:
        """Conditions, by how much of the domain they keep, and whether each may be necessary."""
        seen: set[Node] = set()
        groups: list[Iterable[Condition]] = [self._simple() if equivalent else self._sides()]
        groups.append(self._bounding())
        if equivalent:
            groups.insert(len(groups) if self._restated() else 0, self._equivalent)
        for group in groups:
            for condition in self._ranked(list(dict.fromkeys(map(_tidied, group))))[:4]:
                written = tuple(self._written(rel) for rel in condition)
                tree = written[0] if len(written) == 1 else Op("and", written)
                if tree not in seen:
                    seen.add(tree)
                    formula = both(*condition)
                    whole = all(point.truth(formula) is not False for point in self.good)
                    yield tree, whole and condition not in self._off_corners

    def _restated(self) -> bool:
        """Whether the exact condition only says the claim again, where a range would tell more."""
        found = [rel for condition in self._equivalent for rel in condition]
        tangled = any(f.free_symbols for rel in found for f in parts(rel.expr, Function))
        return self.x is None and len(self.problem.symbols) == 1 and tangled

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
        """A guard is shortened under those before it alone, or it would cancel itself."""
        places = (n for n, guard in enumerate(self.guards) if _base(guard).expr == rel.expr)
        shortener = self.shortener
        if (place := next(places, None)) is not None:
            shortener = Shortener(self.problem, (*self.problem.hyps, *self.guards[:place]))
        offset, rest = rel.expr.as_coeff_Add()
        if offset and (short := shortener.tree(rest)) and not rest.is_Add and offset.q > 1:
            return sides(Op("+", (short, shortener.tree(offset))), rel.op, self.x)
        return shortener.comparison(rel, self.x)

    def _open(self, rels: Sequence[Rel], hyps: Sequence[Formula]) -> list[Rel]:
        """Those that the domain does not already give."""
        return [rel for rel in rels if self.prover.prove_all(goals(hyps, rel)) is None]

    def _unsigned(self, rel: Rel) -> tuple[Algebra, Poly]:
        extended = self.prover.with_lemmas(Goal(self.hyps, rel), 1)[0]
        signs = self.prover.signs(extended)
        return signs.algebra, signs.without_signed_factors(signs.algebra.oriented(rel.expr))

    def _factors(self, rel: Rel) -> list[Rel]:
        """The same comparison for each factor whose sign is open, if there are several."""
        algebra, core = self._unsigned(rel)
        found = [_solved(algebra, factor, rel.op) for factor, _ in factors(core)[1]]
        return found if len(found) > 1 else []

    def _core(self, rel: Rel) -> Condition | None:
        """The comparison without its factors of known sign. Of a square, only zero matters."""
        if rel.expr.has(Kink):
            return None
        algebra, core = self._unsigned(rel)
        found = []
        for factor, count in factors(core)[1] if rel.op != "==" else ():
            if count % 2 == 0:
                core /= raised(factor, count)
                if rel.op != ">=":
                    found.append(_solved(algebra, factor, "!="))
        if not core.is_constant():
            found.append(_solved(algebra, core, rel.op))
        return tuple(found) or None

    @cached_property
    def _equivalent(self) -> list[Condition]:
        needed = [_base(guard) for guard in self._open(self.guards, self.problem.hyps)]
        cores = [self._core(rel) for rel in self._open(self.targets, self.hyps)]
        whole = (needed or cores) and None not in cores
        return [(*needed, *(rel for core in cores for rel in core or ()))] if whole else []

    @cached_property
    def _edges(self) -> list[Rel]:
        """Each side of a corner, a pole or a factor, and of ω = ½."""
        everything = sp.Tuple(*expressions(*self.targets))
        switches = [kink.switch for kink in self.kinks if not kink.switch.has(Kink)]
        edges = [Rel(switch, ">" if self.curved else ">=") for switch in switches]
        if self.x is not None:  # as x ≥ 1 for x² ≥ 1
            alone = (edge for edge in edges if edge.expr.free_symbols == {self.x})
            edges += [core for edge in list(alone) for core in self._core(edge) or ()]
        gaps = [hyp for hyp in self.problem.hyps if isinstance(hyp, Rel) and hyp.op == "!="]
        gaps += self._open(self.guards, self.problem.hyps)
        edges += [Rel(_base(gap).expr, ">") for gap in gaps]
        edges += [Rel(z.args[0] - sp.S.Half, ">=") for z in parts(everything, Phi_inv)]
        edges += [f for rel in self.targets if not self.kinks for f in self._factors(rel)]
        return [Rel(side * edge.expr, edge.op) for edge in edges for side in (1, -1)]

    @cached_property
    def _off_corners(self) -> list[Condition]:
        """Each side of a curved boundary without the corner, where the other slope would count."""
        if self.x is None or self.curved:
            return []
        switches = (kink.switch for kink in self.kinks if not kink.switch.has(Kink))
        curved = dict.fromkeys(s for s in switches if not shapes.is_linear(s, self.x))
        return [(Rel(side * switch, ">"),) for switch in curved for side in (1, -1)]

    def _sides(self) -> Iterator[Condition]:
        return ((rel,) for rel in self._edges)

    def _simple(self) -> Iterator[Condition]:
        """One side of an edge, or the exact condition on a branch; alone, or with another."""
        found = list(self._edges)
        branches = [
            resolved(rel, kink.switch, side)
            for rel in self.targets
            for kink in self.kinks[:2]
            for side in (1, -1)
        ]
        found += [c for rel in branches if isinstance(rel, Rel) for c in self._core(rel) or ()]
        # In one symbol, a curved boundary has a linear form among the edges, corner included.
        yield from (side for side in self._off_corners if len(symbols(*side)) > 1)
        yield from ((rel,) for rel in found)
        yield from self._off_corners
        yield from ((rel, *exact) for exact in self._equivalent for rel in found)
        yield from ((a, b) for a, b in combinations(found[:12], 2) if a.expr != -b.expr)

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


def _tidied(condition: Condition) -> Condition:
    """Each quantity once: u ≥ 0 with u ≠ 0 is u > 0, and that needs no more."""
    kept: list[Rel] = []
    for rel in condition:
        for n, other in enumerate(kept):
            ops, either_sign = {rel.op, other.op}, "!=" in (rel.op, other.op)
            alike = same(rel.expr, other.expr) or (either_sign and same(rel.expr, -other.expr))
            if alike and "==" not in ops:
                signed = rel if other.op == "!=" else other
                kept[n] = signed if len(ops) == 1 else Rel(signed.expr, ">")
                break
        else:
            kept.append(rel)
    return tuple(kept)


def _base(rel: Rel) -> Rel:
    """A power is zero where its base is."""
    return Rel(rel.expr.base, "!=") if rel.op == "!=" and rel.expr.is_Pow else rel


def _solved(algebra: Algebra, poly: Poly, op: str) -> Rel:
    """`poly op 0`, with a lone function or a sum of logarithms undone, or roots raised away."""
    ring = algebra.ring
    degrees, terms = ring.degrees(poly), list(ring.terms(poly))
    atoms = [algebra.atoms[n] for n in degrees]
    if list(degrees.values()) == [1] and atoms[0].kind in INVERSES and atoms[0].scale == 1:
        offset, rate = map(algebra.expr, ring.coefficients(poly, *degrees))
        threshold = INVERSES[atoms[0].kind](-offset / rate)
        return Rel(sp.sign(rate) * (atoms[0].base.args[0] - threshold), op)
    if pair := as_two_logarithms(algebra.expr(poly)):
        return Rel(pair[0] - pair[1], op)
    plain = all(algebra.atoms[n].base.is_Symbol and ring.signs[n] == (1, True) for n in degrees)
    if plain and len(terms) == 2 and terms[0][1] * terms[1][1] < 0:
        scales = ((algebra.atoms[n].scale, e) for powers, _ in terms for n, e in powers)
        power = lcm(*(scale // gcd(scale, e) for scale, e in scales))
        if power <= MAX_POWER:
            poly = sum(
                ring.monomial(p) ** power * ring.constant(c * abs(c) ** (power - 1))
                for p, c in terms
            )
    return Rel(algebra.expr(poly), op)
