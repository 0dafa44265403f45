"""The identity behind a sign, written out: an expression as a sum of products of signed things."""

from collections import Counter
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple

from symbolic.algebra.atoms import Ratio
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.statements import Rel
from symbolic.kernel.identities import Identity, Known
from symbolic.language.builders import ONE, is_negative, negative, power, total
from symbolic.language.tree import Node, Op, number
from symbolic.shorten.products import flat
from symbolic.shorten.shortener import Shortener

MAX_SPREAD = 6


class Summand(NamedTuple):
    """A coefficient whose sign is evident, times and over things that are signed for a reason."""

    coefficient: Ratio
    above: tuple[Node, ...] = ()
    below: tuple[Node, ...] = ()


class Aside(NamedTuple):
    """A factor that is signed first: by an identity of its own, or by comparing squares.

    With `larger`, that part of the factor is nonnegative and `reason` is the difference of squares.
    """

    known: Known
    reason: Node
    larger: Node | None = None


class WrittenIdentity:
    def __init__(self, identity: Identity, shortener: Shortener) -> None:
        self.identity, self.algebra, self.shortener = identity, identity.algebra, shortener
        self.one = self.algebra.constant(1)
        self.asides: dict[Node, Aside] = {}
        self.uses_equations = False

    def tree(self, term: Any, rel: Rel) -> Node:
        """The term, scaled to equal the comparison's expression. Multiples of zero are left out."""
        poly, value = self.algebra.oriented(rel.expr), self.algebra.ratio(rel.expr)
        if poly.is_zero():
            return self._sum(self._summands(term))
        scale = self.algebra.make(value.num, value.den * poly)
        summands = self._quotient(term) if term[0] == "div" else self._summands(term)
        return self._sum(self._times(summands, [Summand(scale)]))

    def _short(self, value: Poly | Ratio) -> Node:
        return self.shortener.tree(self.algebra.expr(value))

    def _sum(self, summands: list[Summand]) -> Node:
        gathered: dict[frozenset[tuple[Node, int]], tuple[Ratio, Counter[Node]]] = {}
        for coefficient, above, below in summands:
            powers = Counter(above)
            powers.subtract(below)
            if before := gathered.get(key := frozenset(powers.items())):
                coefficient = self.algebra.add(before[0], coefficient)
            gathered[key] = coefficient, powers
        return total([self._term(*entry) for entry in gathered.values()])

    def _term(self, coefficient: Ratio, powers: Counter[Node]) -> Node:
        tree = self._short(coefficient)
        size = negative(tree) if is_negative(tree) else tree
        top, *under = size.args if isinstance(size, Op) and size.op == "/" else (size,)
        under += [power(factor, Fraction(-n)) for factor, n in powers.items() if n < 0]
        term = _product(top, *(power(factor, Fraction(n)) for factor, n in powers.items() if n > 0))
        term = Op("/", (term, _product(*under))) if under else term
        return negative(term) if is_negative(tree) else term

    def _hypothesis(self, poly: Poly) -> Summand:
        """The hypothesis as it was stated, and the factor that turns it into its polynomial."""
        facts = self.identity.goal.facts
        expr = next(fact.expr for fact in facts if self.algebra.oriented(fact.expr) == poly)
        num, den = self.algebra.ratio(expr)
        if poly.is_zero():
            return Summand(self.algebra.constant(0))
        return Summand(self.algebra.make(poly * den, num), (self.shortener.tree(expr),))

    def _summands(self, term: Any) -> list[Summand]:
        kind, *args = term
        read = self.identity.poly
        if kind == "zero":
            self.uses_equations = True
            return []
        if kind == "poly":
            return [Summand(self.algebra.make(read(args[0])))]
        if kind == "given":
            return [self._hypothesis(read(args[0]))]
        if kind in ("square", "nonzero"):
            return [Summand(self.one, (Op("**", (self._short(read(args[0])), number(2))),))]
        if kind == "add":
            return [summand for part in args for summand in self._summands(part)]
        if kind == "mul":
            result = [Summand(self.one)]
            for part in args:
                result = self._times(result, self._summands(part))
            return result
        if kind == "div":
            equations, self.uses_equations = self.uses_equations, False
            quotient = self._quotient(term)
            plain = not self.uses_equations and not any(summand.below for summand in quotient)
            self.uses_equations |= equations
            return quotient if plain or not quotient else self._aside(term, self._sum(quotient))
        larger, gap = (self._sum(self._summands(part)) for part in args[::2])
        return self._aside(term, gap, larger)

    def _aside(self, term: Any, reason: Node, larger: Node | None = None) -> list[Summand]:
        poly, known = self.identity.value(term)
        self.asides.setdefault(factor := self._short(poly), Aside(known, reason, larger))
        return [Summand(self.one, (factor,))]

    def _quotient(self, term: Any) -> list[Summand]:
        (num, den), above, below = self._as_one(self._summands(term[3]))
        return self._times(self._summands(term[2]), [Summand(Ratio(den, num), below, above)])

    def _as_one(self, summands: list[Summand]) -> Summand:
        return summands[0] if len(summands) == 1 else Summand(self.one, (self._sum(summands),))

    def _times(self, left: list[Summand], right: list[Summand]) -> list[Summand]:
        if len(left) > 1 and len(left) * len(right) > MAX_SPREAD:
            right = [self._as_one(right)]
        multiply = self.algebra.multiply
        return [
            Summand(multiply(a.coefficient, b.coefficient), a.above + b.above, a.below + b.below)
            for a, b in product(left, right)
        ]


def _product(*factors: Node) -> Node:
    kept = [factor for factor in flat("*", factors) if factor != ONE] or [ONE]
    return kept[0] if len(kept) == 1 else Op("*", tuple(kept))
