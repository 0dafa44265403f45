"""Polynomials over the rationals, in FLINT, within sizes at which every call returns promptly.

A call into FLINT cannot be interrupted, so the time limit rests on these size limits.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from math import comb
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly_ctx, fmpz

Poly = Any  # flint.fmpq_mpoly
Monomial = tuple[tuple[int, int], ...]  # (generator, exponent) pairs

MAX_PRODUCT = 300_000
MAX_TERMS = 10_000
MAX_DEGREE = 2_500
MAX_FACTORED_TERMS = 2_000
MAX_FACTORED_DEGREE = 120
MAX_SECOND_DEGREE = 24  # factoring is slow when two variables both have high degrees
MAX_COEFFICIENT_BITS = 50_000
MAX_REMEMBERED = 5_000

_FACTORED: dict[tuple[int, str], tuple[Any, list[tuple[Poly, int]]]] = {}


class TooLarge(Exception):
    """A polynomial is past the size limits."""


class Sign(NamedTuple):
    value: int
    strict: bool


def as_fraction(number: Any) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def is_constant(poly: Poly) -> bool:
    """FLINT's own test works out the degree, even of a polynomial with many terms."""
    return len(poly) < 2 and poly.is_constant()


def times(a: Poly, b: Poly) -> Poly:
    if a.is_one() or b.is_one():
        return b if a.is_one() else a
    if (pairs := len(a) * len(b)) > MAX_PRODUCT:
        raise TooLarge
    if pairs > 5_000:
        longest = max(c.height_bits() for c in (*a.coeffs(), *b.coeffs()))
        if pairs * longest > 1000 * MAX_PRODUCT:
            raise TooLarge
    product = a * b
    bits = product.leading_coefficient().height_bits()
    if (
        len(product) > MAX_TERMS
        or bits > MAX_COEFFICIENT_BITS
        or product.total_degree() > MAX_DEGREE
    ):
        raise TooLarge
    return product


def _swells(poly: Poly, relation: Poly, count: int) -> bool:
    """Whether putting f for tⁿ so many times, by tⁿ = f, could pass the limits in one call."""
    if count < 2 or poly.total_degree() <= 6:
        return False
    terms = comb(count + len(relation) - 2, count - 1)  # of the quotient
    bits = count * max(c.height_bits() for c in relation.coeffs())
    return bool(terms * len(poly) > 3 * MAX_PRODUCT or bits > MAX_COEFFICIENT_BITS)


