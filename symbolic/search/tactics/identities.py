"""Signs a polynomial by writing it as a combination, with signed coefficients, of known facts.

Factoring comes first. A factor that is left is divided by a fact, squared free of a root, completed
to a square, or spread between two bounds, and the pieces are signed in the same way.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from itertools import product

from symbolic.algebra.polynomials import Poly, TooLarge, factors, is_constant, raised, times
from symbolic.kernel.goals import Goal
from symbolic.search.effort import Meter
from symbolic.search.guide import Guide
from symbolic.search.tactics.facts import (
    Fact,
    added,
    divided,
    multiplied,
    pseudo_divide,
    square,
    vanishing,
)

MAX_TERMS = 1_500
TERMS_A_UNIT = 25
# A chain of several bounds is often the first thing met at full depth, and yet far down the list
# of all shorter identities. So that depth gets a little work early, and what it finds is a reserve.
DIVE_BEFORE, DIVE_DEPTH, DIVE_WORK = 2, 5, 100
WORK_FOR_SHORTER = 60


class _Spent(Exception):
    """The budget of attempts is used up."""


class Signs:
    def __init__(self, goal: Goal, guide: Callable[[], Guide], meter: Meter) -> None:
        self.goal, self.algebra, self.ring = goal, goal.algebra, goal.algebra.ring
        self._guide, self.meter, self.budget = guide, meter, 0.0
        self._shown: dict[str, Fact] = {}
        self._failed: dict[tuple[str, bool], int] = {}
        self.facts: list[Fact] = []
        self.equations: list[Fact] = []
        self._gather()

    @cached_property
    def guide(self) -> Guide:
        return self._guide()

    def search(self, find: Callable[[int], Fact | None], depth: int, budget: int) -> Fact | None:
        """Deepen step by step, so that the shortest identity is found first."""
        self.budget, reserve = budget, None
        with suppress(_Spent, TooLarge):
            for level in range(depth + 1):
                if level == DIVE_BEFORE < depth and (reserve := self._dive(find)):
                    self.budget = WORK_FOR_SHORTER
                if found := find(level):
                    return found
        return reserve

    def _dive(self, find: Callable[[int], Fact | None]) -> Fact | None:
        """One brief search at full depth, which leaves no trace in what is remembered."""
        kept = self._shown, self._failed, self.budget
        self._shown, self._failed, self.budget = dict(self._shown), dict(self._failed), DIVE_WORK
        try:
            return find(DIVE_DEPTH)
        except (_Spent, TooLarge):
            return None
        finally:
            self._shown, self._failed, self.budget = kept

    def show(self, poly: Poly, strict: bool, depth: int) -> Fact | None:
        """poly ≥ 0, or poly > 0."""
        poly = self.ring.reduce(poly)
        if (sign := self.ring.evident(poly)) and sign.value > 0 and sign.strict >= strict:
            return Fact(poly, sign.strict, ("poly", poly))
        if is_constant(poly) or len(poly) > MAX_TERMS:
            return None
        key = str(poly)
        if (known := self._shown.get(key)) and known.strict >= strict:
            return known
        if self._failed.get((key, strict), -1) >= depth:
            return None
        self._failed[key, strict] = depth
        if depth and not self.guide.allows(poly):
            self._failed[key, strict] = 1000
            return None
        found = self._by_factors(poly, strict, depth)
        if found:
            self._shown[key] = found = found._replace(poly=poly)
        return found

    def signed(self, poly: Poly, strict: bool, depth: int) -> tuple[int, Fact] | None:
        for sign in (1, -1):
            if found := self.show(sign * poly, strict, depth):
                return sign, found
        return None

    def nonzero(self, poly: Poly, depth: int) -> Fact | None:
        """poly² > 0."""
        if found := self.signed(poly, True, depth):
            return multiplied(found[1], found[1])
        constant, parts = factors(poly)
        if len(parts) == 1 and parts[0][1] == 1:
            return self._multiple_of_fact(self.ring.reduce(raised(poly, 2)), True)
        squares = [self.nonzero(factor, depth) for factor, count in parts for _ in range(count)]
        if not squares or None in squares:
            return None
        return multiplied(self._constant(constant**2), *filter(None, squares))

    def zero(self, poly: Poly, depth: int) -> Fact | None:
        """poly = 0, by the equations."""
        if poly.is_zero():
            return Fact(poly, False, ("poly", poly))
        for equation in self.equations if depth else ():
            for multiplier, quotient, rest in self._divisions(poly, equation):
                if found := self.zero(rest, depth - 1):
                    return divided(poly, added(vanishing(equation, quotient), found), multiplier)
        return None

    def contradiction(self, depth: int) -> Fact | None:
        """0 > 0."""
        sides = [vanishing(e, self.ring.one * sign) for e in self.equations for sign in (1, -1)]
        for fact in (*reversed(self.facts), *sides):
            if found := self.show(-fact.poly, not fact.strict, depth):
                return added(fact, found)
        return None

    def unsigned(self, poly: Poly, strict: bool, depth: int) -> list[Poly]:
        """The factors whose sign is not found."""
        found = [factor for factor, count in factors(poly)[1] if strict or count % 2]
        return [factor for factor in found if not self._sign(factor, strict, depth)]

    def without_signed_factors(self, poly: Poly) -> Poly:
        """A polynomial with the same sign."""
        for factor, count in factors(poly)[1]:
            if sign := self._sign(factor, True, 2):
                poly /= raised(sign * factor, count)
        return poly

    def _sign(self, poly: Poly, strict: bool, depth: int) -> int:
        shown = (
            s for s in (1, -1) if self.search(partial(self.show, s * poly, strict), depth, 200)
        )
        return next(shown, 0)

    def _constant(self, value: object) -> Fact:
        poly = self.ring.one * value
        return Fact(poly, True, ("poly", poly))

    def _gather(self) -> None:
        """The hypotheses, less their factors of known sign, and what the equations make of them."""
        for n, sign in enumerate(self.ring.signs):
            if sign:
                poly = self.ring.generator(n) * sign.value
                self.facts.append(Fact(poly, sign.strict, ("poly", poly)))
        self.budget = math.inf
        for rel in self.goal.facts:
            poly = self.algebra.oriented(rel.expr)
            if rel.op == "==":
                self._learn(Fact(poly, False, ("zero", poly, self.ring.one)), self.equations)
            elif rel.op == "!=":
                self._learn(Fact(raised(poly, 2), True, ("nonzero", poly)), self.facts)
            else:
                self._learn(Fact(poly, rel.op == ">", ("given", poly)), self.facts)
        for equation in self.equations:
            for fact in list(self.facts) if len(self.facts) < 60 else ():
                for multiplier, quotient, rest in self._divisions(fact.poly, equation):
                    if len(rest) <= max(len(fact.poly), len(equation.poly) - 1):
                        combined = added(
                            multiplied(multiplier, fact), vanishing(equation, -quotient)
                        )
                        self._learn(combined._replace(poly=rest), self.facts)
        self._failed.clear()

    def _learn(self, fact: Fact, into: list[Fact]) -> None:
        core, divisors = fact.poly, []
        found = factors(fact.poly)[1] if fact.poly.total_degree() > 1 else []
        for factor, count in found if len(found) > 1 else ():
            if known := self.signed(factor, True, 0):
                core /= raised(known[1].poly, count)
                divisors += [known[1]] * count
        fact = divided(core, fact, multiplied(*divisors)) if divisors else fact
        sign = self.ring.evident(core)
        useless = into is self.facts and sign and sign.value > 0 and sign.strict >= fact.strict
        if not useless and not any(f.poly == core and f.strict >= fact.strict for f in into):
            into.append(fact)
            self._failed.clear()

    def _by_factors(self, poly: Poly, strict: bool, depth: int) -> Fact | None:
        if found := self._multiple_of_fact(poly, strict):
            return found
        constant, parts = factors(poly)
        if len(parts) == 1 and parts[0][1] == 1:
            return self._whole(poly, strict, depth)
        known, rest, left = [], self.ring.one * constant, 0
        for factor, count in sorted(parts, key=lambda part: len(part[0])):
            even = self.nonzero(factor, depth) if strict and count > 1 else square(factor)
            if even:
                known += [even] * (count // 2)
                count %= 2
            if count and (signed := self.signed(factor, strict, depth)):
                known += [signed[1]] * count
                rest *= signed[0] ** count
            elif count:
                rest, left = times(rest, raised(factor, count)), left + count
        if rest.is_constant():
            last = self.show(rest, True, 0)
            if not (last or strict):  # a factor that vanishes has both signs
                return self.zero(poly, depth)
        else:
            last = self._multiple_of_fact(rest, strict) if left > 1 else None
            last = last or (self._whole(rest, strict, depth) if left > 1 else None)
        return multiplied(last, *known) if last else None

    def _multiple_of_fact(self, poly: Poly, strict: bool) -> Fact | None:
        for fact in self.facts:
            if fact.strict >= strict and len(fact.poly) == len(poly):
                scale = poly.leading_coefficient() / fact.poly.leading_coefficient()
                if scale > 0 and fact.poly * scale == poly:
                    return multiplied(self._constant(scale), fact)
        return None

    def _whole(self, poly: Poly, strict: bool, depth: int) -> Fact | None:
        if not depth or not self.guide.allows(poly):
            return None
        for tactic in (
            self._divide,
            self._square_root,
            self._higher_root,
            self._complete,
            self._between,
        ):
            for found in tactic(poly, strict, depth - 1):
                if found and found.strict >= strict:
                    return found
        if strict and (squared := self.nonzero_fact(poly)):
            weak = self.show(poly, False, depth)
            return weak and Fact(poly, True, ("dominates", weak.term, poly * 0, squared.term))
        return None

    def nonzero_fact(self, poly: Poly) -> Fact | None:
        return (
            self._multiple_of_fact(self.ring.reduce(raised(poly, 2)), True)
            if len(poly) < 50
            else None
        )

    def _spend(self, poly: Poly) -> None:
        work = 1 + len(poly) / TERMS_A_UNIT
        self.budget -= work
        self.meter.left -= work
        if self.budget < 0:
            raise _Spent

    def _divisions(self, poly: Poly, fact: Fact) -> Iterator[tuple[Fact, Poly, Poly]]:
        """m·poly = Q·fact + R with m > 0, for each generator that they share, innermost last."""
        for place, (own, degree) in enumerate(
            zip(poly.degrees(), fact.poly.degrees(), strict=True)
        ):
            if 0 < degree <= own <= degree + 8:
                self._spend(poly)
                n = self.ring.size - 1 - place
                multiplier, quotient, rest = pseudo_divide(self.ring, poly, fact.poly, n)
                if signed := self.signed(multiplier, True, 0):
                    yield signed[1], signed[0] * quotient, signed[0] * rest

    def _may_hold(self, poly: Poly) -> bool:
        """An evidently negative polynomial can be shown only if the facts contradict each other."""
        sign = self.ring.evident(poly)
        return bool(sign and sign.value > 0) or self.guide.allows(poly)

    def _sum(self, pieces: list[tuple[Poly, Fact]], strict: bool, depth: int) -> Fact | None:
        """Σ coefficient × fact, with every coefficient shown nonnegative."""
        if not all(self._may_hold(c) for c, _ in pieces):
            return None
        weights = []
        for coefficient, _ in pieces:
            if not (shown := self.show(coefficient, False, depth)):
                return None
            weights.append(shown)
        terms = [multiplied(shown, fact) for shown, (_, fact) in zip(weights, pieces, strict=True)]
        for n, (coefficient, fact) in enumerate(pieces):
            needed = strict and fact.strict and not any(term.strict for term in terms)
            if needed and (shown := self.show(coefficient, True, depth)):
                terms[n] = multiplied(shown, fact)
        return added(*terms)

    def _divide(self, poly: Poly, strict: bool, depth: int) -> Iterator[Fact | None]:
        for equation in self.equations:
            for multiplier, quotient, rest in self._divisions(poly, equation):
                if shown := self.show(rest, strict, depth):
                    yield divided(poly, added(shown, vanishing(equation, quotient)), multiplier)
        for fact in reversed(self.facts):
            for multiplier, quotient, rest in self._divisions(poly, fact):
                pieces = [(quotient, fact), (rest, self._constant(1))]
                if total := self._sum(pieces, strict, depth):
                    yield divided(poly, total, multiplier)

    def _square_root(self, poly: Poly, strict: bool, depth: int) -> Iterator[Fact | None]:
        """A + B√f has the sign of whichever part has the larger square."""
        for n in reversed(self.ring.degrees(poly)):
            atom = self.algebra.atoms[n]
            if atom.kind == "root" and atom.scale % 2 == 0:
                self._spend(poly)
                odd = sum(
                    c * atom.poly**k for k, c in enumerate(self.ring.coefficients(poly, n)) if k % 2
                )
                for larger, other in ((odd, poly - odd), (poly - odd, odd)) if odd != 0 else ():
                    first = self.show(larger, False, depth)
                    gap = first and self.show(raised(larger, 2) - raised(other, 2), strict, depth)
                    if first and gap:
                        yield Fact(poly, gap.strict, ("dominates", first.term, other, gap.term))

    def _higher_root(self, poly: Poly, strict: bool, depth: int) -> Iterator[Fact | None]:
        """For u > 0 and w ≥ 0, u − w has the sign of uᵏ − wᵏ, which is free of a k-th root."""
        for n in reversed(self.ring.degrees(poly)):
            order, row = self.algebra.atoms[n].scale, self.ring.coefficients(poly, n)
            if self.algebra.atoms[n].kind == "root" and 2 < order <= 6:
                self._spend(poly)
                for u, w in ((poly - row[0], -row[0]), (row[0], row[0] - poly)):
                    larger, smaller = self.show(u, True, depth), self.show(w, False, depth)
                    gap = (
                        larger
                        and smaller
                        and self.show(raised(u, order) - raised(w, order), strict, depth)
                    )
                    if larger and smaller and gap:
                        terms = (
                            multiplied(*[larger] * k, *[smaller] * (order - 1 - k))
                            for k in range(order)
                        )
                        yield divided(poly, gap, added(*terms))

    def _complete(self, poly: Poly, strict: bool, depth: int) -> Iterator[Fact | None]:
        """4a(ax² + bx + c) = (2ax + b)² + 4ac − b², also on the three highest powers of x."""
        for n, degree in self.ring.degrees(poly).items():
            row = self.ring.coefficients(poly, n)
            lower = [k for k, c in enumerate(row[:-1]) if not c.is_zero()]
            if degree % 2 or not lower or 2 * lower[-1] < degree:
                continue
            self._spend(poly)
            x, a = self.ring.generator(n), row[-1]
            root = 2 * a * x ** (degree // 2) + row[lower[-1]] * x ** (lower[-1] - degree // 2)
            lead = self.show(4 * a, True, depth)
            rest = lead and self.show(times(4 * a, poly) - raised(root, 2), strict, depth)
            if lead and rest:
                yield divided(poly, added(square(root), rest), lead)

    def _between(self, poly: Poly, strict: bool, depth: int) -> Iterator[Fact | None]:
        """Between two linear bounds g, k ≥ 0 on x, expand in the products gⁱkⁿ⁻ⁱ (Bernstein)."""
        for n, degree in self.ring.degrees(poly).items():
            sides: dict[int, list[tuple[Fact, Poly, Poly]]] = {1: [], -1: []}
            for fact in self.facts if degree <= 12 else ():
                if self.ring.degrees(fact.poly).get(n) == 1:
                    offset, rate = self.ring.coefficients(fact.poly, n)
                    if signed := self.signed(rate, True, 0):
                        sides[signed[0]].append((fact, signed[1].poly, offset))
            for (low, a1, b1), (high, a2, b2) in product(sides[1][-3:], sides[-1][-3:]):
                self._spend(poly)
                width = self.show(times(a2, b1) + times(a1, b2), True, min(depth, 1))
                if not width:
                    continue
                self._spend(poly)
                # width = a2·low + a1·high, and width·x = b2·low − b1·high; apply Horner's rule.
                *row, top = self.ring.coefficients(poly, n)
                form, scale = [top], [self.ring.one]
                for coefficient in reversed(row):
                    form, scale = _times_linear(form, -b1, b2), _times_linear(scale, a1, a2)
                    form = [f + times(coefficient, s) for f, s in zip(form, scale, strict=True)]
                pieces = [
                    (self.ring.reduce(c), multiplied(*[low] * k, *[high] * (degree - k)))
                    for k, c in enumerate(form)
                ]
                total = self._sum(pieces, strict, depth)
                yield total and divided(poly, total, multiplied(*[width] * degree))


def _times_linear(row: list[Poly], constant: Poly, rate: Poly) -> list[Poly]:
    zero = constant * 0
    pairs = zip([*row, zero], [zero, *row], strict=True)
    return [times(same, constant) + times(lower, rate) for same, lower in pairs]
