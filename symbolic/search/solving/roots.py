"""Closed-form solutions of first-order conditions. Each is only a proposal."""

from collections.abc import Iterator, Sequence

import sympy as sp

from symbolic.algebra.atoms import Algebra, Atom
from symbolic.algebra.integration.workings import plain_sign
from symbolic.algebra.polynomials import Poly, TooLarge, factors
from symbolic.algebra.sizes import replaced
from symbolic.algebra.statements import Rel
from symbolic.functions import Exp, Expr, LambertW, Log, Power, parts, roots_in
from symbolic.search.equations import zeros
from symbolic.search.solving.powers import flattened

Solution = dict[Expr, Expr]

MAX_DEPTH = 3  # of functions undone, or of roots squared away


class Roots:
    """`facts` give the signs that let roots and powers be simplified."""

    def __init__(self, facts: Sequence[Rel]) -> None:
        self.facts = _signs_of_symbols(facts)
        self._factors: dict[Expr, list[Expr]] = {}
        self._zeros: dict[tuple[Expr, Expr], list[Expr]] = {}
        self._tidy: dict[Expr, Expr | None] = {}

    def tidy(self, expr: Expr) -> Expr | None:
        """The expression cancelled and factored, or None if it is nowhere defined."""
        if expr not in self._tidy:
            self._tidy[expr] = self._factored(expr)
        return self._tidy[expr]

    def factors(self, expr: Expr) -> list[Expr]:
        """The factors, above and below the line, whose sign is not evident."""
        if expr not in self._factors:
            try:
                algebra = Algebra(self.facts, [expr])
                found = (f for poly in algebra.ratio(expr) for f, _ in factors(poly)[1])
                self._factors[expr] = [algebra.expr(f) for f in found if not algebra.sign(f)]
            except (TooLarge, ZeroDivisionError):
                self._factors[expr] = []
        return self._factors[expr]

    def of_system(self, equations: Sequence[Expr], unknowns: Sequence[Expr]) -> Iterator[Solution]:
        """Isolated solutions, by solving one equation for one unknown at a time."""
        if not unknowns:
            yield {}
            return
        pairs = [(n, x) for n, e in enumerate(equations) for x in unknowns if e.has(x)]
        options = [(n, x, found) for n, x in pairs if (found := self.of(equations[n], x))]
        if not options:
            return
        n, x, found = min(options, key=lambda option: _awkwardness(option[2], unknowns))
        for value in found:
            rest = [self.put(e, {x: value}) for k, e in enumerate(equations) if k != n]
            if None not in rest:
                for others in self.of_system(rest, [y for y in unknowns if y != x]):
                    if (own := self.put(value, others)) is not None:
                        yield {x: own} | others

    def put(self, expr: Expr, values: Solution) -> Expr | None:
        try:
            return self.tidy(replaced(expr, values))
        except TooLarge:
            return None

    def of(self, expr: Expr, x: Expr, depth: int = MAX_DEPTH) -> list[Expr]:
        """Values of x at which the expression may be zero."""
        if (expr, x) not in self._zeros:
            try:
                found = [self.tidy(value) for value in self._solutions(expr, x, depth)]
            except (TooLarge, ZeroDivisionError):
                found = []
            self._zeros[expr, x] = [value for value in dict.fromkeys(found) if value is not None]
        return self._zeros[expr, x]

    def _solutions(self, expr: Expr, x: Expr, depth: int) -> Iterator[Expr]:
        algebra = Algebra(self.facts, [expr])
        for factor, _ in factors(algebra.ratio(expr).num)[1] if depth else ():
            moving = [n for n in algebra.ring.degrees(factor) if algebra.atoms[n].base.has(x)]
            if len(moving) == 1:
                atom = algebra.atoms[moving[0]]
                for value in _polynomial_roots(algebra, factor, moving[0]):
                    yield from self._undone(atom, value, x, depth)
            elif moving:
                yield from self._mixed(algebra, factor, moving, x, depth)

    def _undone(self, atom: Atom, value: Expr, x: Expr, depth: int) -> Sequence[Expr]:
        """Where an atom has a value."""
        if atom.base == x:
            return [value**atom.scale]
        if atom.kind == "root":
            return self.of(atom.base - value**atom.scale, x, depth - 1)
        if atom.kind is Exp:
            return self._from_logarithm(atom.base.args[0] / atom.scale, value, x, depth)
        return zeros(atom.base - value, x)

    def _mixed(
        self, algebra: Algebra, poly: Poly, moving: list[int], x: Expr, depth: int
    ) -> Sequence[Expr]:
        """x occurs in several atoms: compare two products, square a root away, or use Lambert W."""
        ring, groups = algebra.ring, dict[Expr, Expr]()
        for powers, c in ring.terms(poly):
            inside = tuple(entry for entry in powers if entry[0] in moving)
            outside = ring.monomial(tuple(entry for entry in powers if entry[0] not in moving))
            key = sp.Add(*(e * _logarithm(algebra.atoms[n]) for n, e in inside))
            groups[key] = groups.get(key, 0) + algebra.expr(outside * ring.constant(c))
        if len(groups) == 2:
            (first, a), (second, b) = groups.items()
            if found := self._from_logarithm(first - second, -b / a, x, depth):
                return found
        for n in (n for n in moving if algebra.atoms[n].kind == "root"):
            if algebra.atoms[n].scale == 2:
                even, odd = ring.coefficients(poly, n)
                squared = algebra.expr(ring.reduce(even**2 - (odd * algebra.atoms[n].poly) ** 2))
                return self.of(squared, x, depth - 1)
        return _lambert(algebra.expr(poly), x) or zeros(algebra.expr(poly), x)

    def _from_logarithm(self, logarithm: Expr, value: Expr, x: Expr, depth: int) -> list[Expr]:
        """Where exp(logarithm) has a value. A power of one base is undone by a power."""
        value = self.tidy(value)
        logs = [log for log in parts(logarithm, Log) if log.has(x)]
        if value is None or not logs:
            return [] if value is None else self.of(logarithm - Log(value), x, depth - 1)
        marks = [sp.Dummy() for _ in logs]
        marked = logarithm.xreplace(dict(zip(logs, marks, strict=True)))
        rates: list[Expr] = [self.tidy(marked.diff(mark)) for mark in marks]
        if marked.has(x) or any(rate is None or rate.has(*marks) for rate in rates):
            return []
        lead, rest = rates[0], marked.xreplace(dict.fromkeys(marks, sp.S.Zero))
        shares = [self.tidy(rate / lead) for rate in rates]
        if lead == 0 or not all(share is not None and share.is_Rational for share in shares):
            return []
        base = sp.Mul(*(log.args[0] ** share for log, share in zip(logs, shares, strict=True)))
        unknown = sp.Dummy()
        target = _power(value * Exp(-rest), 1 / lead)
        return [root.xreplace({unknown: target}) for root in self.of(base - unknown, x, depth - 1)]

    def _factored(self, expr: Expr) -> Expr | None:
        if expr.has(sp.zoo, sp.nan, sp.I):
            return None
        expr = flattened(expr, self.tidy)
        # Exact algebra would write each power in exponentials and logarithms.
        whole = {part: part for part in parts(expr, Exp | Log | Power)}
        found = self._cancelled(expr, whole)
        if found is None or not _nests_roots(found) or _nests_roots(expr):
            return found
        # Beside √P, it splits √(P − D) in the roots of √P − √D and √P + √D.
        roots = {root: (self.tidy(root.base) or root.base) ** root.exp for root in roots_in(expr)}
        return self._cancelled(expr, whole | roots)

    def _cancelled(self, expr: Expr, whole: dict[Expr, Expr]) -> Expr | None:
        """Each key of `whole` is not looked into, and is replaced by its value."""
        kept = {part: sp.Dummy() for part in whole}
        hidden = expr.xreplace(kept)
        try:
            algebra = Algebra(self.facts, [hidden])
            above, below = (_product(algebra, poly) for poly in algebra.ratio(hidden))
        except ZeroDivisionError:
            return None
        except TooLarge:
            return expr
        return (above / below).xreplace({mark: whole[part] for part, mark in kept.items()})