def raised(poly: Poly, count: int) -> Poly:
    if count > MAX_COEFFICIENT_BITS:
        raise TooLarge
    if count <= 1:
        return poly**count
    half = raised(poly, count // 2)
    return times(times(half, half), poly) if count % 2 else times(half, half)


def factors(poly: Poly) -> tuple[Any, list[tuple[Poly, int]]]:
    """A constant and factors with their multiplicities; irreducible unless it is huge."""
    if is_constant(poly):
        return poly.leading_coefficient(), []
    key = poly.context().nvars(), str(poly)
    if (found := _FACTORED.get(key)) is None:
        if len(_FACTORED) > MAX_REMEMBERED:
            _FACTORED.clear()
        found = _FACTORED[key] = _factored(poly)
    return found[0], list(found[1])


def _factored(poly: Poly) -> tuple[Any, list[tuple[Poly, int]]]:
    content, context = poly.term_content(), poly.context()
    found = [(context.gen(n), int(count)) for n, count in enumerate(content.degrees()) if count]
    rest = poly / content
    if is_constant(rest):
        return rest.leading_coefficient(), found
    if len(rest) > MAX_FACTORED_TERMS or rest.total_degree() > MAX_FACTORED_DEGREE:
        return fmpq(1), [*found, (rest, 1)]
    if sorted([0, *rest.degrees()])[-2] > MAX_SECOND_DEGREE:
        return fmpq(1), [*found, (rest, 1)]
    if _plainly_irreducible(rest):
        scale = common_number(rest) * (1 if rest.leading_coefficient() > 0 else -1)
        return scale, [*found, (rest / scale, 1)]
    constant, others = rest.factor()
    return constant, [*found, *others]


def common_number(poly: Poly) -> Any:
    """The positive number that leaves whole coefficients with no common factor."""
    return reduce(fmpq.gcd, poly.coeffs(), fmpq(0))


def _plainly_irreducible(poly: Poly) -> bool:
    """a·x + b is, if a and b have no common factor. This is far quicker than to factor it.

    No generator divides the polynomial, so a single term has no factor in common with the rest.
    """
    rates = [poly.derivative(n) for n, degree in enumerate(poly.degrees()) if degree == 1]
    if any(len(rate) in (1, len(poly) - 1) for rate in rates):
        return True
    return bool(rates and poly.gcd(min(rates, key=len)).is_constant())


def primes(value: Fraction) -> Iterator[tuple[int, int]]:
    """A positive rational as powers of whole numbers above 1: primes, unless it is huge."""
    for whole, side in ((value.numerator, 1), (value.denominator, -1)):
        found = fmpz(whole).factor() if whole.bit_length() <= 80 else [(whole, 1)]
        yield from ((int(prime), side * int(count)) for prime, count in found)


class Ring:
    """Generators with what is known of their signs, and relations tⁿ = f for those that are roots.

    A later generator is larger in the lexicographic order, so tⁿ leads its relation.
    """

    def __init__(self, size: int) -> None:
        if size > 1000:
            raise TooLarge
        self.size = size
        self.context = fmpq_mpoly_ctx.get(("t", size), "lex")
        self.one = self.context.constant(1)
        self.signs: list[Sign | None] = []
        self.relations: list[Poly] = []
        self._roots: list[tuple[Poly, int, int]] = []  # the newest first, with t's place and n
        self._not_positive: list[tuple[int, Sign | None]] = []  # with their places

    def new(self, sign: Sign | None) -> Poly:
        if sign != Sign(1, True):
            self._not_positive.append((self.size - 1 - len(self.signs), sign))
        self.signs.append(sign)
        return self.generator(len(self.signs) - 1)

    def relate(self, relation: Poly) -> None:
        """Add tⁿ − f = 0, for the newest generator t."""
        place = self.size - len(self.signs)
        self.relations.append(relation)
        self._roots.insert(0, (relation, place, relation.degrees()[place]))

    def generator(self, n: int) -> Poly:
        return self.context.gen(self.size - 1 - n)

    def constant(self, value: Fraction | int) -> Poly:
        return self.context.constant(fmpq(value.numerator, value.denominator))

    def monomial(self, powers: Monomial) -> Poly:
        result = self.one
        for n, exponent in powers:
            result *= self.generator(n) ** exponent
        return result

    def terms(self, poly: Poly) -> Iterator[tuple[Monomial, Fraction]]:
        for exponents, coefficient in poly.terms():
            powers = tuple((n, int(e)) for n, e in enumerate(exponents[::-1]) if e)
            yield powers, as_fraction(coefficient)

    def degrees(self, poly: Poly) -> dict[int, int]:
        """The degree in each generator that occurs."""
        return {n: int(degree) for n, degree in enumerate(poly.degrees()[::-1]) if degree > 0}

    def coefficients(self, poly: Poly, n: int) -> list[Poly]:
        """The coefficients of the powers of one generator, lowest first."""
        found, generator = [], self.generator(n)
        while not poly.is_zero():
            poly, coefficient = divmod(poly, generator)
            found.append(coefficient)
        return found

    def reduce(self, poly: Poly) -> Poly:
        if not self.relations or poly.total_degree() < 2:
            return poly
        degrees = poly.degrees()
        for relation, place, order in self._roots:
            if degrees[place] >= order:
                if _swells(poly, relation, int(degrees[place] // order)):
                    raise TooLarge
                poly %= relation
                if len(poly) > MAX_TERMS:
                    raise TooLarge
                degrees = poly.degrees()
        return poly

    def evident(self, poly: Poly) -> Sign | None:
        """The sign of a polynomial whose terms all have the same one."""
        values = [1 if coefficient.p > 0 else -1 for coefficient in poly.coeffs()]
        if not values:
            return Sign(1, False)
        doubtful = self._doubtful(poly)
        if -values[0] in values and all(sign and sign.value > 0 for _, sign in doubtful):
            return None
        if not doubtful:
            return Sign(values[0], True)
        common, strict = 0, False
        for n, value in enumerate(values):
            exponents, nonzero = poly.monomial(n), True
            for place, sign in doubtful:
                if exponent := exponents[place]:
                    nonzero &= bool(sign and sign.strict)
                    if exponent % 2:
                        value *= sign.value if sign else 0
            if not value or value == -common:
                return None
            common, strict = value, strict or nonzero
        return Sign(common, strict)

    def _doubtful(self, poly: Poly) -> list[tuple[int, Sign | None]]:
        """The generators that occur, and are not known to be positive."""
        if not self._not_positive or poly.is_one():
            return []
        degrees = poly.degrees()
        return [(place, sign) for place, sign in self._not_positive if degrees[place]]
