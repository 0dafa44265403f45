"""Looks for a gap in the solutions of nonlinear conditions, across which a shape fails.

The kernel proves a shape along each unbroken branch. Where the one solution breaks off and starts
again, that is true and would mislead, so the claim is left undecided.
"""

import sympy as sp

from symbolic.algebra.statements import Formula, Rel, Shape, both, flip, leaves, signed, substituted
from symbolic.language.shapes import SLOPES
from symbolic.models.problem import Problem
from symbolic.search import refute


def broken_across(problem: Problem) -> refute.Evidence | None:
    """Two solutions that are out of order, if each value of the parameter seems to have but one."""
    if problem.arities or not problem.moves_unknowns:
        return None
    for shape in (leaf for leaf in leaves(problem.holds) if isinstance(leaf, Shape)):
        if shape.negated or shape.kind not in SLOPES or not problem.along_branch(shape):
            continue
        apart = refute.point_where(problem, _out_of_shape(problem, shape), 0)
        if apart and not refute.point_where(problem, _two_solutions(problem, shape), 0):
            return apart
    return None


def _copy(problem: Problem, shape: Shape, n: int) -> dict[sp.Symbol, sp.Symbol]:
    return {x: sp.Symbol(f"{x}#{n}") for x in problem.moving(shape.x)}


def _out_of_shape(problem: Problem, shape: Shape) -> Formula:
    order, sign = SLOPES[shape.kind]
    copies = [{}, *(_copy(problem, shape, n) for n in range(1, order + 1))]
    xs, fs = ([expr.xreplace(copy) for copy in copies] for expr in (shape.x, shape.f))
    slopes = [(fs[n + 1] - fs[n]) / (xs[n + 1] - xs[n]) for n in range(order)]
    change = slopes[0] if order == 1 else slopes[1] - slopes[0]
    inside = (substituted(both(*shape.domain, *shape.guards), copy) for copy in copies)
    ordered = (Rel(xs[n + 1] - xs[n], ">") for n in range(order))
    return both(*inside, *ordered, flip(signed(change, sign)))


def _two_solutions(problem: Problem, shape: Shape) -> Formula:
    other = {x: y for x, y in _copy(problem, shape, 1).items() if x != shape.x}
    distance = sum((x - y) ** 2 for x, y in other.items())
    return both(*shape.domain, substituted(both(*shape.domain), other), Rel(distance, ">"))