def _nests_roots(expr: Expr) -> bool:
    return any(roots_in(root.base) for root in roots_in(expr))


def _signs_of_symbols(facts: Sequence[Rel]) -> list[Rel]:
    """Those that are stated, and those of a symbol that is above something positive."""
    found = [fact for fact in facts if fact.expr.is_Symbol]
    bounds = [fact for fact in facts if fact.op in (">", ">=") and fact.expr.is_Add]
    for fact in bounds * 2:
        for x in (term for term in fact.expr.args if term.is_Symbol):
            sign = None if Rel(x, ">") in found else plain_sign(x - fact.expr, found)
            if sign and sign.value > 0:
                found.append(Rel(x, ">" if sign.strict else fact.op))
    return list(dict.fromkeys(found))


def _product(algebra: Algebra, poly: Poly) -> Expr:
    constant, found = factors(poly)
    powers = (algebra.expr(factor) ** count for factor, count in found)
    return sp.Mul(*powers) * sp.Rational(int(constant.p), int(constant.q))


def _polynomial_roots(algebra: Algebra, poly: Poly, n: int) -> list[Expr]:
    """Of a polynomial in one atom: linear or quadratic in a power of it."""
    exact = algebra.ring.coefficients(poly, n)
    row = [algebra.expr(c) for c in exact]
    step = int(sp.gcd_list([k for k, c in enumerate(row) if c != 0]))
    match row[::step]:
        case [c, b]:
            found = [-c / b]
        case [_, b, a]:
            root = _either_root(algebra, exact[step] ** 2 - 4 * exact[0] * exact[-1])
            found = [(-b + side * root) / (2 * a) for side in (1, -1)]
        case _:
            return []
    roots = [value ** sp.Rational(1, step) for value in found]
    signed = algebra.ring.signs[n] or step % 2
    return roots if signed else [*roots, *(-root for root in roots)]


