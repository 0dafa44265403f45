"""Exact arithmetic: an expression as a ratio of polynomials in atoms.

An atom is a symbol, a root, or a value of exp, log, Φ, φ, Φ⁻¹ or another function. Roots, exp and
log are split over products and sums, and Φ undoes Φ⁻¹, so that equal values tend to get equal
polynomials. Every step keeps the value wherever the expression is defined and the facts hold.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import chain
from math import prod
from typing import NamedTuple

import sympy as sp

from symbolic.algebra.polynomials import (
    Poly,
    Ring,
    Sign,
    TooLarge,
    as_fraction,
    factors,
    primes,
    raised,
    times,
)
from symbolic.algebra.statements import Rel
from symbolic.functions import (
    PIECEWISE,
    Exp,
    Expr,
    Function,
    Log,
    Phi,
    Phi_inv,
    Power,
    Undefined,
    parts,
    phi,
    roots_in,
)

MAX_SCALE = 1000


class Ratio(NamedTuple):
    num: Poly
    den: Poly


@dataclass
class Atom:
    """The generator stands for `base` ** (1/`scale`)."""

    kind: object
    base: Expr
    args: tuple[Ratio, ...]
    scale: int
    poly: Poly

    @property
    def expr(self) -> Expr:
        return self.base if self.scale == 1 else self.base ** sp.Rational(1, self.scale)


class _Full(Exception):
    """The ring has too few generators."""


class Algebra:
    """The atoms of some facts and expressions. Once built it takes no new ones."""

    def __init__(self, facts: Sequence[Rel], exprs: Iterable[Expr]) -> None:
        self._signs: dict[Expr, Sign] = {}
        for fact in facts:
            self._note_bound(fact)
        rational = [fact for fact in facts if not _transcends(fact.expr)]
        everything = [*exprs, *(fact.expr for fact in facts)]
        self._scales: dict[Expr, int] = {}
        size = 4 + len({atom for expr in everything for atom in parts(expr, (sp.Symbol, Function))})
        for _ in range(30):
            self.ring = Ring(size)
            self.atoms: list[Atom] = []
            self._by_kind: dict[object, list[Atom]] = {}
            self._positive: list[Poly] = []
            self._cache: dict[Expr, Ratio] = {}
            self._oriented: dict[Expr, Poly] = {}
            self._sealed = self._rescaled = False
            try:
                for fact in rational:
                    self._note_factor(fact)
                self._oriented.clear()
                # The atoms come first: if one voids the pass, to multiply out would be in vain.
                for expr in _operands(everything):
                    self.ratio(expr)
                for expr in () if self._rescaled else everything:
                    self.ratio(expr)
            except _Full:
                size *= 2
                continue
            if not self._rescaled:
                self._sealed = True
                return
        raise TooLarge

    def ratio(self, expr: Expr) -> Ratio:
        if (found := self._cache.get(expr)) is None:
            found = self._cache[expr] = self._convert(expr)
        return found

    def oriented(self, expr: Expr) -> Poly:
        """A polynomial with the sign of the expression."""
        if expr not in self._oriented:
            num, den = self.ratio(expr)
            if den.is_one():
                return self._oriented.setdefault(expr, self.ring.reduce(num))
            whole = self.ring.evident(den)
            constant, found = (whole.value, []) if whole else factors(den)
            for factor, count in found:
                if count % 2:
                    sign = self.sign(factor)
                    num = num * sign.value if sign else times(num, factor)
            self._oriented[expr] = self.ring.reduce(num if constant > 0 else -num)
        return self._oriented[expr]

    def sign(self, poly: Poly) -> Sign | None:
        """The sign that is evident from the terms, or that one rational fact gives."""
        for sign in (1, -1):
            if sign * poly in self._positive:
                return Sign(sign, True)
        return self.ring.evident(poly)

    def expr(self, value: Poly | Ratio) -> Expr:
        if isinstance(value, Ratio):
            return self.expr(value.num) / self.expr(value.den)
        return sp.Add(*(
            sp.Mul(sp.Rational(c), *(self.atoms[n].expr ** e for n, e in powers))
            for powers, c in self.ring.terms(value)
        ))  # fmt: skip

    def make(self, num: Poly, den: Poly | None = None) -> Ratio:
        """In lowest terms. Cancelling comes first, since reducing a root can hide a factor."""
        if den is None or den.is_one():
            return Ratio(self.ring.reduce(num), self.ring.one)
        if den.is_zero():
            raise ZeroDivisionError
        common = num.gcd(den) * den.leading_coefficient()
        if not common.is_one():
            num, den = num / common, den / common
        reduced = self.ring.reduce(num), self.ring.reduce(den)
        return Ratio(num, den) if reduced == (num, den) else self.make(*reduced)

    def add(self, a: Ratio, b: Ratio) -> Ratio:
        if a.den == b.den:
            total = a.num + b.num  # which has no higher power of a root than its terms
            return Ratio(total, a.den) if a.den.is_one() else self.make(total, a.den)
        common = a.den.gcd(b.den)
        left, right = a.den / common, b.den / common
        return self.make(times(a.num, right) + times(b.num, left), times(a.den, right))

    def multiply(self, a: Ratio, b: Ratio) -> Ratio:
        return self.make(times(a.num, b.num), times(a.den, b.den))

    def constant(self, value: Fraction | int) -> Ratio:
        return Ratio(self.ring.constant(value), self.ring.one)

    def equal(self, a: Ratio, b: Ratio) -> bool:
        return bool(self.ring.reduce(times(a.num, b.den) - times(b.num, a.den)).is_zero())

    def _note_bound(self, fact: Rel) -> None:
        """x > 0 from a fact such as 2x − 1 ≥ 0."""
        offset, rest = fact.expr.as_coeff_Add(rational=True)
        slope, x = rest.as_coeff_Mul(rational=True)
        if fact.op in (">", ">=") and isinstance(x, sp.Symbol | Undefined) and offset.p <= 0:
            sign = Sign(1 if slope.p > 0 else -1, fact.op == ">" or offset.p != 0)
            if sign.strict or x not in self._signs:
                self._signs[x] = sign

    def _note_factor(self, fact: Rel) -> None:
        if fact.expr.is_Symbol:
            self.ratio(fact.expr)  # Atoms are numbered as they are met.
            return
        poly = self.oriented(fact.expr)
        if fact.op == ">" and not self.ring.evident(poly):
            constant, found = factors(poly)
            signs = [self.ring.evident(factor) for factor, _ in found]
            rest = [entry for entry, sign in zip(found, signs, strict=True) if not sign]
            if len(rest) == 1 and rest[0][1] % 2:
                known = prod(s.value**n for s, (_, n) in zip(signs, found, strict=True) if s)
                self._positive.append(rest[0][0] * (known if constant > 0 else -known))

    def _convert(self, expr: Expr) -> Ratio:
        if expr.is_Rational:
            return self.constant(Fraction(expr.p, expr.q) if expr.q > 1 else expr.p)
        if expr.is_Symbol:
            return self._atom(expr, expr, (), self._signs.get(expr))
        if expr.is_Pow:
            return self._power(self.ratio(expr.base), Fraction(expr.exp.p, expr.exp.q))
        if isinstance(expr, Exp):
            return self._exp(map(self.ratio, sp.Add.make_args(expr.args[0])))
        if isinstance(expr, PIECEWISE):  # opaque, since a branch may be undefined
            return self._atom(expr, expr, (), None)
        if isinstance(expr, Power):
            base, exponent = map(self.ratio, expr.args)
            return self._exp(self.multiply(log, exponent) for log in self._logs(base))
        if isinstance(expr, Function) and (same := expr.restated()) is not None:
            return self.ratio(same)
        args = tuple(map(self.ratio, expr.args))
        if expr.is_Add or expr.is_Mul:
            return self._join(args, expr.is_Mul)
        if isinstance(expr, Log):
            return self._join(self._logs(args[0]), False)
        if isinstance(expr, Phi | phi | Phi_inv):
            return self._normal(expr, args[0])
        if not isinstance(expr, Function):
            raise ZeroDivisionError
        return self._atom(
            expr.func, expr, args, Sign(1, True) if expr.positive else self._signs.get(expr)
        )

    def _join(self, ratios: Iterable[Ratio], multiply: bool) -> Ratio:
        found = list(ratios) or [self.constant(1 if multiply else 0)]
        return reduce(self.multiply if multiply else self.add, found)

    def _find(self, kind: object, args: tuple[Ratio, ...]) -> Atom | None:
        alike = self._by_kind.get(kind, ())
        return next((atom for atom in alike if all(map(self.equal, atom.args, args))), None)

    def _new(self, kind: object, base: Expr, args: tuple[Ratio, ...], sign: Sign | None) -> Atom:
        if self._sealed:
            raise TooLarge
        if len(self.atoms) == self.ring.size:
            raise _Full
        atom = Atom(kind, base, args, self._scales.get(base, 1), self.ring.new(sign))
        self.atoms.append(atom)
        self._by_kind.setdefault(kind, []).append(atom)
        return atom

    def _atom(self, kind: object, base: Expr, args: tuple[Ratio, ...], sign: Sign | None) -> Ratio:
        atom = self._find(kind, args) or self._new(kind, base, args, sign)
        return self.make(atom.poly**atom.scale)

    def _single(self, value: Ratio) -> Atom | None:
        return next((a for a in self.atoms if value.den.is_one() and a.poly == value.num), None)

    def _split(self, value: Ratio, weak: bool) -> list[tuple[Poly, Fraction]]:
        """A positive value as a product of powers of positive polynomials.

        With `weak` the value may be zero, and then so may a base, where that hides no sign.
        """
        (top, above), (bottom, below) = factors(value.num), factors(value.den)
        constant = as_fraction(top / bottom)
        found = [*above, *((factor, -count) for factor, count in below)]
        signs = [self.sign(factor) for factor, _ in found]
        bases, rest = [], self.ring.one
        for (factor, count), sign in zip(found, signs, strict=True):
            if sign and (sign.strict or count < 0 or not weak or all(signs)):
                bases.append((factor * sign.value, Fraction(count)))
                constant *= sign.value ** abs(count)
            elif count > 0:
                rest = times(rest, raised(factor, count))
            else:
                rest = times(rest, raised(factor, -count))
                bases.append((raised(factor, 2), Fraction(count)))
        rest = self.ring.reduce(rest if constant > 0 else -rest)
        if weak and rest.is_constant() and rest.leading_coefficient() <= 0:
            return [(self.ring.constant(0), Fraction(1))]  # at once ≥ 0 and ≤ 0
        bases += [(self.ring.constant(p), Fraction(n)) for p, n in primes(abs(constant))]
        return bases if rest.is_one() else [*bases, (rest, Fraction(1))]

    def _power(self, value: Ratio, exponent: Fraction) -> Ratio:
        if exponent.denominator == 1 or value.num.is_zero():
            num, den = value if exponent >= 0 else (value.den, value.num)
            count = abs(exponent.numerator)
            return self.make(raised(num, count), raised(den, count))
        pieces = self._split(value, weak=exponent > 0)
        return self._join((self._root(base, n * exponent) for base, n in pieces), True)

    def _root(self, base: Poly, exponent: Fraction) -> Ratio:
        value = self.make(base)
        if exponent.denominator == 1 or base.is_zero():
            return self._power(value, exponent)
        atom = self._single(value)
        scalable = atom and (atom.kind in (Exp, "root") or atom.base.is_Symbol)
        if not (atom and scalable and self.ring.evident(base)):
            atom = self._find("root", (value,))
            if atom is None:
                known, shown = self.sign(base), self.expr(base)
                self._scales.setdefault(("root", shown), exponent.denominator)
                atom = self._new("root", shown, (value,), Sign(1, bool(known and known.strict)))
                atom.scale = self._scales["root", shown]
                self.ring.relate(atom.poly**atom.scale - base)
            exponent *= atom.scale
        if exponent.denominator != 1:
            self._rescale(atom, exponent.denominator)
        return self._power(self.make(atom.poly), Fraction(exponent.numerator))

    def _rescale(self, atom: Atom, by: int) -> None:
        """Ask for a finer root of the atom. This pass is then void, and the next one has it."""
        key = ("root", atom.base) if atom.kind == "root" else atom.base
        self._scales[key] = int(sp.ilcm(self._scales.get(key, 1), atom.scale * by))
        if self._sealed or self._scales[key] > MAX_SCALE:
            raise TooLarge
        self._rescaled = True

    def _logs(self, value: Ratio) -> list[Ratio]:
        """The terms of a logarithm."""
        if value.num.is_zero():
            raise ZeroDivisionError
        found = []
        for base, count in self._split(value, weak=False):
            inner, atom = self.make(base), self._single(self.make(base))
            if atom and (atom.scale > 1 or atom.kind is Exp):
                count /= atom.scale
                inner = self.make(base**atom.scale)
            if atom and atom.kind is Exp:
                terms = [atom.args[0]]
            elif atom and atom.kind == "root":
                terms = self._logs(inner)
            else:
                large = base.is_constant() and base.leading_coefficient() > 1
                above_one = Sign(1, True) if large else None
                terms = [self._atom(Log, Log(self.expr(inner)), (inner,), above_one)]
            found += [self.multiply(self.constant(count), term) for term in terms]
        return found

    def _exp(self, terms: Iterable[Ratio]) -> Ratio:
        powers = []
        for num, den in terms:
            for part, under in zip(divmod(num, den), (self.ring.one, den), strict=True):
                for monomial, coefficient in self.ring.terms(part):
                    piece = self.make(self.ring.monomial(monomial), under)
                    log = self._single(piece)
                    if log and log.kind is Log:
                        base = log.args[0]
                    elif coefficient.denominator > MAX_SCALE:  # too fine a root: it stays whole
                        whole = self.multiply(piece, self.constant(abs(coefficient)))
                        base = self._atom(Exp, Exp(self.expr(whole)), (whole,), Sign(1, True))
                        coefficient /= abs(coefficient)
                    else:
                        base = self._atom(Exp, Exp(self.expr(piece)), (piece,), Sign(1, True))
                    powers.append(self._power(base, coefficient))
        return self._join(powers, True)

    def _normal(self, expr: Expr, u: Ratio) -> Ratio:
        """Φ(−u) = 1 − Φ(u), φ(−u) = φ(u), Φ⁻¹(1 − p) = −Φ⁻¹(p), and Φ⁻¹ undoes Φ."""
        kind = expr.func

        def reflect(value: Ratio, about: type) -> Ratio:
            """Mirror a probability (about Φ) or a quantile (about Φ⁻¹); a density stays."""
            if about is phi:
                return value
            return self.make(value.den - value.num if about is Phi else -value.num, value.den)

        inverse = {Phi: Phi_inv, Phi_inv: Phi}.get(kind)
        mirror = reflect(u, Phi if kind is Phi_inv else Phi_inv)
        if inverse and self.equal(u, mirror):
            return self.constant(Fraction(1, 2) if kind is Phi else 0)
        for argument, mirrored in ((u, False), (mirror, True)):
            inner, atom = self._single(argument), self._find(kind, (argument,))
            if inner and inverse and inner.kind is inverse:
                return reflect(inner.args[0], kind) if mirrored else inner.args[0]
            if atom:
                return reflect(self.make(atom.poly), kind) if mirrored else self.make(atom.poly)
        return self._atom(kind, expr, (u,), None if kind is Phi_inv else Sign(1, True))


def _operands(exprs: Iterable[Expr]) -> dict[Expr, None]:
    """What is left, in order, when sums, products and whole powers are taken apart."""
    return dict.fromkeys(chain.from_iterable(map(_operands_of, exprs)))


@lru_cache(maxsize=4096)
def _operands_of(expr: Expr) -> Iterable[Expr]:
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.q == 1):
        return _operands(expr.args)
    return () if expr.is_Rational else (expr,)


def _transcends(expr: Expr) -> bool:
    return bool(parts(expr, Function) or roots_in(expr))
