"""Other forms of a comparison with the same sign: its open factors, rescaled, or in logarithms."""

from collections.abc import Callable, Iterator
from functools import reduce
from operator import mul

import sympy as sp

from symbolic.algebra.atoms import Algebra, Atom
from symbolic.algebra.from_sympy import text_of
from symbolic.algebra.polynomials import Monomial, Poly
from symbolic.algebra.statements import Rel, both, guards
from symbolic.algebra.taylor import U
from symbolic.functions import Exp, Expr, Function, LambertW, Log, Phi, parts, phi
from symbolic.kernel.goals import Goal
from symbolic.kernel.shapes import is_linear
from symbolic.search.equations import INVERSES, as_two_logarithms, solutions
from symbolic.search.tactics.protocol import (
    Attempts,
    Proof,
    Searcher,
    Solver,
    claim_of,
    is_inequality,
)

MAX_GROUPS = 5


def after(prover: Searcher, goal: Goal, first: list[Rel], solve: Solver) -> Proof | None:
    """Prove some comparisons by `solve`, and then the goal from them by algebra."""
    if not first:
        return prover.direct(goal)
    if first[0] == goal.claim:
        return solve(goal)

    def part(sub: Goal) -> Proof | None:
        prover.samples.share(goal, sub)
        if sub.claim == goal.claim and len(sub.hyps) > len(goal.hyps):
            return after(prover, sub, first[1:], solve)
        return solve(sub)

    return prover.apply(goal, {"rule": "cut", "show": text_of(first[0])}, part)


def by_factors(prover: Searcher, goal: Goal, solve: Solver, x: Expr = None) -> Proof | None:
    """Sign each factor that algebra leaves open."""
    claim = claim_of(goal)
    op = ">=" if claim.op == ">=" else ">"
    cores = []
    for factor in prover.signs(goal).unsigned(goal.algebra.oriented(claim.expr), op == ">", 1):
        core = isolated(prover, goal, factor, x)
        sides = prover.samples.signs(goal, core) - {0}
        if len(sides) != 1:
            return None
        cores.append(Rel(sides.pop() * core, op))

    def core_of(sub: Goal) -> Proof | None:
        # Algebra has failed on a factor that is the only open one: it was tried on the goal.
        return (None if cores == [sub.claim] else prover.direct(sub)) or solve(sub)

    return after(prover, goal, cores, core_of)


def isolated(prover: Searcher, goal: Goal, factor: Poly, x: Expr) -> Expr:
    """The factor over the coefficient of its log or Φ, which the next derivative then removes."""
    algebra = goal.algebra
    for n, degree in reversed(algebra.ring.degrees(factor).items()):
        atom = algebra.atoms[n]
        moves = atom.base.has(x) if x else atom.base.free_symbols
        if atom.kind in (Log, Phi) and degree == 1 and moves:
            lead = algebra.ring.coefficients(factor, n)[1]
            if not prover.signs(goal).unsigned(lead, True, 1):
                rest = algebra.make(factor - lead * atom.poly, lead)
                return atom.expr + algebra.expr(rest)
    return algebra.expr(factor)


def grouped(algebra: Algebra, poly: Poly, chosen: Callable[[Atom], bool]) -> dict[Monomial, Poly]:
    """The coefficient of each monomial in the chosen atoms."""
    ring, found = algebra.ring, dict[Monomial, Poly]()
    inside = {n for n in ring.degrees(poly) if chosen(algebra.atoms[n])}
    for powers, c in ring.terms(poly):
        key = tuple(entry for entry in powers if entry[0] in inside)
        rest = ring.monomial(tuple(entry for entry in powers if entry[0] not in inside))
        found[key] = found.get(key, 0) + rest * ring.constant(c)
    return found


def rescaled(prover: Searcher, goal: Goal, x: Expr) -> Iterator[Expr]:
    """The expression, and the same over each of its terms: a derivative then has one term fewer."""
    yield (f := claim_of(goal).expr)
    algebra, signs = goal.algebra, prover.signs(goal)
    ring = algebra.ring
    groups = grouped(
        algebra, algebra.oriented(f), lambda a: isinstance(a.base, Function) and a.base.has(x)
    )
    terms = [ring.monomial(key) * c for key, c in groups.items()]
    if not 1 < len(terms) <= MAX_GROUPS:
        return
    for key in groups:
        scale = ring.monomial(tuple(e for e in key if algebra.atoms[e[0]].kind in (Exp, phi)))
        divisor = groups[key] * scale
        divisor /= reduce(mul, signs.unsigned(divisor, True, 1), ring.one)
        sides = prover.samples.signs(goal, algebra.expr(divisor))
        if sides in ({1}, {-1}) and algebra.expr(divisor).has(x):
            divisor *= sides.pop()
            yield sp.Add(*(algebra.expr(algebra.make(term, divisor)) for term in terms))


