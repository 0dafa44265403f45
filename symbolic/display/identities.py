"""The identity behind a sign, written out: the expression as a sum of products of signed things."""

from itertools import product
from typing import Any, NamedTuple

from symbolic.algebra import Ratio
from symbolic.display.products import flat
from symbolic.display.shorten import Shortener
from symbolic.kernel.terms import Identity
from symbolic.logic import Rel
from symbolic.polynomials import Poly
from symbolic.syntax import Node, Op, number
from symbolic.writing import ONE, is_negative, negative, total

MAX_SPREAD = 6


class Summand(NamedTuple):
    """A coefficient whose sign is evident, times and over things that are signed for a reason."""

    coefficient: Ratio
    above: tuple[Node, ...] = ()
    below: tuple[Node, ...] = ()


class WrittenIdentity:
    def __init__(self, identity: Identity, shortener: Shortener) -> None:
        self.identity, self.algebra, self.shortener = identity, identity.algebra, shortener
        # Sums A + B that are signed by squaring: the sum, A, and A² − B².
        self.squarings: list[tuple[Node, Node, Node]] = []

    def tree(self, term: Any, rel: Rel) -> Node:
        """The term, scaled so that it equals the comparison's expression."""
        poly, value = self.algebra.oriented(rel.expr), self.algebra.ratio(rel.expr)
        one = self.algebra.constant(1)
        scale = one if poly.is_zero() else self.algebra.multiply(value, Ratio(one.num, poly))
        return self._sum(self._summands(term), scale)

    def _short(self, value: Poly | Ratio) -> Node:
        return self.shortener.tree(self.algebra.expr(value))

    def _sum(self, summands: list[Summand], scale: Ratio | None = None) -> Node:
        gathered: dict[tuple[tuple[Node, ...], ...], Ratio] = {}
        for coefficient, *rest in summands:
            before = gathered.get(key := tuple(rest), self.algebra.constant(0))
            gathered[key] = self.algebra.add(before, coefficient)
        terms = []
        for (above, below), coefficient in gathered.items():
            tree = self._short(self.algebra.multiply(coefficient, scale) if scale else coefficient)
            size = negative(tree) if is_negative(tree) else tree
            top, *under = size.args if isinstance(size, Op) and size.op == "/" else (size,)
            term = _product(top, *above)
            term = Op("/", (term, _product(*under, *below))) if under or below else term
            terms.append(negative(term) if is_negative(tree) else term)
        return total(terms)

    def _hypothesis(self, poly: Poly) -> Summand:
        """The hypothesis as it was stated, and the factor that turns it into its polynomial."""
        facts = self.identity.goal.facts
        expr = next(fact.expr for fact in facts if self.algebra.oriented(fact.expr) == poly)
        num, den = self.algebra.ratio(expr)
        return Summand(self.algebra.make(poly * den, num), (self.shortener.tree(expr),))

    def _summands(self, term: Any) -> list[Summand]:
        kind, *args = term
        algebra, read, one = self.algebra, self.identity.poly, self.algebra.constant(1)
        if kind == "poly":
            return [Summand(algebra.make(read(args[0])))]
        if kind == "given":
            return [self._hypothesis(read(args[0]))]
        if kind == "zero":
            factor, stated, _ = self._hypothesis(read(args[0]))
            return [Summand(algebra.multiply(factor, algebra.make(read(args[1]))), stated)]
        if kind in ("square", "nonzero"):
            return [Summand(one, (Op("**", (self._short(read(args[0])), number(2))),))]
        if kind == "add":
            return [summand for part in args for summand in self._summands(part)]
        if kind == "dominates":
            whole = self._short(self.identity.value(term)[0])
            larger, gap = (self._sum(self._summands(part)) for part in args[::2])
            self.squarings.append((whole, larger, gap))
            return [Summand(one, (whole,))]
        if kind == "div":
            (num, den), above, below = self._one(self._summands(args[2]))
            return self._times(self._summands(args[1]), [Summand(Ratio(den, num), below, above)])
        result = [Summand(one)]
        for part in args:
            result = self._times(result, self._summands(part))
        return result

    def _one(self, summands: list[Summand]) -> Summand:
        whole = len(summands) > 1
        return Summand(self.algebra.constant(1), (self._sum(summands),)) if whole else summands[0]

    def _times(self, left: list[Summand], right: list[Summand]) -> list[Summand]:
        if len(left) > 1 and len(left) * len(right) > MAX_SPREAD:
            right = [self._one(right)]
        multiply = self.algebra.multiply
        return [
            Summand(multiply(a.coefficient, b.coefficient), a.above + b.above, a.below + b.below)
            for a, b in product(left, right)
        ]


def _product(*factors: Node) -> Node:
    kept = [factor for factor in flat("*", factors) if factor != ONE] or [ONE]
    return kept[0] if len(kept) == 1 else Op("*", tuple(kept))
