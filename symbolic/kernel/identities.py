"""The identity behind a sign: a polynomial built, by steps that keep signs, from known facts.

A term is a JSON list. Its polynomials are texts whose atoms the step's `where` table names.

    ["poly", p]             p, whose sign is evident from its terms
    ["given", p]            p ≥ 0 or p > 0 is a hypothesis
    ["nonzero", p]          p², where p ≠ 0 is a hypothesis
    ["zero", p, m]          p·m, where p = 0 is a hypothesis
    ["square", p]           p²
    ["add", t, ...]         a sum
    ["mul", t, ...]         a product
    ["div", p, t, d]        p, where p·d = t and d > 0
    ["dominates", t, p, s]  t + p, where t² − p² = s
"""

from collections.abc import Mapping
from enum import Enum
from functools import reduce
from typing import Any

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import Poly, raised, times
from symbolic.algebra.statements import Rel
from symbolic.algebra.to_sympy import MAX_STORED_LENGTH, Reader
from symbolic.kernel.errors import InvalidCertificate, require
from symbolic.kernel.goals import Goal
from symbolic.language.parse import parse
from symbolic.language.tree import Name, Node, Num, Op


class Known(Enum):
    ZERO = "=="
    WEAK = ">="
    STRICT = ">"


_STRENGTH = (Known.ZERO, Known.WEAK, Known.STRICT)


def target(algebra: Algebra, claim: Rel) -> tuple[Poly, Known]:
    """The polynomial that a term must equal, and what must be known of it."""
    poly = algebra.oriented(claim.expr)
    if claim.op == "!=":
        return algebra.ring.reduce(raised(poly, 2)), Known.STRICT
    return poly, Known(claim.op)


class Identity:
    def __init__(self, goal: Goal, reader: Reader, where: Mapping[str, Any]) -> None:
        self.goal, self.algebra, self.reader, self.where = goal, goal.algebra, reader, where

    def check(self, term: Any) -> None:
        assert isinstance(self.goal.claim, Rel)
        wanted, needed = target(self.algebra, self.goal.claim)
        poly, known = self.value(term)
        require(poly == wanted, "an identity does not hold")
        require(needed in (known, Known.WEAK), "an identity gives a weaker sign than is needed")

    def poly(self, text: Any) -> Poly:
        return self.algebra.ring.reduce(self._poly(parse(text, max_length=MAX_STORED_LENGTH)))

    def value(self, term: Any) -> tuple[Poly, Known]:
        poly, known = self._value(term)
        return self.algebra.ring.reduce(poly), known

    def _value(self, term: Any) -> tuple[Poly, Known]:
        match term:
            case ["poly", text]:
                sign = self.algebra.sign(p := self.poly(text))
                require(sign and sign.value > 0, "the sign of a coefficient is not evident")
                return p, Known.ZERO if p.is_zero() else _strict(bool(sign and sign.strict))
            case ["given", text]:
                ops = self._hypotheses(p := self.poly(text), (">", ">="))
                return p, _strict(">" in ops)
            case ["nonzero", text]:
                self._hypotheses(p := self.poly(text), ("!=",))
                return raised(p, 2), Known.STRICT
            case ["zero", text, multiple]:
                self._hypotheses(p := self.poly(text), ("==",))
                return times(p, self.poly(multiple)), Known.ZERO
            case ["square", text]:
                return raised(self.poly(text), 2), Known.WEAK
            case ["add" | "mul" as op, _, *_]:
                polys, signs = zip(*map(self.value, term[1:]), strict=True)
                if op == "add":  # one strict term makes a sum strict
                    return sum(polys), max(signs, key=_STRENGTH.index)
                return reduce(times, polys), min(signs, key=_STRENGTH.index)
            case ["div", text, above, below]:
                (t, known), (d, divisor) = self.value(above), self.value(below)
                require(divisor is Known.STRICT, "a divisor is not known to be positive")
                require(self._same(times(p := self.poly(text), d), t), "a quotient is wrong")
                return p, known
            case ["dominates", larger, text, difference]:
                (t, _), (s, known) = self.value(larger), self.value(difference)
                squares = raised(t, 2) - raised(p := self.poly(text), 2)
                require(self._same(squares, s), "a difference of squares is wrong")
                return t + p, _strict(known is Known.STRICT)
        raise InvalidCertificate("a term of an identity is malformed")

    def _same(self, a: Poly, b: Poly) -> bool:
        return bool(self.algebra.ring.reduce(a - b).is_zero())

    def _hypotheses(self, poly: Poly, ops: tuple[str, ...]) -> set[str]:
        facts = (fact for fact in self.goal.facts if fact.op in ops)
        found = {fact.op for fact in facts if self.algebra.oriented(fact.expr) == poly}
        require(found, "an identity uses a fact that is not among the hypotheses")
        return found

    def _poly(self, node: Node) -> Poly:
        match node:
            case Num(value):
                return self.algebra.ring.constant(value)
            case Name(name, index):
                named = not index and name in self.where
                atom = self.reader.stored(self.where[name]) if named else self.reader.read(node)
                num, den = self.algebra.ratio(atom)
                require(den.is_one(), "an atom of an identity is not a polynomial")
                return num
            case Op("neg", (inner,)):
                return -self._poly(inner)
            case Op("+", parts):
                return sum(map(self._poly, parts))
            case Op("*", parts):
                return reduce(times, map(self._poly, parts))
            case Op("/", (above, Num(value))) if value:
                return self._poly(above) * self.algebra.ring.constant(1 / value)
            case Op("**", (base, Num(value))) if value.denominator == 1:
                return raised(self._poly(base), value.numerator)
        raise InvalidCertificate("a text of an identity is not a polynomial")


def _strict(strict: bool) -> Known:
    return Known.STRICT if strict else Known.WEAK