def _either_root(algebra: Algebra, poly: Poly) -> Expr:
    """One of the two square roots, with no abs: a squared factor comes out as it is."""
    outside = algebra.ring.one
    for factor, count in factors(poly)[1]:
        outside *= factor ** (count // 2)
    return algebra.expr(outside) * sp.sqrt(algebra.expr(poly / outside**2))


def _logarithm(atom: Atom) -> Expr:
    return (atom.base.args[0] if atom.kind is Exp else Log(atom.base)) / atom.scale


def _power(base: Expr, exponent: Expr) -> Expr:
    return base**exponent if exponent.is_Rational else Power(base, exponent)


def _lambert(expr: Expr, x: Expr) -> list[Expr]:
    """Of a + b·x + (c + d·x)·exp(k·x), where b or d is zero."""
    powers = [part for part in parts(expr, Exp) if part.has(x)]
    if len(powers) != 1 or (k := powers[0].args[0].diff(x)).has(x) or powers[0].args[0] != k * x:
        return []
    mark = sp.Dummy()
    marked = expr.xreplace({powers[0]: mark})
    plain, scaled = marked.xreplace({mark: sp.S.Zero}), marked.diff(mark)
    if scaled.has(x):
        plain, scaled, k = scaled, plain, -k
    a, b = plain.xreplace({x: sp.S.Zero}), plain.diff(x)
    if b == 0 or b.has(x, mark) or scaled.has(x, mark):
        return []
    return [-a / b - LambertW(k * scaled / b * Exp(-a * k / b)) / k]


def _awkwardness(values: Sequence[Expr], unknowns: Sequence[Expr]) -> tuple[int, int, int]:
    """Roots and functions of the other unknowns make the equations that are left harder."""
    inside = [part for value in values for part in parts(value) if part.has(*unknowns)]
    hard = sum(part.is_Function or (part.is_Pow and not part.exp.is_Integer) for part in inside)
    return hard, len(values), len(inside)
