"""What it takes for a function to have a shape, and what shows that it has not.

A shape speaks of the function, at any two or three points of its domain. The sign of a derivative
gives it only on an interval on which the function is continuous.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations

import sympy as sp

from symbolic.algebra.statements import (
    FALSE,
    Either,
    Formula,
    Rel,
    Shape,
    both,
    conjuncts,
    expressions,
    flip,
    guarded,
    guards,
    rebuilt,
    signed,
    smooth,
    substituted,
    untied,
)
from symbolic.functions import Expr, Function, Kink, Pick, Undefined, parts
from symbolic.kernel.errors import require
from symbolic.kernel.goals import Goal, goals
from symbolic.language.shapes import SLOPES
from symbolic.models.problem import Problem


def moves(formula: Formula, moving: Sequence[Expr]) -> bool:
    return any(expr.has(*moving) for expr in expressions(formula))


def is_linear(expr: Expr, x: Expr) -> bool:
    """Whether x enters only through sums, and through products with things that lack it."""
    inside = [arg for arg in expr.args if arg.has(x)]
    if inside and (isinstance(expr, Function | sp.Pow) or (expr.is_Mul and len(inside) > 1)):
        return False
    return all(is_linear(arg, x) for arg in inside)


def linear_bounds(hyps: Sequence[Formula], moving: Sequence[Expr]) -> list[Rel]:
    """The hypotheses that bound the first moving symbol linearly, and so leave it an interval."""
    x, *others = moving
    rels = (hyp for hyp in hyps if isinstance(hyp, Rel) and hyp.op != "!=" and hyp.expr.has(x))
    return [rel for rel in rels if is_linear(rel.expr, x) and not rel.expr.has(*others)]


def slope(problem: Problem, shape: Shape) -> Rel:
    order, sign = SLOPES[shape.kind]
    return signed(problem.derivative(shape.f, shape.x, order), sign)


def leaves_interval(rel: Rel, x: Expr, interval: Sequence[Formula]) -> Formula:
    """What is enough for a bound to cut an interval out of an interval."""
    kinds = ("increasing", "decreasing", "concave")
    return Either(tuple(Shape(kind, rel.expr, x, (), tuple(interval)) for kind in kinds))


def obligations(problem: Problem, goal: Goal, shape: Shape, kept: Sequence[Rel]) -> list[Goal]:
    """Widen the domain to an interval in x, and sign the derivative on its interior.

    The interval is cut out by the domain's linear bounds and by `kept`. Each of those must follow
    from the domain and be monotone or concave in x, so that it leaves an interval.
    """
    f, x, moving = shape.f, shape.x, problem.moving(shape.x)
    require(not untied(f, moving, Pick), "the function may jump")
    fixed = [hyp for hyp in goal.hyps if not moves(hyp, moving)]
    found: list[Goal] = []
    bounds: list[Formula] = [*linear_bounds(shape.domain, moving)]
    for rel in kept:
        require(rel.op in (">", ">=") and not rel.expr.has(*moving[1:]), "not an interval")
        found += goals([*fixed, *shape.domain], guarded(rel))
        found += goals([*fixed, *bounds], leaves_interval(rel, x, bounds))
        bounds += [*guards(rel.expr), rel]
    if problem.along_branch(shape):
        bounds += [bound for bound in shape.domain if _marks_branch(problem, bound, moving)]
    found += goals([*fixed, *bounds], both(*guards(f)))
    inside = [*fixed, *(_interior(bound, moving, fixed) for bound in bounds), *guards(f)]
    regular = smooth(f, moving)
    order, sign = SLOPES[shape.kind]
    for kink in parts(f, Kink) if order == 2 else ():
        if kink.switch.has(*moving):
            # Across a corner the slope jumps by ∂f/∂kink times the kink's own jump.
            weight = f.xreplace({kink: (m := sp.Dummy())}).diff(m).xreplace({m: kink})
            corner = [*inside, *regular, Rel(kink.switch, "==")]
            found += goals(corner, guarded(signed(weight * kink.bend, sign)))
    return found + goals(inside, both(*regular, guarded(slope(problem, shape))))


def _marks_branch(problem: Problem, bound: Formula, moving: Sequence[Expr]) -> bool:
    """The conditions and the inequalities on the unknowns say which solution is meant.

    Any other assumption may cut a gap out of a branch, and the shape must hold across it.
    """
    if bound in conjuncts([*problem.equations, problem.regular]):
        return True
    if not isinstance(bound, Rel) or bound.op == "!=":
        return False
    return bool(bound.expr.has(*moving[1:], Undefined))


def _interior(bound: Formula, moving: Sequence[Expr], fixed: Sequence[Formula]) -> Formula:
    """Inside an interval, a linear bound whose slope is not zero holds strictly."""
    x, *others = moving
    if isinstance(bound, Rel) and bound.op == ">=" and not others and is_linear(bound.expr, x):
        return bound if goals(fixed, Rel(bound.expr.diff(x), "!=")) else Rel(bound.expr, ">")
    return bound


def fails_nearby(problem: Problem, shape: Shape) -> Formula:
    """The point is inside the domain, the function is smooth there, and its slope is wrong."""
    moving = problem.moving(shape.x)

    def opened(leaf: Rel | Shape) -> Formula:
        assert isinstance(leaf, Rel)
        if not leaf.expr.has(*moving) or (leaf.op == "==" and leaf in problem.equations):
            return leaf
        strict = FALSE if leaf.op == "==" else replace(leaf, op=leaf.op.replace(">=", ">"))
        return both(*smooth(leaf.expr, moving), *untied(leaf.expr, moving, Pick), strict)

    inside = rebuilt(both(*shape.domain, *shape.guards, *guards(shape.f)), opened)
    return both(inside, *untied(shape.f, moving), guarded(flip(slope(problem, shape))))


def fails_between(shape: Shape, others: Sequence[Expr]) -> Formula:
    """The function is out of shape on x and one or two other points of the domain, in any order."""
    f, x = shape.f, shape.x
    points = [x, *others]
    values = [f.xreplace({x: point}) for point in points]
    inside = [substituted(both(*shape.domain, *shape.guards), {x: point}) for point in points]
    # The divided difference of f, times the square of the product of the points' differences.
    if len(others) == 1:
        difference = (values[1] - values[0]) * (points[1] - x)
    else:
        turns = [turn for turn in permutations(range(3)) if (turn[1] - turn[0]) % 3 == 1]
        difference = sum(values[a] * (points[c] - points[b]) for a, b, c in turns)
        difference *= (points[1] - x) * (points[2] - points[1]) * (points[2] - x)
    return both(*inside, flip(signed(difference, SLOPES[shape.kind][1])))
