"""The identity behind a sign, written out: an expression as a sum of products of signed things."""

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

from symbolic.algebra.atoms import Ratio
from symbolic.algebra.polynomials import Poly
from symbolic.algebra.statements import Rel
from symbolic.functions import Expr
from symbolic.kernel.identities import Identity, Known
from symbolic.language.builders import is_negative, negative, power, total
from symbolic.language.tree import Node, Num, Op, number
from symbolic.shorten.tidy import product

MAX_SPREAD = 6


class Summand(NamedTuple):
    """A coefficient whose sign is evident, times and over things that are signed for a reason."""

    coefficient: Ratio
    above: tuple[Node, ...] = ()
    below: tuple[Node, ...] = ()


class Aside(NamedTuple):
    """A factor that is signed first: by an identity of its own, or by comparing squares.

    With `larger`, that part of the factor is nonnegative and `reason` is the difference of squares.
    `value` is that of the reason.
    """

    known: Rel
    reason: Node
    value: Expr
    larger: Node | None = None


class WrittenIdentity:
    def __init__(self, identity: Identity, short: Callable[[Expr], Node]) -> None:
        self.identity, self.algebra, self.short = identity, identity.algebra, short
        self.one = self.algebra.constant(1)
        self.asides: dict[Node, Aside] = {}
        self.facts: dict[Rel, None] = {}  # the hypotheses that the term cites

    def tree(self, term: Any, rel: Rel) -> Node:
        """The term, scaled to equal the comparison's expression. Multiples of zero are left out."""
        summands = self._quotient(term) if term[0] == "div" else self._summands(term)
        return self._sum(self._times(summands, [Summand(self._scale(term, rel))]))

    def value(self, term: Any, rel: Rel) -> Expr:
        """What `tree` must equal. It is worked out apart, so that the one checks the other."""
        found = self._quotient_value(term) if term[0] == "div" else self._value(term)
        return self.algebra.expr(self.algebra.multiply(found, self._scale(term, rel)))

    def is_all(self, part: Rel, rel: Rel) -> bool:
        """Whether a signed part is the comparison itself, cleared of its denominator."""
        return bool(self.algebra.oriented(part.expr) == self.algebra.oriented(rel.expr))

    def _scale(self, term: Any, rel: Rel) -> Ratio:
        """What takes the term to the expression; or to its square, if that is only not zero."""
        poly, value = self.identity.value(term)[0], self.algebra.ratio(rel.expr)
        value = self.algebra.multiply(value, value) if rel.op == "!=" else value
        return self.one if poly.is_zero() else self.algebra.make(value.num, value.den * poly)

    def _value(self, term: Any) -> Ratio:
        """Without the multiples of zero."""
        if self._is_zero(term):
            return self.algebra.constant(0)
        if term[0] in ("add", "mul"):
            join = self.algebra.add if term[0] == "add" else self.algebra.multiply
            return reduce(join, map(self._value, term[1:]))
        return self.algebra.make(self.identity.value(term)[0])

    def _is_zero(self, term: Any) -> bool:
        return self.identity.value(term)[1] is Known.ZERO

    def _quotient_value(self, term: Any) -> Ratio:
        num, den = self._value(term[3])
        return self.algebra.multiply(self._value(term[2]), Ratio(den, num))

    def _short(self, value: Poly | Ratio) -> Node:
        return self.short(self.algebra.expr(value))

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
        if isinstance(size, Num) and powers:
            size = Op("/", (number(size.value.numerator), number(size.value.denominator)))
        top, *under = size.args if isinstance(size, Op) and size.op == "/" else (size,)
        under += [power(factor, Fraction(-n)) for factor, n in powers.items() if n < 0]
        term = product(top, *(power(factor, Fraction(n)) for factor, n in powers.items() if n > 0))
        term = Op("/", (term, product(*under))) if under else term
        return negative(term) if is_negative(tree) else term

    def _cite(self, poly: Poly) -> Rel:
        facts = self.identity.goal.facts
        found = [fact for fact in facts if self.algebra.oriented(fact.expr) == poly]
        fact = min(found, key=lambda fact: fact.op != ">")
        self.facts[fact] = None
        return fact

    def _hypothesis(self, poly: Poly) -> Summand:
        """The hypothesis as it was stated, and the factor that turns it into its polynomial."""
        expr = self._cite(poly).expr
        num, den = self.algebra.ratio(expr)
        if poly.is_zero():
            return Summand(self.algebra.constant(0))
        return Summand(self.algebra.make(poly * den, num), (self.short(expr),))

    def _summands(self, term: Any) -> list[Summand]:
        kind, *args = term
        read = self.identity.poly
        if kind == "zero":
            self._cite(read(args[0]))
            return []
        if self._is_zero(term):
            return []
        if kind == "poly":
            return [Summand(self.algebra.make(read(args[0])))]
        if kind == "given":
            return [self._hypothesis(read(args[0]))]
        if kind == "nonzero":
            self._cite(read(args[0]))
        if kind in ("square", "nonzero"):
            scale, base = self.algebra.expr(read(args[0])).as_content_primitive()
            square = Op("**", (self.short(base), number(2)))
            return [Summand(self.algebra.constant(Fraction(scale.p, scale.q) ** 2), (square,))]
        if kind == "add":
            return [summand for part in args for summand in self._summands(part)]
        if kind == "mul":
            result = [Summand(self.one)]
            for part in args:
                result = self._times(result, self._summands(part))
            return result
        if kind == "div":
            quotient, value = self._quotient(term), self._quotient_value(term)
            exact = value == self._value(term) and not any(summand.below for summand in quotient)
            return quotient if exact else self._aside(term, self._sum(quotient), value)
        larger, gap = (self._sum(self._summands(part)) for part in args[::2])
        return self._aside(term, gap, self._value(args[2]), larger)

    def _aside(
        self, term: Any, reason: Node, value: Ratio, larger: Node | None = None
    ) -> list[Summand]:
        poly, known = self.identity.value(term)
        rel, factor = Rel(self.algebra.expr(poly), known.value), self._short(poly)
        self.asides.setdefault(factor, Aside(rel, reason, self.algebra.expr(value), larger))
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
            for a in left
            for b in right
        ]
