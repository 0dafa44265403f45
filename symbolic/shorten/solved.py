"""A polynomial condition on one symbol, as the intervals on which it holds."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import sympy as sp

from symbolic.algebra.balls import Point
from symbolic.algebra.from_sympy import tree_of
from symbolic.algebra.statements import Formula, Rel, conjuncts, leaves, rebuilt, symbols
from symbolic.functions import Expr, Function
from symbolic.language.tree import Node
from symbolic.models.problem import Problem
from symbolic.typeset.formulas import Math
from symbolic.typeset.style import math

MAX_DEGREE = 40
DIGITS = 4  # significant ones, of a number that has no short formula

Words = tuple[str | Math, ...]


class _Cell(NamedTuple):
    """One root, or the open interval between two. `holds` is None outside the domain."""

    low: Expr
    high: Expr
    holds: bool | None


def solved_condition(problem: Problem, tree: Node) -> Words:
    """Nothing, unless the condition is a polynomial one in one symbol, of degree 2 or more."""
    condition = problem.reader.statement(tree)
    if len(found := symbols(condition)) != 1 or not _is_rational(condition):
        return ()
    (x,) = found
    if all(_polynomial(leaf, x).degree() <= 1 for leaf in leaves(condition)):
        return ()
    domain = [hyp for hyp in problem.hyps if symbols(hyp) == [x] and _is_rational(hyp)]
    polynomials = {_polynomial(leaf, x) for part in (condition, *domain) for leaf in leaves(part)}
    if sum(poly.degree() for poly in polynomials) > MAX_DEGREE:
        return ()
    cells = _cells(x, condition, domain, polynomials)
    inside = [n for n, cell in enumerate(cells) if cell.holds is not None]
    words: list[str | Math] = []
    for holds, run in groupby(inside, key=lambda n: cells[n].holds):
        first, *others = run
        last = others[-1] if others else first
        if holds:
            low = None if first == inside[0] else cells[first]
            high = None if last == inside[-1] else cells[last]
            words += [" or ", *_interval(problem, x, low, high)]
    if any(isinstance(word, str) and word.endswith("…") for word in words):
        words += [", that is, ", math(problem.question, tree)]
    return tuple(words[1:])


def _is_rational(formula: Formula) -> bool:
    return all(
        isinstance(leaf, Rel)
        and not leaf.expr.has(Function)
        and all(power.exp.is_Integer for power in leaf.expr.atoms(sp.Pow))
        for leaf in leaves(formula)
    )


def _polynomial(leaf: object, x: Expr) -> Expr:
    assert isinstance(leaf, Rel)
    return sp.Poly(sp.Mul(*leaf.expr.as_numer_denom()), x)


def _cells(x: Expr, condition: Formula, domain: Sequence[Formula], polys: set[Expr]) -> list[_Cell]:
    factors = {factor for poly in polys for factor, _ in poly.factor_list()[1]}
    roots = [(root, factor) for factor in factors for root in factor.real_roots()]
    roots.sort(key=lambda pair: pair[0].evalf(50))

    def truth(at: Expr, vanishing: Expr) -> bool | None:
        def signed(leaf: object) -> Formula:
            assert isinstance(leaf, Rel)
            poly = _polynomial(leaf, x)
            zero = vanishing is not None and poly.rem(vanishing).is_zero
            return Rel(sp.S.Zero if zero else poly.eval(at), leaf.op)

        within, holds = (
            all(Point({}).truth(rebuilt(part, signed)) for part in some)
            for some in (domain, conjuncts([condition]))
        )
        return holds if within else None

    near = [sp.Rational(str(root.evalf(50))) for root, _ in roots] or [sp.S.Zero]
    between = [near[0] - 1, *((a + b) / 2 for a, b in pairwise(near)), near[-1] + 1]
    ends = [-sp.oo, *(root for root, _ in roots), sp.oo]
    cells = [_Cell(ends[0], ends[1], truth(between[0], None))]
    for n, (root, factor) in enumerate(roots):
        cells.append(_Cell(root, root, truth(near[n], factor)))
        cells.append(_Cell(root, ends[n + 2], truth(between[n + 1], None)))
    return cells


def _interval(problem: Problem, x: Expr, first: _Cell | None, last: _Cell | None) -> Words:
    """From the first cell to the last. None stands for the end of the domain."""
    name = math(problem.question, tree_of(x))
    if first and first is last and first.low == first.high:
        return (name, " = ", _number(problem, first.low))
    below: Words = ()
    if first:
        closed = first.low == first.high
        if not last:
            return (name, " ≥ " if closed else " > ", _number(problem, first.low))
        below = (_number(problem, first.low), " ≤ " if closed else " < ")
    if not last:
        return ()
    return (*below, name, " ≤ " if last.low == last.high else " < ", _number(problem, last.high))


def _number(problem: Problem, value: Expr) -> str | Math:
    if not value.has(sp.CRootOf):
        return math(problem.question, tree_of(value))
    size = abs(value.evalf(50))
    places = max(DIGITS, DIGITS - 1 - int(sp.floor(sp.log(size, 10).evalf())))
    whole, part = divmod(int(size * 10**places), 10**places)
    return f"{'−' if value.evalf() < 0 else ''}{whole}.{part:0{places}d}…"
