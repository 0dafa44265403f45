"""The signs that a reader can see at a glance, and the facts that it takes to see them."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations, permutations
from typing import NamedTuple

from symbolic.algebra.atoms import Algebra
from symbolic.algebra.polynomials import Poly, TooLarge, factors
from symbolic.algebra.statements import Rel
from symbolic.functions import Expr, Function
from symbolic.language.builders import is_negative, negative
from symbolic.language.errors import ClaimError
from symbolic.language.tree import Call, Node, Num, Op
from symbolic.shorten.products import negated, size

GLANCE = 5.0  # the size of a sum that a reader will multiply out unasked
DEPTH = 2  # the most facts that the sign of one factor may add up
MAX_TERMS = 12
MAX_GATHERED = 4


class Seen(NamedTuple):
    """1 for at least zero, or −1 for at most zero; and the facts that say so."""

    sign: int
    facts: tuple[Rel, ...] = ()

    def times(self, other: "Seen") -> "Seen":
        return Seen(self.sign * other.sign, tuple(dict.fromkeys((*self.facts, *other.facts))))


def with_positive(facts: Sequence[Rel]) -> list[Rel]:
    """And x > 0 for each symbol that exceeds a product of positive ones, as in μ > C/R."""
    found = list(facts)
    positive = {fact.expr for fact in facts if fact.op == ">" and fact.expr.is_Symbol}
    for fact in (fact for fact in facts if fact.op[0] == ">" and fact.expr.is_Add):
        for x, bound in permutations(fact.expr.args if len(fact.expr.args) == 2 else (), 2):
            scale, bases = bound.as_coeff_mul()
            plain = scale < 0 and all(base.as_base_exp()[0] in positive for base in bases)
            if x.is_Symbol and x not in positive and plain and bases:
                positive.add(x)
                found.append(Rel(x, ">"))
    return found


class Signs:
    """Signs from the facts, the earliest first. Each is weak, and holds wherever they all do."""

    def __init__(self, facts: Sequence[Rel]) -> None:
        self.facts = tuple(with_positive([fact for fact in facts if fact.op[0] == ">"]))

    def of(self, expr: Expr) -> Seen | None:
        return _seen(self.facts, expr)[0]

    def shown(self, tree: Node, value: Callable[[Node], Expr]) -> tuple[Node, Seen | None]:
        """The tree with each signed difference turned positive, and its sign if that shows."""
        try:
            turned, seen = self._shown(tree, value)
        except ClaimError:
            return tree, None
        whole_sum = isinstance(tree, Op) and tree.op == "+" and is_negative(turned)
        return negated(negative(turned)) if whole_sum else turned, seen

    def _shown(self, node: Node, value: Callable[[Node], Expr]) -> tuple[Node, Seen | None]:
        match node:
            case Num(number):
                return node, Seen(-1 if number < 0 else 1)
            case Op("**", (base, Num(exponent) as raised)) if exponent.denominator == 1:
                tree, seen = self._shown(base, value)
                inner = Op("**", (negative(tree) if is_negative(tree) else tree, raised))
                if exponent % 2 == 0:
                    return inner, Seen(1)
                return negative(inner) if is_negative(tree) else inner, seen
            case Op("neg" | "*" | "/" as op, args):
                trees, found = zip(*(self._shown(arg, value) for arg in args), strict=True)
                total: Seen | None = Seen(-1 if op == "neg" else 1)
                for seen in found:
                    total = total and seen and total.times(seen)
                return Op(op, trees), total
            case Call("log", (inside,), ()) if seen := self.of(value(inside) - 1):
                return node, seen
            case Op("+", args):
                return self._sum(node, [self._shown(arg, value) for arg in args], value)
        return node, self.of(value(node))

    def _sum(
        self, node: Node, terms: list[tuple[Node, Seen | None]], value: Callable[[Node], Expr]
    ) -> tuple[Node, Seen | None]:
        known = [seen for _, seen in terms if seen]
        tree = Op("+", tuple(term for term, _ in terms))
        if len(known) == len(terms) and len({seen.sign for seen in known}) == 1:
            facts = dict.fromkeys(fact for seen in known for fact in seen.facts)
            found: Seen | None = Seen(known[0].sign, tuple(facts))
        else:
            found, sums = _seen(self.facts, value(node))
            quotients = sum(isinstance(term, Op) and _has_quotient(term) for term in tree.args)
            if size(node) > GLANCE and found and (sums > 1 or quotients * len(found.facts) > 1):
                found = None
        turned = found and found.sign < 0 and any(map(is_negative, tree.args))
        return negative(negated(tree)) if turned else tree, found


@lru_cache(maxsize=4096)
def _seen(facts: tuple[Rel, ...], expr: Expr) -> tuple[Seen | None, int]:
    """With the number of sums among the factors above the line."""
    try:
        glance = _Glance(facts, expr)
        num, den = glance.algebra.ratio(expr)
        above, below = glance.product(num), glance.product(den)
        sums = sum(len(factor) > 1 for factor, _ in factors(num)[1])
    except (TooLarge, ZeroDivisionError):
        return None, 0
    return above and below and above.times(below), sums


def _has_quotient(term: Op) -> bool:
    inner = negative(term) if is_negative(term) else term
    return isinstance(inner, Op) and inner.op == "/"


class _Glance:
    """The facts as polynomials, in the atoms of one expression."""

    def __init__(self, facts: Sequence[Rel], expr: Expr) -> None:
        self.algebra = Algebra(facts, [expr])
        self.atomic = [fact for fact in facts if isinstance(fact.expr.as_coeff_Mul()[1], Function)]
        polys = ((fact, self.algebra.oriented(fact.expr)) for fact in facts)
        self.known = [(fact, p) for fact, p in polys if len(p) > 1 and not self._evident(p)]
        self.known += [(f, p) for f in facts if len(p := self.algebra.oriented(f.expr)) == 1]

    def _evident(self, poly: Poly) -> Seen | None:
        if not (sign := self.algebra.ring.evident(poly)):
            return None
        inside = [self.algebra.atoms[n].base for n in self.algebra.ring.degrees(poly)]
        return Seen(sign.value, tuple(f for f in self.atomic if f.expr.as_coeff_Mul()[1] in inside))

    def product(self, poly: Poly, without: Rel | None = None) -> Seen | None:
        """Factor by factor. Inside a fact, the others are not divided up again."""
        if found := self._evident(poly):
            return found
        constant, parts = factors(poly)
        total = Seen(1 if constant > 0 else -1)
        for factor in (factor for factor, count in parts if count % 2):
            seen = self._evident(factor) or self._added(factor, DEPTH, without)
            seen = seen or self._dominated(factor)
            if not (seen or without):
                seen = self._divided(factor) or self._gathered(factor)
            if not seen:
                return None
            total = total.times(seen)
        return total

    def _dominated(self, poly: Poly) -> Seen | None:
        """A few powers of one x in [0, 1], as in 2 − x², whose constant outweighs its opponents."""
        ring = self.algebra.ring
        terms = dict(ring.terms(poly))
        if len(ring.degrees(poly)) != 1 or len(terms) > 3 or () not in terms:
            return None
        x, constant = ring.generator(next(iter(ring.degrees(poly)))), terms[()]
        against = sum(abs(c) for c in terms.values() if c * constant < 0)
        sides = [self._evident(bound) or self._added(bound, 1, None) for bound in (x, 1 - x)]
        if against > abs(constant) or not all(seen and seen.sign > 0 for seen in sides):
            return None
        facts = tuple(fact for seen in sides if seen for fact in seen.facts)
        return Seen(1 if constant > 0 else -1, facts)

    def _gathered(self, poly: Poly) -> Seen | None:
        """A few terms, two of which are a multiple of a fact, as h − ch is in h − ch + bv."""
        ring = self.algebra.ring
        terms = [ring.monomial(powers) * ring.constant(c) for powers, c in ring.terms(poly)]
        for first, second in combinations(terms if 2 < len(terms) <= MAX_GATHERED else (), 2):
            rest, common = self._evident(poly - first - second), first.gcd(second)
            if rest and not common.is_constant() and (scale := self._evident(common)):
                seen = self._added((first + second) / common, 1, None)
                if seen and seen.sign * scale.sign == rest.sign:
                    return seen.times(scale).times(Seen(1, rest.facts))
        return None

    def _divided(self, factor: Poly) -> Seen | None:
        """The factor is a fact, but for other factors that have signs."""
        for fact, poly in (pair for pair in self.known if pair[0].op == ">" or len(pair[1]) > 1):
            if (poly % factor).is_zero() and (rest := self.product(poly / factor, fact)):
                return rest.times(Seen(1, (fact,)))
        return None

    def _added(self, poly: Poly, depth: int, without: Rel | None) -> Seen | None:
        """The polynomial is a multiple of a fact, plus at most something else of that sign."""
        for most in range(1, depth + 1):
            for side in (1, -1):
                if facts := next(self._sums(side * poly, most, without), None):
                    return Seen(side, facts)
        return None

    def _without_signed(self, poly: Poly) -> Poly:
        """With the same sign, and none of the factors that are evidently positive."""
        for factor, count in factors(poly)[1]:
            if self.algebra.ring.evident(factor) == (1, True):
                poly = poly / factor**count
        return poly

    def _sums(self, poly: Poly, depth: int, without: Rel | None) -> Iterator[tuple[Rel, ...]]:
        if len(poly) > MAX_TERMS and depth > 1:
            return
        mine = dict(self.algebra.ring.terms(poly))
        for fact, other in (pair for pair in self.known if pair[0] != without):
            shared = ((mine.get(powers), c) for powers, c in self.algebra.ring.terms(other))
            for ratio in sorted({a / c for a, c in shared if a and a / c > 0}):
                rest = poly - other * self.algebra.ring.constant(ratio)
                if (seen := self._evident(rest)) and seen.sign > 0:
                    yield fact, *seen.facts
                elif depth > 1:
                    rest = self._without_signed(rest)
                    yield from ((fact, *more) for more in self._sums(rest, depth - 1, fact))