def logarithms(prover: Searcher, goal: Goal, poly: Poly) -> tuple[Expr, Expr] | None:
    """u and v such that the polynomial is exp(u) − exp(v), if it has two terms with powers."""
    algebra = goal.algebra
    groups = grouped(algebra, poly, lambda atom: atom.kind is Exp)
    if len(groups) != 2:
        return None
    found = {}
    for key, c in groups.items():
        if len(sides := prover.samples.signs(goal, algebra.expr(c))) == 1:
            side = sides.pop()
            powers = (algebra.atoms[n].base.args[0] * e / algebra.atoms[n].scale for n, e in key)
            found[side] = Log(algebra.expr(side * c)) + sp.Add(*powers)
    return (found[1], found[-1]) if set(found) == {1, -1} else None


def by_logarithms(prover: Searcher, goal: Goal, solve: Solver) -> Proof | None:
    """Compare two products of powers by their logarithms."""
    claim = claim_of(goal)
    if not (pair := logarithms(prover, goal, goal.algebra.oriented(claim.expr))):
        return None

    def part(sub: Goal) -> Proof | None:
        prover.samples.share(goal, sub)
        return prover.direct(sub) if sub.claim == claim else solve(sub)

    name = "exp rises" if claim.op == ">=" else "exp rises strictly"
    at = dict(zip("uv", map(text_of, pair), strict=True))
    return prover.apply(goal, {"rule": "lemma", "name": name, "at": at}, part)


def by_inverting(prover: Searcher, goal: Goal, solve: Solver) -> Attempts:
    """To compare a rising function with something else, compare its argument with the inverse."""
    claim = claim_of(goal)

    def part(sub: Goal) -> Proof | None:
        prover.samples.share(goal, sub)
        return prover.direct(sub) if sub.claim == claim else solve(sub)

    for function, *pair in _arguments_to_compare(claim.expr):
        if not prover.samples.refute(goal, both(*guards(pair[0]), *guards(pair[1]))):
            name = f"{function.spelling} rises" + ("" if claim.op == ">=" else " strictly")
            at = dict(zip("uv", map(text_of, pair), strict=True))
            yield prover.apply(goal, {"rule": "lemma", "name": name, "at": at}, part)


def by_lambert(prover: Searcher, goal: Goal, splits: int) -> Attempts:
    """To compare W(u) with v, compare u with v·exp(v)."""
    if not is_inequality(goal):
        return
    claim = claim_of(goal)

    def part(sub: Goal) -> Proof | None:
        return prover.direct(sub) if sub.claim == claim else prover.prove(sub, splits)

    for applied in parts(claim.expr, LambertW):
        linear = claim.expr.xreplace({applied: U})
        sides = prover.samples.signs(goal, linear.diff(U))
        if is_linear(linear, U) and sides in ({1}, {-1}):
            name = "lambertw above" if sides == {1} else "lambertw below"
            at = {"u": text_of(applied.args[0]), "v": text_of(solutions(linear, U)[0])}
            step = {"rule": "lemma", "name": name if claim.op == ">=" else f"{name} strictly"}
            yield prover.apply(goal, step | {"at": at}, part)


def _arguments_to_compare(expr: Expr) -> Iterator[tuple[Expr, Expr, Expr]]:
    """F, u and v such that the expression is a positive multiple of F(u) − F(v)."""
    if pair := as_two_logarithms(expr):
        yield Log, *pair
    for rate, applied in (term.as_coeff_Mul() for term in sp.Add.make_args(expr)):
        other = applied - expr / rate
        if applied.func in INVERSES and not other.has(applied.func):
            u, v = applied.args[0], INVERSES[applied.func](other)
            yield (applied.func, u, v) if rate > 0 else (applied.func, v, u)


def by_coefficients(prover: Searcher, goal: Goal, solve: Solver) -> Proof | None:
    """Where positive symbols occur inside no function, sign the coefficient of each power."""
    claim, algebra = claim_of(goal), goal.algebra
    poly = algebra.oriented(claim.expr)
    atoms = {n: algebra.atoms[n] for n in algebra.ring.degrees(poly)}
    tied = sp.Tuple(*(atom.base for atom in atoms.values() if isinstance(atom.base, Function)))
    outer = [
        atom.base
        for n, atom in atoms.items()
        if algebra.ring.signs[n] == (1, True) and atom.base.free_symbols - tied.free_symbols
    ]
    groups = grouped(algebra, poly, lambda atom: atom.base in outer)
    pieces = [Rel(algebra.expr(c), claim.op) for c in groups.values() if not algebra.sign(c)]
    if len(groups) < 2 or len(pieces) > 2 * MAX_GROUPS:
        return None
    if any(prover.samples.refute(goal, Rel(algebra.expr(c), ">=")) for c in groups.values()):
        return None
    return after(prover, goal, pieces, solve)
