"""Writes a ratio of polynomials as a tree, in the names of its question.

Terms are gathered by their roots and function values, and each coefficient is rewritten in named
quantities such as ω, 1 − ω and q_d.
"""

from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import cached_property, reduce

import sympy as sp

from symbolic.algebra.atoms import Algebra, Ratio
from symbolic.algebra.from_sympy import tree_of
from symbolic.algebra.polynomials import (
    Monomial,
    Poly,
    TooLarge,
    as_fraction,
    common_number,
    factors,
    primes,
)
from symbolic.functions import Exp, Expr, Function, Phi_inv, parts, phi
from symbolic.language.builders import ONE, negative, total
from symbolic.language.tree import Bind, Call, Name, Node, Op, number
from symbolic.models.problem import Problem
from symbolic.shorten import names as named
from symbolic.shorten.collected import GAIN, collected
from symbolic.shorten.products import UNIT, Base, Product, Rewriter, flat, single, size
from symbolic.shorten.signs import Signs

MAX_TERMS = 400
MAX_GROUPS = 12
LONG = 6  # past this size, the terms are also tried one by one
FOLDED = 2.4  # the size given to a name that hides a function's value
_LEADING = ("lam", "k", "b")


class Writer:
    """Works in one algebra. A deflated polynomial has each generator stand for its atom's base."""

    def __init__(
        self, problem: Problem, quantities: list[tuple[Node, Expr]], signs: Signs, algebra: Algebra
    ) -> None:
        self.problem, self.named, self.signs, self.algebra = problem, quantities, signs, algebra
        self.ring, self.atoms = self.algebra.ring, self.algebra.atoms
        self._units: list[tuple[Base, Product]] = []
        self.rewriter = Rewriter([])
        self._bases: dict[Hashable, Base] = {}
        self._names: dict[int, Node] = {}
        ratios = [(tree, self.algebra.ratio(value)) for tree, value in self.named]
        for tree, ratio in sorted(ratios, key=lambda entry: -size(entry[0])):
            for n, atom in enumerate(self.atoms):
                if self._is_function(n) and ratio == self.algebra.make(atom.poly**atom.scale):
                    self._names[n] = tree
        # Inner names first, so that the outer ones can be written with them.
        depth = {tree: len(parts(value)) for tree, value in self.named}
        for tree, ratio in sorted(ratios, key=lambda entry: (depth[entry[0]], size(entry[0]))):
            self._name(tree, ratio)
            if isinstance(tree, Name) and not ratio.den.is_one() and self._rational(ratio.num):
                rest = self.algebra.make(ratio.den - ratio.num, ratio.den)
                self._name(Op("+", (ONE, negative(tree))), rest)
        self._all = self.rewriter
        self._open = Rewriter([unit for unit in self._units if unit[0].size != FOLDED])

    def _choose_names(self, expr: Expr) -> None:
        """Beside z, φ(z) is written out and not folded into c_s, so that the two compare."""
        inside = self.ring.degrees(self.algebra.ratio(expr).num)
        beside = sum(map(self._is_function, inside)) > 1
        self.rewriter = self._open if beside else self._all

    def options(self, expr: Expr) -> list[Node]:
        self._choose_names(expr)
        found = [self.write(self.algebra.ratio(expr))]
        if expr.is_Add and size(found[0]) > LONG:
            for groups in dict.fromkeys((_by_denominator(expr), expr.args)):
                if 1 < len(groups) <= 6:
                    found.append(_sum([self.write(self.algebra.ratio(part)) for part in groups]))
        return found

    def write(self, ratio: Ratio) -> Node:
        if ratio.num.is_zero():
            return number(0)
        found = [self._factored(ratio)]
        for key in (self._roots_of, self._family_of):
            groups = self._grouped(ratio.num, key)
            if 1 < len(groups) < len(self.by_kernel(ratio.num)) <= MAX_GROUPS:
                found.append(_sum([self.write(self.algebra.make(g, ratio.den)) for g in groups]))
        return min(found, key=size)

    def root(self, ratio: Ratio) -> Node | None:
        value = self._whole(ratio.num).times(self._whole(ratio.den), -1)
        if value.sign < 0:
            return None
        return self.rewriter.best(Product(1).times(value, Fraction(1, 2)))[1].tree()

    def terms_of_sign(self, expr: Expr) -> Node:
        self._choose_names(expr)
        poly = self.algebra.oriented(expr)
        rooted = any(self.atoms[n].scale > 1 for n in self.ring.degrees(poly))
        plain = not (self._runs or rooted or poly.is_constant())
        if plain and not (core := without_signed_factors(self.algebra, poly)).is_constant():
            poly = core
        groups = self.by_kernel(poly)
        if len(groups) == 1:
            signs = {powers: c > 0 for powers, c in self.ring.terms(poly)}
            groups = self._grouped(poly, signs.get)
        terms = [self._term(group) for group in groups]
        scale = self.rewriter.scale(terms, None)
        tree = _sum([self.rewriter.best(term.times(scale, -1))[1].tree() for term in terms])
        if not plain:
            return tree
        gathered = collected(self.ring, poly, self._expanded, self._sign)
        return gathered if size(gathered) < GAIN * size(tree) else tree

    def _factored(self, ratio: Ratio) -> Node:
        outside, sums = self._split(ratio.num)
        outside = outside.times(self._whole(ratio.den), -1)
        written = []
        for poly in sums:
            terms = [self._term(group) for group in self.by_kernel(poly)]
            scale = self.rewriter.scale(terms, outside)
            outside = outside.times(scale)
            written.append(_sum([self.rewriter.best(t.times(scale, -1))[1].tree() for t in terms]))
        return self.rewriter.best(outside)[1].tree(*written)

    def _split(self, poly: Poly) -> tuple[Product, list[Poly]]:
        """A product, and the factors that are sums over several roots or function values."""
        if len(poly) > MAX_TERMS:
            raise TooLarge
        product, sums, rest = Product(1), [], poly
        for factor, count in factors(poly)[1]:
            inside = any(map(self._is_function, self.ring.degrees(factor)))
            if inside and len(self.by_kernel(factor)) > 1:
                rest /= factor**count
                if count == 1 and ("sum", str(factor)) not in self._bases:
                    sums.append(factor)
                else:
                    product = product.times(single(self._sum_base(factor)), count)
        groups = self.by_kernel(rest)
        if len(groups) > MAX_GROUPS:
            raise TooLarge
        if len(groups) == 1:
            return product.times(self._term(rest)), sums
        common = reduce(lambda a, b: a.gcd(b), groups)
        return product.times(self._term(common)), [*sums, rest / common]

    def _whole(self, poly: Poly) -> Product:
        product, sums = self._split(poly)
        return reduce(Product.times, (single(self._sum_base(part)) for part in sums), product)

    def _sum_base(self, poly: Poly) -> Base:
        if (key := ("sum", str(poly))) not in self._bases:
            terms = [self._term(group) for group in self.by_kernel(poly)]
            tree = _sum([self.rewriter.best(term)[1].tree() for term in terms])
            self._bases[key] = Base(tree, size(tree), self._positive(poly), 8)
        return self._bases[key]

    def _term(self, poly: Poly) -> Product:
        """A polynomial all of whose terms have the same roots and function values."""
        deflated, product = self.ring.one * 0, Product(1)
        for powers, c in self.ring.terms(poly):
            whole = tuple((n, e // self.atoms[n].scale) for n, e in powers if self._is_symbol(n))
            deflated += self.ring.monomial(whole) * self.ring.constant(c)
        for n, e in self._kernel_of(powers):
            product = product.times(self._atom(n), Fraction(e, self.atoms[n].scale))
        constant, found = factors(deflated)
        for factor, count in found:
            product = product.times(self._polynomial(factor), count)
        for prime, count in primes(abs(as_fraction(constant))):
            product = product.times(single(self._base(prime, number(prime), True, 0)), count)
        return product.times(Product(1 if constant > 0 else -1))

    def _polynomial(self, deflated: Poly) -> Product:
        terms = list(self.ring.terms(deflated))
        scaled = self._inflated(deflated)
        sign = self.algebra.sign(scaled)
        seen = None if sign else self.signs.of(self.algebra.expr(scaled))
        constant = next((c for powers, c in terms if not powers), 1)
        turn = sign.value if sign else seen.sign if seen else 1 if constant > 0 else -1
        if (key := str(deflated)) not in self._bases:
            expr = named.merged(self.algebra.expr(turn * scaled), self._runs)
            tree = named.plain(self.problem, tree_of(expr))
            if not self._runs:
                tree = collected(self.ring, turn * deflated, self._expanded, self._sign)
            rank = (
                _LEADING.index(str(expr)) + 1 if str(expr) in _LEADING else 7 if expr.is_Add else 4
            )
            strict = sign.strict if sign else bool(seen and all(f.op == ">" for f in seen.facts))
            self._base(key, tree, strict, rank)
        return single(self._bases[key]).times(Product(turn))

    def _inflated(self, deflated: Poly) -> Poly:
        return sum(
            self.ring.monomial(tuple((n, e * self.atoms[n].scale) for n, e in powers))
            * self.ring.constant(c)
            for powers, c in self.ring.terms(deflated)
        )

    def _sign(self, deflated: Poly) -> int:
        seen = self.signs.of(self.algebra.expr(self._inflated(deflated)))
        return seen.sign if seen else 0

    def _expanded(self, deflated: Poly) -> Node:
        return named.plain(self.problem, tree_of(self.algebra.expr(self._inflated(deflated))))

    def _atom(self, n: int) -> Product:
        """The base of an atom."""
        atom = self.atoms[n]
        if self._is_symbol(n):
            return self._polynomial(self.ring.generator(n))
        if atom.kind == "root":
            product = self._whole(atom.args[0].num)
            if (
                product.sign > 0
                and (product.positive or len(product.powers) == 1)
                and all(count == UNIT for _, count in product.powers)
            ):
                return product
            return single(self._base(n, self.write(atom.args[0]), self._positive(atom.poly), 8))
        if atom.base == phi(0):  # which is how the algebra has π
            bases = self._base(2, number(2), True, 0), self._base("pi", Call("pi", ()), True, 3)
            return reduce(lambda p, base: p.times(single(base), Fraction(-1, 2)), bases, Product(1))
        if n not in self._bases:
            call = tree_of(atom.base)
            assert isinstance(call, Call)
            tree = self._names.get(n) if isinstance(self._names.get(n), Name) else None
            tree = tree or (call if isinstance(call, Bind) or not atom.args else None)
            tree = tree or Call(call.fn, tuple(map(self.write, atom.args)), call.orders)
            tree = min([tree, self._names.get(n, tree)], key=size)
            self._base(n, tree, self._positive(atom.poly), 5 if atom.kind is Phi_inv else 6)
        return single(self._bases[n])

    def _base(self, key: Hashable, tree: Node, positive: bool, rank: int) -> Base:
        key = ("prime", key) if rank == 0 else key
        return self._bases.setdefault(key, Base(tree, size(tree) if rank else 0.25, positive, rank))

    def _name(self, tree: Node, ratio: Ratio) -> None:
        if ratio.num.is_zero() or tree in self._names.values():
            return
        if len(self.by_kernel(ratio.num)) > 2 and isinstance(tree, Name):
            return
        value = self._whole(ratio.num).times(self._whole(ratio.den), -1)
        positive = value.positive and value.sign > 0
        hides = isinstance(tree, Name) and any(map(self._is_function, self.ring.degrees(ratio.num)))
        rank = 7 if isinstance(tree, Op) else 6
        self._units.append(
            (Base(tree, FOLDED if hides else size(tree), positive, rank, 1.2), value)
        )
        self.rewriter = Rewriter([*self._units])

    @cached_property
    def _runs(self) -> list[tuple[Node, list[Expr]]]:
        return named.runs(self.problem)

    def _positive(self, poly: Poly) -> bool:
        return self.algebra.sign(poly) == (1, True)

    def _is_symbol(self, n: int) -> bool:
        return isinstance(self.atoms[n].kind, sp.Symbol)

    def _is_function(self, n: int) -> bool:
        return self.atoms[n].kind != "root" and not self._is_symbol(n)

    def _rational(self, poly: Poly) -> bool:
        return not any(self._kernel_of(powers) for powers, _ in self.ring.terms(poly))

    def _kernel_of(self, powers: Monomial) -> Monomial:
        """What is left of a monomial without its whole powers of symbols."""
        rests = ((n, e % self.atoms[n].scale if self._is_symbol(n) else e) for n, e in powers)
        return tuple((n, e) for n, e in rests if e)

    def _roots_of(self, powers: Monomial) -> Monomial:
        return tuple(entry for entry in self._kernel_of(powers) if not self._is_function(entry[0]))

    def _family_of(self, powers: Monomial) -> Hashable:
        """z and φ(z) are of one family."""
        inside = (self.atoms[n].base for n, _ in powers if self.atoms[n].kind is not Exp)
        found = [base.atoms(Phi_inv) for base in inside if isinstance(base, Function)]
        return frozenset().union(*found)

    def by_kernel(self, poly: Poly) -> list[Poly]:
        return self._grouped(poly, self._kernel_of)

    def _grouped(self, poly: Poly, key: Callable[[Monomial], Hashable]) -> list[Poly]:
        groups: dict[Hashable, Poly] = {}
        for powers, c in self.ring.terms(poly):
            term = self.ring.monomial(powers) * self.ring.constant(c)
            groups[key(powers)] = groups.get(key(powers), 0) + term
        return list(groups.values())


def without_signed_factors(algebra: Algebra, poly: Poly) -> Poly:
    for factor, count in factors(poly)[1]:
        if (sign := algebra.sign(factor)) and sign.strict:
            poly = poly / (factor * sign.value) ** count
    return poly if poly.is_zero() else poly / common_number(poly)


def _by_denominator(expr: Expr) -> tuple[Expr, ...]:
    """The terms of a sum, with those added up that have powers of the same sums below the line."""
    groups: dict[frozenset[Expr], Expr] = {}
    for term in expr.args:
        powers = (factor for factor in sp.Mul.make_args(term) if factor.is_Pow)
        key = frozenset(p.base for p in powers if p.exp < 0 and p.base.is_Add)
        groups[key] = groups.get(key, sp.S.Zero) + term
    return tuple(groups.values())


def _sum(terms: list[Node]) -> Node:
    return total(flat("+", terms))
